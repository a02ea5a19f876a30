import type { PlatformRequest } from '../http/request-response';
import type { SuppliedArgument } from '../platform/nest/supply-arguments';
import type { AccessRule } from '../query/access/identity';
import type { Contract, Field, Mode } from '../query/fields/contract';
import type { Route } from '../routes/route';
import type { ListDefinition, Syntax } from '../syntaxes/syntax';
import type { ValidationResult } from '../validation/create-validator';
import type { InputPlan } from '../validation/http/plan-input';
import type { Operation } from './operations';
import type { ResourceUrl } from './resource-call';
import type { PathParameter } from './resource-declaration';

/** Validates a request's body, and fills in what its URL and the row scope fix. */
export type BodyReader = (request: PlatformRequest, url: ResourceUrl) => Promise<ValidationResult>;

export interface BodyPlan {
  /** The overriding method's `@Body()`, if it takes its input that way. */
  readonly parameter: SuppliedArgument | undefined;
  /**
   * Its DTO is the resource's, or a subclass of the same name in which a generated id and the path's parents are
   * read-only. That depends on the controller's source, so it must wait until the app is created.
   */
  readonly input: () => InputPlan;
  /** It must wait until the app starts, when the global pipes are known. */
  readonly reader: () => BodyReader;
}

/** One operation of a resource. */
export interface ResourcePlan {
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
  /** Absent for an operation without a body, and where an override reads its body with a DTO or a schema of its own. */
  readonly body: BodyPlan | undefined;
  readonly isOverridden: boolean;
  /** The fields that an ETag digests, if a `@Returns` on `view` leaves some out. */
  readonly versionFields: readonly Field[] | undefined;
  /** Nothing before the app is created, and for a controller that is made for each request. */
  readonly instance: () => object | undefined;
  readonly controllerFor: (request: PlatformRequest) => Promise<object>;
  readonly description: string | undefined;
  /** For `list` and `view`, the parameter that takes `include` or `only`, and what its users need. */
  readonly deleted: { readonly parameter: string; readonly rule: AccessRule | undefined } | undefined;
}
