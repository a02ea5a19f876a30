import { RequestMethod } from '@nestjs/common';
import { HTTP_CODE_METADATA } from '@nestjs/common/constants';
import { DeclarationError } from '../query/errors/errors';
import type { Class, Mode } from '../query/fields/contract';
import { markAnnotated, type Route } from '../routes/route';

export interface ReturnsOptions {
  /** @default the handler's `@HttpCode`, else 201 for POST and 200 for other methods */
  status?: number;
  /** For the OpenAPI document. */
  description?: string;
  /** Which of the fields' `modes` applies. @default 'list' for an array, else 'view' */
  mode?: Mode;
}

export interface DeclaredResponse {
  /** Absent for an answer without a body. */
  readonly dto: Class | undefined;
  readonly list: boolean;
  readonly status: number;
  readonly description: string | undefined;
  readonly mode: Mode;
}

type Declaration = Omit<DeclaredResponse, 'status'> & Pick<ReturnsOptions, 'status'>;

const RETURNS = 'apivalk:returns';

/**
 * Declares what a handler answers with: a DTO, an array of one, or `null` for no body. Only the DTO's fields leave, and
 * never the hidden or write-only ones. Repeat it for other statuses; the first success is the handler's own.
 *
 * @example
 * ```ts
 * @Post()
 * @Returns(OrderDto, { status: 202, description: 'The order is queued' })
 * create(@Body() order: CreateOrderDto) {}
 * ```
 */
export function Returns(type: Class | readonly [Class] | null, options: ReturnsOptions = {}): MethodDecorator {
  return (target, key, descriptor) => {
    const handler = descriptor.value as object;
    const where = `${target.constructor.name}.${String(key)}`;
    const list = Array.isArray(type);
    const dto = (list ? type[0] : (type ?? undefined)) as Class | undefined;
    const { status, description, mode = list ? 'list' : 'view' } = options;
    if (type !== null && typeof dto !== 'function') {
      throw new DeclarationError(
        where,
        '@Returns got no class',
        'Pass a DTO, [DTO] or null, and look for a circular import',
      );
    }
    if (status !== undefined && !(Number.isInteger(status) && status >= 200 && status < 600)) {
      throw new DeclarationError(where, `@Returns has the status ${status}`, 'Give one from 200 to 599');
    }
    markAnnotated(handler);
    // Decorators run from the bottom up.
    Reflect.defineMetadata(RETURNS, [{ dto, list, status, description, mode }, ...declarationsOf(handler)], handler);
  };
}

/** A route's `@Returns`, from the top down. */
export function declaredResponses({ handler, method }: Route): DeclaredResponse[] {
  const usual = httpCodeOf(handler) ?? (method === RequestMethod.POST ? 201 : 200);
  return declarationsOf(handler).map((declaration) => ({ ...declaration, status: declaration.status ?? usual }));
}

/** Fixes the implied statuses, so that they stay what they are when the handler is given the first one as its own. */
export function settleResponses(route: Route): DeclaredResponse[] {
  const responses = declaredResponses(route);
  if (responses.length > 0) Reflect.defineMetadata(RETURNS, responses, route.handler);
  return responses;
}

function httpCodeOf(handler: object): number | undefined {
  return Reflect.getMetadata(HTTP_CODE_METADATA, handler) as number | undefined;
}

function declarationsOf(handler: object): Declaration[] {
  return (Reflect.getMetadata(RETURNS, handler) as Declaration[] | undefined) ?? [];
}
