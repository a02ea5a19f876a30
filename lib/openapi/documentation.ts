import { Injectable } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { keys } from '../platform/swagger/keys';
import { TemporaryMetadata } from '../platform/swagger/temporary-metadata';
import type { Class } from '../query/fields/contract';
import { Routes } from '../routes/discover-routes';
import type { Security } from './operations/describe-access';
import { RouteDescriber } from './route-describer';
import { appMetadata, type AppMetadata } from './swagger/app-metadata';

/** One run of Swagger's scanner. It is synchronous, so there is never more than one. */
interface Scan {
  readonly documentation: Documentation;
  readonly metadata: AppMetadata;
  /** Whether the caller named the app. Otherwise it is the latest one that has the controller. */
  readonly explicit: boolean;
}

let scan: Scan | undefined;
const dtoLoan = new TemporaryMetadata();
const handlerLoan = new TemporaryMetadata();
const hooks = new WeakSet<object>();

/**
 * Gives Swagger our part of the document.
 *
 * Swagger reads metadata from handlers, but controllers and apps share handlers, and describe them differently. It has
 * no hooks, but it resolves a controller's lazy extra models just before it reads that controller's handlers. So each
 * controller gets one that lends them their metadata at that moment. By then `main.ts` has set its pipes, and an app
 * that makes no document has paid nothing.
 */
@Injectable()
export class Documentation {
  constructor(
    private readonly routes: Routes,
    private readonly describer: RouteDescriber,
    private readonly modules: ModulesContainer,
  ) {
    for (const controller of new Set(routes.all.map((route) => route.controller))) {
      // Swagger knows a lazy model by this name, and skips a result that is no class.
      const type = () => (this.lendTo(controller), {});
      hooks.add(type);
      const others = (Reflect.getMetadata(keys.extraModels, controller) ?? []) as object[];
      Reflect.defineMetadata(keys.extraModels, [type, ...others.filter((model) => !hooks.has(model))], controller);
    }
  }

  /** Runs Swagger's scanner for this app, whatever other apps share its controllers, and with security requirements. */
  during<T>(security: Security, createDocument: () => T): T {
    try {
      this.beginScan(security);
      return createDocument();
    } finally {
      endScan();
    }
  }

  private lendTo(controller: Class): void {
    if (!scan?.explicit && scan?.documentation !== this) {
      this.beginScan(undefined);
      queueMicrotask(endScan);
    }
    handlerLoan.end();
    for (const metadata of scan!.metadata.ofControllers.get(controller) ?? []) handlerLoan.set(metadata);
  }

  private beginScan(security: Security | undefined): void {
    endScan();
    const metadata = appMetadata(
      this.routes.all,
      (route, schemas) => this.describer.describe(route, schemas, security),
      (controller) =>
        [...this.modules.values()].flatMap((module) => module.controllers.get(controller)?.instance ?? []),
    );
    for (const entry of metadata.ofDtos) dtoLoan.set(entry);
    scan = { documentation: this, metadata, explicit: security !== undefined };
  }
}

function endScan(): void {
  handlerLoan.end();
  dtoLoan.end();
  scan = undefined;
}
