import { contractOf } from '../contract/contract-of';
import { parameterTypesOf } from '../platform/nest/metadata';
import type { SuppliedArgument } from '../platform/nest/supply-arguments';
import type { Class } from '../query/fields/contract';
import type { Route } from '../routes/route';
import { hasOwnSchema } from '../validation/http/validated-parameters';
import { routeValidationOf } from '../validation/validation.decorator';
import { operations, type Operation } from './operations';
import { ownDecoratorsOf } from './resource-parameter';

/** How a writing method gets its input. */
export type InputParameter =
  /** From the resource, since the parameter has no decorator of the app's. */
  | { readonly kind: 'injected' }
  /** Through a `@Body()` that the resource validates. It has `pipes` if a `ValidationPipe` would look at its type. */
  | { readonly kind: 'body'; readonly argument: SuppliedArgument; readonly pipes: readonly unknown[] | undefined }
  /** Through a `@Body()` with another DTO, or under `@Validation(false)`. The app has said what it takes. */
  | { readonly kind: 'own' }
  /** In a way that no DTO checks. */
  | { readonly kind: 'unchecked' };

export function inputParameterOf(route: Route, operation: Operation, dto: Class): InputParameter {
  const index = operations[operation].parameters.indexOf('input');
  const own = ownDecoratorsOf(route).find((argument) => argument.index === index);
  if (!own) return { kind: 'injected' };
  if (!routeValidationOf(route)) return { kind: 'own' };
  if (own.source !== 'body' || hasOwnSchema(own)) return { kind: 'unchecked' };

  // `Partial<AnimalDto>`, like any interface, is reflected as `Object`.
  const type = parameterTypesOf(route)?.[index] as Class | undefined;
  if (typeof type === 'function' && type !== dto) {
    if (['String', 'Number', 'Boolean', 'Array', 'Buffer'].includes(type.name)) return { kind: 'unchecked' };
    if (contractOf(type).fields.size > 0) return { kind: 'own' };
  }
  const argument = { index, source: own.source, key: (own.data as string) || undefined };
  return { kind: 'body', argument, pipes: type?.name === 'Object' ? undefined : (own.pipes ?? []) };
}
