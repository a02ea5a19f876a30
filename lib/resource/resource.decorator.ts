import { Controller, type Type } from '@nestjs/common';
import { listDeclarations } from '../list/list-declaration';
import { List } from '../list/list.decorator';
import { removeRoute, type Handler } from '../platform/nest/metadata';
import { copyParameters } from '../platform/nest/route-arguments';
import { DeclarationError } from '../query/errors/errors';
import type { Class } from '../query/fields/contract';
import { markAnnotated } from '../routes/route-declarations';
import { addFurtherRoutes, routeDecorators } from './further-routes';
import { defineHandlers } from './handlers';
import { applyOperationOptions } from './operation-options';
import { operations, type Operation } from './operations';
import { protectReplace } from './protect-replace';
import { declareResource, RESOURCE, rowPath, type ResourceDeclaration } from './resource-declaration';
import { ownDecoratorsOf, ResourceParameter } from './resource-parameter';
import { ResourceController } from './resource.controller';
import type { OperationOptions, ResourceOptions } from './resource.options';

/**
 * Turns a `ResourceController` into a CRUD controller for a DTO, with routes to list, view, create, update and delete.
 *
 * @example
 * ```ts
 * @Resource(AnimalDto, { delete: { authorize: { permissions: ['admin'] } } })
 * export class AnimalsController extends ResourceController<AnimalDto> {
 *   constructor(@InjectRepository(Animal) animals: Repository<Animal>) {
 *     super(fromTypeOrm(animals));
 *   }
 * }
 * ```
 */
export function Resource<T>(dto: Class<T>, options: ResourceOptions<NoInfer<T>> = {}): ClassDecorator {
  return (target) => {
    const controller = target as unknown as Type;
    const where = `@Resource on ${controller.name}`;
    if (!(controller.prototype instanceof ResourceController))
      throw new DeclarationError(where, 'the class is no ResourceController', 'Extend ResourceController');
    if (Reflect.hasOwnMetadata(RESOURCE, controller))
      throw new DeclarationError(where, 'it is there twice', 'Keep one');
    const declaration = declareResource(where, dto, options as ResourceOptions);
    const { path, enabledOperations } = declaration;
    const { version, host, scope, durable } = options;
    Controller({ path, version, host, scope, durable })(target);
    markAnnotated(controller);
    Reflect.defineMetadata(RESOURCE, declaration, controller);

    addFurtherRoutes(controller, declaration);
    defineHandlers(controller);
    protectReplace(controller, declaration.options);
    for (const operation of enabledOperations) addRoute(controller, operation, declaration);
    if (declaration.export) copyParameters(controller, 'list', 'export');
    if (enabledOperations.includes('update') && !enabledOperations.includes('replace')) {
      // The module's syntax may ask for PUT. See `enablePutBySyntax`.
      addRoute(controller, 'replace', declaration);
      removeRoute((controller.prototype as Record<Operation, Handler>).replace);
    }
  };
}

function addRoute(controller: Type, key: Operation, declaration: ResourceDeclaration): void {
  const { dto, options, listOptions } = declaration;
  const prototype = controller.prototype as object;
  const descriptor = Object.getOwnPropertyDescriptor(prototype, key)!;

  const apply = (decorator: MethodDecorator) => decorator(prototype, key, descriptor);
  const { method, afterId, parameters } = operations[key];

  const verb = key === 'update' && options.update?.method === 'PUT' ? 'Put' : method;
  apply(routeDecorators[verb](afterId === undefined ? '' : rowPath(declaration) + afterId));
  const decorated = ownDecoratorsOf({ controller, key }).map(({ index }) => index);
  parameters.forEach((name, index) => {
    if (name !== 'query') {
      if (!decorated.includes(index)) ResourceParameter(name)(prototype, key, index);
    } else if (listDeclarations.of({ controller, key }).handler.length === 0)
      List(dto as Class<Record<string, unknown>>, listOptions)(prototype, key, index);
  });

  applyOperationOptions(apply, key === 'replace' ? replaceOptions(options) : options[key]);
}

/** `replace` takes its access rule and its rate limit from `update`, unless it has its own. */
function replaceOptions({ update, replace }: ResourceOptions): OperationOptions {
  const access = replace?.authorize || replace?.public ? replace : update;
  return { authorize: access?.authorize, public: access?.public, rateLimit: replace?.rateLimit ?? update?.rateLimit };
}
