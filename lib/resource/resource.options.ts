import type { ControllerOptions } from '@nestjs/common';
import type { ExportOptions } from '../export/export.options';
import type { AccessRule } from '../query/access/identity';
import type { RequestContext } from '../query/access/request-context';
import type { PropertyName } from '../query/conditions/where';
import type { RateLimitRule } from '../rate-limit/rate-limit-rule';
import type { BaseListOptions, Envelope } from '../syntaxes/list-options';
import type { BulkOperation } from './bulk/bulk-operations';
import type { Operation } from './operations';

/** The options of one operation of a resource, or of an action. */
export interface OperationOptions {
  /** Works like `@Authorize` on the method: `true` for anyone signed in, or a rule. */
  readonly authorize?: true | AccessRule;
  /** Works like `@Public` on the method. */
  readonly public?: true;
  /** Works like `@RateLimit` on the method. */
  readonly rateLimit?: RateLimitRule | readonly RateLimitRule[];
  /** The HTTP status of a successful response. With 204 there is no body. @default 201 for `create`, else 200 */
  readonly status?: number;
  /** The description in the OpenAPI document. */
  readonly description?: string;
}

/**
 * The options of a resource's export route. `authorize` and `rateLimit` apply in addition to those of `list`. Only
 * `public` turns off the access rule of `list`.
 */
export interface ResourceExportOptions extends Omit<OperationOptions, 'status'>, ExportOptions {}

/**
 * The options of `@Resource`. Each operation's options go under its name, as in
 * `delete: { authorize: { permissions: ['admin'] } }`.
 */
export interface ResourceOptions<T = Record<string, unknown>>
  extends
    Omit<BaseListOptions<T>, 'envelope'>,
    Pick<ControllerOptions, 'version' | 'host' | 'scope' | 'durable'>,
    Readonly<Partial<Record<Operation, OperationOptions>>> {
  /**
   * The controller's path. A parameter in it, as in `shelters/:shelter_id/animals`, filters the rows by the field of
   * the same name.
   * @default the DTO's name: `vet-visits` for `VetVisitDto`
   */
  readonly path?: string;
  /**
   * Maps path parameters to fields, as in `{ shelterId: 'shelter_id' }`. Use `false` for a parameter that filters
   * nothing, as in `{ locale: false }`.
   */
  readonly params?: Readonly<Record<string, string | false>>;
  /**
   * The operations that get a route.
   * @default list, view, create, update and delete, and `replace` and `restore` if they have options
   */
  readonly operations?: readonly Operation[];
  /** The options of `update`. With `method: 'PUT'`, it takes its partial body by PUT in place of PATCH. */
  readonly update?: OperationOptions & { readonly method?: 'PATCH' | 'PUT' };
  /**
   * Adds `/bulk` routes that write many rows at once. `true` adds every bulk write whose single operations are enabled.
   * @default false
   */
  readonly bulk?: boolean | readonly BulkOperation[];
  /** Adds a `GET /export` route that streams all rows of a list request as CSV or NDJSON. @default false */
  readonly export?: boolean | ResourceExportOptions;
  /** The unique field, or fields, that a bulk upsert matches its items by. @default the id */
  readonly upsertBy?: PropertyName<T> | readonly PropertyName<T>[];
  /**
   * The keys that wrap the data: `one` for a row in a response, `body` for a row in a request, and `many` and `total`
   * for a list.
   */
  readonly envelope?: Envelope & { readonly one?: string; readonly body?: string };
  /**
   * Returns the id of a single-record resource, such as `/me`, whose routes then have no id in their path.
   * @default it is a collection
   */
  readonly id?: (context: RequestContext) => unknown;
  /**
   * Responds with a 404 if the parent in a nested path does not exist. It costs one more database query.
   * @default false
   */
  readonly requireParent?: boolean;
  /** Who may list and view soft-deleted rows, with `?deleted=include` or `?deleted=only`. @default nobody can */
  readonly deleted?: Pick<OperationOptions, 'authorize' | 'public'> & {
    /** The name of the query parameter. @default 'deleted' */
    readonly parameter?: string;
  };
}
