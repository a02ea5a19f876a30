import type { ControllerOptions } from '@nestjs/common';
import type { AccessRule } from '../query/access/identity';
import type { RateLimitRule } from '../rate-limit/rate-limit-rule';
import type { BaseListOptions } from '../syntaxes/list-options';
import type { Operation } from './operations';

export interface OperationOptions {
  /** As `@Authorize` on the method: `true` for anyone signed in, or a rule. */
  readonly authorize?: true | AccessRule;
  /** As `@Public` on the method. */
  readonly public?: true;
  /** As `@RateLimit` on the method. */
  readonly rateLimit?: RateLimitRule | readonly RateLimitRule[];
  /** For the OpenAPI document. */
  readonly description?: string;
}

/** Each operation's options go under its name, as in `delete: { authorize: { permissions: ['admin'] } }`. */
export interface ResourceOptions<T = Record<string, unknown>>
  extends
    BaseListOptions<T>,
    Pick<ControllerOptions, 'version' | 'host' | 'scope' | 'durable'>,
    Readonly<Partial<Record<Operation, OperationOptions>>> {
  /** Each parameter in it limits the rows by the field of its name. @default the DTO's name: `vet-visits` for `VetVisitDto` */
  readonly path?: string;
  /** The field of a path parameter that has another name, or `false` for one that limits nothing. */
  readonly params?: Readonly<Record<string, string | false>>;
  /** @default list, view, create, update and delete, and `replace` and `restore` if they have options */
  readonly operations?: readonly Operation[];
  /** Lets some callers list and view soft-deleted rows, with `?deleted=include` or `only`. @default nobody can */
  readonly deleted?: Pick<OperationOptions, 'authorize' | 'public'> & {
    /** @default 'deleted' */
    readonly parameter?: string;
  };
}
