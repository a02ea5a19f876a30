import { checkKeys } from '../options/option-checks';
import { DeclarationError } from '../query/errors/errors';
import { RouteDeclarations } from '../routes/route-declarations';
import type { OperationOptions } from './resource.options';

const actionMethods = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;

/** The options of `@Action`. */
export interface ActionOptions extends OperationOptions {
  /** The HTTP method. @default 'POST' */
  readonly method?: (typeof actionMethods)[number];
  /** Puts the action on the collection. The method then takes a list query in place of an id. @default false */
  readonly collection?: boolean;
}

export interface ActionDeclaration extends ActionOptions {
  readonly name: string;
}

export const actionDeclarations = new RouteDeclarations<ActionDeclaration>('action');

/**
 * Adds a custom route to a resource, such as `POST /posts/:id/like`. The method takes `(id, context)`, and runs only if
 * the caller can see that row. If it returns nothing, the response is the row after the action. With
 * `collection: true`, the method takes `(query, context)`.
 *
 * @example
 * ```ts
 * @Action('like', { authorize: true })
 * async like(id: number, context: ResourceContext<PostDto>) {
 *   await context.source.link(context.query, id, 'fans', [context.identity!.id]);
 * }
 * ```
 */
export function Action(name: string, options: ActionOptions = {}): MethodDecorator {
  return actionDeclarations.decorator((place) => {
    const where = `@Action on ${place}`;
    checkKeys(where, options, ['method', 'collection', 'authorize', 'public', 'rateLimit', 'description', 'status']);
    if (typeof name !== 'string' || name === '')
      throw new DeclarationError(where, 'it has no name', "Give its path, such as 'publish'");
    if (!actionMethods.includes(options.method ?? 'POST'))
      throw new DeclarationError(where, `"${options.method}" is no method`, `Use ${actionMethods.join(', ')}`);
    return { ...options, name };
  });
}

/** The `@Action` of a method, or of the method that it overrides. */
export function actionOf(method: Parameters<typeof actionDeclarations.of>[0]): ActionDeclaration | undefined {
  const { handler, overridden } = actionDeclarations.of(method);
  return handler[0] ?? overridden.flat().at(-1);
}
