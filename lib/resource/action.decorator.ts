import { checkKeys } from '../options/option-checks';
import { DeclarationError } from '../query/errors/errors';
import { RouteDeclarations } from '../routes/route-declarations';
import type { OperationOptions } from './resource.options';

const actionMethods = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;

export interface ActionOptions extends OperationOptions {
  /** @default 'POST' */
  readonly method?: (typeof actionMethods)[number];
  /** Whether it is on the collection, and takes a query in place of an id. @default false */
  readonly collection?: boolean;
}

export interface ActionDeclaration extends ActionOptions {
  readonly name: string;
}

export const actionDeclarations = new RouteDeclarations<ActionDeclaration>('action');

/**
 * Adds a route to a resource. On a row the method takes `(id, context)`, and the row must be within reach. If it
 * returns nothing, the response is the row as it then is. On the collection it takes `(query, context)`.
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

/** An override of an action stays that action. */
export function actionOf(method: Parameters<typeof actionDeclarations.of>[0]): ActionDeclaration | undefined {
  const { handler, overridden } = actionDeclarations.of(method);
  return handler[0] ?? overridden.flat().at(-1);
}
