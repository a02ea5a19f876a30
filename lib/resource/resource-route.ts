import type { AccessRule } from '../query/access/identity';
import type { Class, Contract, Field, Mode } from '../query/fields/contract';
import type { Route } from '../routes/route';
import type { ListDefinition, Syntax } from '../syntaxes/syntax';
import type { BodyMode } from '../validation/validation.options';
import type { Operation } from './operations';
import type { PathParameter } from './resource-declaration';

/** One operation of a resource, as plain data. Serving and documenting it both start from this. */
export interface ResourceRoute {
  readonly route: Route;
  readonly operation: Operation;
  readonly contract: Contract;
  /** The settings and syntax of the resource's list. `view` takes its `fields` and `include`. */
  readonly list: ListDefinition;
  /** The status of success, and the mode of the answer's fields. */
  readonly status: number;
  readonly mode: Mode;
  /** How a record is wrapped: the syntax's way, or else `{ data }`. */
  readonly record: NonNullable<Syntax['record']>;
  /** The parameters of a nested path. */
  readonly parents: readonly PathParameter[];
  /** The fields that follow the collection's path in a row's, each as the parameter of its name. */
  readonly id: readonly Field[];
  /** Whether this operation's own path has them. */
  readonly takesId: boolean;
  /**
   * `dto` is the resource's, or a subclass of the same name in which a generated id and the path's parents are read-only.
   * It is absent where an override reads the body with a `@Body()` of its own.
   */
  readonly body: { readonly dto: Class<object>; readonly mode: BodyMode } | undefined;
  readonly description: string | undefined;
  /** For `list` and `view`, the parameter that takes `include` or `only`, and what its users need. */
  readonly deleted: { readonly parameter: string; readonly rule: AccessRule | undefined } | undefined;
}
