import { Inject, Injectable, Logger, type ExecutionContext, type OnModuleInit, type Type } from '@nestjs/common';
import { HTTP_CODE_METADATA, PATH_METADATA } from '@nestjs/common/constants';
import { ModulesContainer } from '@nestjs/core';
import { accessOf, type AccessSettings } from '../auth/access-of';
import { paginationOfClasses, paginationOfHandler } from '../contract/merge-pagination';
import { ListRoutes } from '../list/list-routes';
import { APIVALK_OPTIONS } from '../options/options.token';
import { Routes } from '../routes/discover-routes';
import type { Route } from '../routes/route';
import { defineList } from '../syntaxes/define-list';
import type { ListDefinition } from '../syntaxes/syntax';
import { RequestValidation } from '../validation/http/request-validation';
import { bodyDto } from './body-dto';
import { checkResource, checkRoutesKept } from './check-resource';
import { overrideFor } from './handlers';
import { isWrite, operationNames, operations, type Operation } from './operations';
import { planInput, type BodyReader } from './plan-input';
import { parentsOf, resourceOf, type ResourceDeclaration } from './resource-declaration';
import { hasOwnDecorator } from './resource-parameter';
import type { ResourceRoute } from './resource-route';
import { sourceOf } from './resource.controller';

/** What serving one operation takes. */
export interface Served {
  readonly resource: ResourceRoute;
  /** Absent for a controller that is made for each request. */
  readonly instance: object | undefined;
  readonly isOverridden: boolean;
  readonly readInput: BodyReader | undefined;
}

/** The operations of the app's resources. */
@Injectable()
export class ResourceRoutes implements OnModuleInit {
  serving: (context: ExecutionContext) => Served | undefined = () => undefined;
  private readonly logger = new Logger('Apivalk');
  private readonly described = new Map<Route, ResourceRoute>();

  constructor(
    @Inject(APIVALK_OPTIONS) private readonly options: AccessSettings,
    private readonly routes: Routes,
    private readonly lists: ListRoutes,
    private readonly validation: RequestValidation,
    private readonly modules: ModulesContainer,
  ) {}

  /**
   * Nothing for a route that is no resource's operation. Whether an id is generated depends on the controller's source,
   * so this must wait until the app is created: it is for making documents, not for a provider's constructor.
   */
  of(route: Route): ResourceRoute | undefined {
    const declaration = resourceOf(route.controller);
    const operation = operationNames.find((name) => name === route.key);
    if (!declaration || !operation) return undefined;
    const { enabledOperations } = declaration;
    if (!enabledOperations.includes(operation) && !(operation === 'replace' && enabledOperations.includes('update')))
      return undefined;
    if (!this.described.has(route)) this.described.set(route, this.describe(route, operation, declaration));
    return this.described.get(route);
  }

  onModuleInit(): void {
    for (const { metatype } of this.controllers()) checkRoutesKept(metatype as Type);
    this.serving = this.routes.plan((route): Served | undefined => {
      const resource = this.of(route);
      if (!resource) return undefined;
      const instance = this.instanceOf(route.controller);
      checkResource(resource, instance, this.options);
      const { rule, declared } = accessOf(route, this.options);
      if (isWrite(resource.operation) && !rule && !declared)
        this.logger.warn(`${route.label} lets anyone write. Add @Authorize, or @Public if that is meant.`);
      return {
        resource,
        instance,
        isOverridden: overrideFor(route.controller, resource.operation) !== undefined,
        readInput: planInput(resource, this.validation),
      };
    });
  }

  private describe(route: Route, operation: Operation, declaration: ResourceDeclaration): ResourceRoute {
    const { controller, handler, label } = route;
    const { dto, options, id, listOptions, deleted } = declaration;
    const { mode, body, afterId, parameters } = operations[operation];
    const layers = [paginationOfClasses([controller]), paginationOfHandler(handler), listOptions];
    const list = this.lists.of(route)?.list ?? defineList(dto, this.lists.options, layers, label);
    const { contract } = list;
    // A subclass, or a @Controller beside the @Resource, may have another path.
    const path = [Reflect.getMetadata(PATH_METADATA, controller) as string | string[]].flat().join(' ');
    const parents = parentsOf(`@Resource on ${controller.name}`, contract, path, options.params);
    const instance = this.instanceOf(controller);
    const readsBody = body && !hasOwnDecorator(route, parameters.indexOf('input'));
    const rule = options.deleted?.authorize;

    // The PUT that a syntax turns on is its clients' way to update, and may carry only what changed.
    const bodyMode = operation === 'replace' && !declaration.enabledOperations.includes('replace') ? 'update' : body;
    return {
      route,
      operation,
      contract,
      list,
      status: Reflect.getMetadata(HTTP_CODE_METADATA, handler) as number,
      mode,
      record: list.syntax.record ?? enveloped(list),
      parents,
      id,
      takesId: afterId !== undefined,
      body: readsBody
        ? { dto: bodyDto(contract, parents, instance && sourceOf(instance), bodyMode!), mode: bodyMode! }
        : undefined,
      description: options[operation]?.description,
      deleted: deleted && !isWrite(operation) ? { parameter: deleted, rule: rule === true ? {} : rule } : undefined,
    };
  }

  private controllers() {
    return [...this.modules.values()].flatMap((module) => [...module.controllers.values()]);
  }

  private instanceOf(controller: Type): object | undefined {
    const wrapper = this.controllers().find(({ metatype }) => metatype === controller);
    return wrapper?.isDependencyTreeStatic() ? wrapper.instance : undefined;
  }
}

function enveloped({ settings: { keys } }: ListDefinition): ResourceRoute['record'] {
  return {
    write: (record) => ({ [keys.data]: record }),
    describe: (record) => ({ type: 'object', required: [keys.data], properties: { [keys.data]: record } }),
  };
}
