import type { PlatformRequest } from '../http/request-response';
import type { SuppliedArgument } from '../platform/nest/supply-arguments';
import type { AccessRule } from '../query/access/identity';
import type { RequestContext } from '../query/access/request-context';
import type { Contract, Field, Mode } from '../query/fields/contract';
import type { DeclaredResponse } from '../responses/plan-returns';
import type { Route } from '../routes/route';
import type { ListDefinition, Syntax } from '../syntaxes/syntax';
import type { ValidationResult } from '../validation/create-validator';
import type { ActionDeclaration } from './action.decorator';
import { ItemShape } from './body/item-shape';
import type { BulkOperation } from './bulk/bulk-operations';
import type { Operation } from './operations';
import { ResourceCall } from './resource-call';
import type { PathParameter } from './resource-declaration';

/** Validates a request's body, and fills in what its URL and the row scope fix. */
export type BodyReader = (request: PlatformRequest, call: ResourceCall) => Promise<ValidationResult>;

export interface BodyPlan {
  /** The overriding method's `@Body()`, if it takes its input that way. */
  readonly parameter: SuppliedArgument | undefined;
  /**
   * What the body may contain for each row. It depends on the controller's source, so call it only after the app is
   * created.
   */
  readonly shape: () => ItemShape;
  /** Call it only after the app has started, when the global pipes are known. */
  readonly reader: () => BodyReader;
}

export interface BulkPlan {
  readonly operation: BulkOperation;
  /** The fields that an upsert matches by, if not the id. */
  readonly by: readonly Field[] | undefined;
  /** The key of the response's rows. */
  readonly key: string;
  /** The `@Returns` of its single operation. */
  readonly narrowedBy: DeclaredResponse | undefined;
  /** The bodies of the single operations, which the items are validated like. */
  readonly bodies: { readonly create?: BodyPlan | undefined; readonly update?: BodyPlan | undefined };
}

/** One route of a resource. An action is like `view` or `list`, and a bulk write like its single operation. */
export interface ResourcePlan {
  readonly route: Route;
  readonly operation: Operation;
  readonly action: ActionDeclaration | undefined;
  readonly bulk: BulkPlan | undefined;
  /** Whether it is the resource's export, whose operation is `list`. */
  readonly export: boolean;
  readonly contract: Contract;
  /** The settings and syntax of the resource's list. `view` takes its `fields` and `include`. */
  readonly list: ListDefinition;
  /** The success status, and the mode of the response's fields. */
  readonly status: number;
  readonly mode: Mode;
  /** How a record is wrapped: the syntax's way, or else `{ data }`. */
  readonly record: NonNullable<Syntax['record']>;
  /** The parameters of a nested path. */
  readonly parents: readonly PathParameter[];
  /** The id fields in a row's path. Each is a path parameter of the same name. */
  readonly id: readonly Field[];
  /** Whether the route is for one row. */
  readonly takesId: boolean;
  /** For a single-record resource, the callback that gives the id in place of the path. */
  readonly idOf: ((context: RequestContext) => unknown) | undefined;
  readonly requiresParent: boolean;
  /** Absent for an operation without a body, and where an override reads its body with a DTO or a schema of its own. */
  readonly body: BodyPlan | undefined;
  readonly isOverridden: boolean;
  /** The fields that an ETag is computed from, if a `@Returns` on `view` leaves some out. */
  readonly versionFields: readonly Field[] | undefined;
  /** The controller, or `undefined` before the app is created and for a request-scoped controller. */
  readonly instance: () => object | undefined;
  readonly controllerFor: (request: PlatformRequest) => Promise<object>;
  readonly description: string | undefined;
  /** For `list` and `view`, the query parameter for soft-deleted rows, and the access rule for using it. */
  readonly deleted: { readonly parameter: string; readonly rule: AccessRule | undefined } | undefined;
}
