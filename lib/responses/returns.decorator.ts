import { DeclarationError } from '../query/errors/errors';
import type { Class, Mode } from '../query/fields/contract';
import { RouteDeclarations } from '../routes/route-declarations';

/** The options of `@Returns`. */
export interface ReturnsOptions {
  /**
   * The HTTP status of this response.
   * @default the handler's `@HttpCode`, else 201 for POST and 200 for other methods
   */
  status?: number;
  /** The description in the OpenAPI document. */
  description?: string;
  /** Which of the fields' `modes` applies. @default 'list' for an array, else 'view' */
  mode?: Mode;
}

export interface ReturnsDeclaration extends ReturnsOptions {
  /** Absent for a response without a body. */
  readonly dto: Class | undefined;
  readonly list: boolean;
}

export const returnsDeclarations = new RouteDeclarations<ReturnsDeclaration>('returns');

/**
 * Declares a handler's response: a DTO, an array of one, or `null` for no body. Only the DTO's fields are sent, and
 * never the hidden or write-only ones. Repeat it to declare other statuses; the first success status becomes the
 * route's status.
 *
 * @example
 * ```ts
 * @Post()
 * @Returns(OrderDto, { status: 202, description: 'The order is queued' })
 * create(@Body() order: CreateOrderDto) {}
 * ```
 */
export function Returns(type: Class | readonly [Class] | null, options: ReturnsOptions = {}): MethodDecorator {
  return returnsDeclarations.decorator((where) => {
    const list = Array.isArray(type);
    const dto = (list ? type[0] : (type ?? undefined)) as Class | undefined;
    const { status } = options;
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
    return { ...options, dto, list };
  });
}
