import { Injectable, type Type } from '@nestjs/common';
import type { OpenAPIObject } from '@nestjs/swagger';
import { RoutePlans } from '../pipeline/route-plans';
import { beforeControllerScan } from '../platform/swagger/before-controller-scan';
import { TemporaryMetadata } from '../platform/swagger/temporary-metadata';
import { trickFailed } from '../platform/trick-failed';
import type { Security } from './operations/describe-access';
import { RouteDescriber } from './route-describer';
import { appMetadata, type AppMetadata } from './swagger/app-metadata';

/** One run of Swagger's scanner. It is synchronous, so there is never more than one. */
interface Scan {
  readonly documentation: Documentation;
  readonly metadata: AppMetadata;
  /** Whether `createOpenApiDocument` named the app. Otherwise the latest app that has the controller is described. */
  readonly explicit: boolean;
  hasDescribed: boolean;
}

let scan: Scan | undefined;
const onDtos = new TemporaryMetadata();
const onHandlers = new TemporaryMetadata();

/**
 * Gives Swagger our part of the document.
 *
 * Swagger reads metadata from handlers, but several controllers and apps can share a handler and describe it
 * differently. So handlers get their metadata just before Swagger reads their controller, and lose it afterwards. By
 * then `main.ts` has set its pipes, and an app that creates no document does no work.
 */
@Injectable()
export class Documentation {
  constructor(
    private readonly plans: RoutePlans,
    private readonly describer: RouteDescriber,
  ) {
    for (const controller of new Set(plans.all.map(({ route }) => route.controller)))
      beforeControllerScan(controller, () => this.describeController(controller));
  }

  /** Runs Swagger's scanner for this app, even if other apps share its controllers, and adds security requirements. */
  during(security: Security, createDocument: () => OpenAPIObject): OpenAPIObject {
    try {
      const begun = this.beginScan(security);
      const document = createDocument();
      if (!begun.hasDescribed && Object.keys(document.paths).length > 0)
        throw trickFailed('@nestjs/swagger', 'the document would lack our parameters and responses');
      return document;
    } finally {
      endScan();
    }
  }

  private describeController(controller: Type): void {
    if (!scan?.explicit && scan?.documentation !== this) {
      this.beginScan(undefined);
      queueMicrotask(endScan);
    }
    onHandlers.end();
    for (const metadata of scan!.metadata.ofControllers.get(controller) ?? []) onHandlers.set(metadata);
    scan!.hasDescribed = true;
  }

  private beginScan(security: Security | undefined): Scan {
    endScan();
    const metadata = appMetadata(
      this.plans.all,
      (plan, schemas) => this.describer.describe(plan, schemas, security),
      (controller) => this.plans.instancesOf(controller),
    );
    for (const entry of metadata.ofDtos) onDtos.set(entry);
    return (scan = { documentation: this, metadata, explicit: security !== undefined, hasDescribed: false });
  }
}

function endScan(): void {
  onHandlers.end();
  onDtos.end();
  scan = undefined;
}
