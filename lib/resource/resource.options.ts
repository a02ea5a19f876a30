import type { ControllerOptions } from '@nestjs/common';
import type { ExportOptions } from '../export/export.options';
import type { AccessRule } from '../query/access/identity';
import type { RequestContext } from '../query/access/request-context';
import type { PropertyName } from '../query/conditions/where';
import type { RateLimitRule } from '../rate-limit/rate-limit-rule';
import type { BaseListOptions, Envelope } from '../syntaxes/list-options';
import type { BulkOperation } from './bulk/bulk-operations';
import type { Operation } from './operations';

export interface OperationOptions {
  /** As `@Authorize` on the method: `true` for anyone signed in, or a rule. */
  readonly authorize?: true | AccessRule;
  /** As `@Public` on the method. */
  readonly public?: true;
  /** As `@RateLimit` on the method. */
  readonly rateLimit?: RateLimitRule | readonly RateLimitRule[];
  /** The status of success. With 204 there is no body. @default 201 for `create`, else 200 */
  readonly status?: number;
  /** For the OpenAPI document. */
  readonly description?: string;
}

/** `authorize` and `rateLimit` add to those of `list`. Only `public` sets its access rule aside. */
export interface ResourceExportOptions extends Omit<OperationOptions, 'status'>, ExportOptions {}

/** Each operation's options go under its name, as in `delete: { authorize: { permissions: ['admin'] } }`. */
export interface ResourceOptions<T = Record<string, unknown>>
  extends
    Omit<BaseListOptions<T>, 'envelope'>,
    Pick<ControllerOptions, 'version' | 'host' | 'scope' | 'durable'>,
    Readonly<Partial<Record<Operation, OperationOptions>>> {
  /** Each parameter in it limits the rows by the field of its name. @default the DTO's name: `vet-visits` for `VetVisitDto` */
  readonly path?: string;
  /** The field of a path parameter that has another name, or `false` for one that limits nothing. */
  readonly params?: Readonly<Record<string, string | false>>;
  /** @default list, view, create, update and delete, and `replace` and `restore` if they have options */
  readonly operations?: readonly Operation[];
  /** `method: 'PUT'` takes its partial body at PUT, in place of PATCH. */
  readonly update?: OperationOptions & { readonly method?: 'PATCH' | 'PUT' };
  /** Adds routes at `bulk` that write many rows at once. `true` is all whose single operations it has. @default false */
  readonly bulk?: boolean | readonly BulkOperation[];
  /** Adds a route at `export` that streams all rows of a list request as CSV or NDJSON. @default false */
  readonly export?: boolean | ResourceExportOptions;
  /** The unique field, or fields, that a bulk upsert matches its items by. @default the id */
  readonly upsertBy?: PropertyName<T> | readonly PropertyName<T>[];
  /** The keys around a response's record (`one`) and a request's (`body`), beside those of a list. */
  readonly envelope?: Envelope & { readonly one?: string; readonly body?: string };
  /** Makes it a single record, such as the caller's own, with no id in its path. @default it is a collection */
  readonly id?: (context: RequestContext) => unknown;
  /** Whether a nested path whose parent is missing is a 404, at the cost of one more statement. @default false */
  readonly requireParent?: boolean;
  /** Lets some callers list and view soft-deleted rows, with `?deleted=include` or `only`. @default nobody can */
  readonly deleted?: Pick<OperationOptions, 'authorize' | 'public'> & {
    /** @default 'deleted' */
    readonly parameter?: string;
  };
}
