import type { Class } from '../../query/fields/contract';
import { keys } from './keys';

/** The names of the properties that have `@ApiProperty`. Swagger stores each with a leading colon. */
export function documentedProperties(dto: Class): string[] {
  const names = Reflect.getMetadata(keys.propertyNames, dto.prototype as object) as string[] | undefined;
  return (names ?? []).map((name) => name.slice(1));
}

/** The options of a property's `@ApiProperty`. */
export function apiPropertyOf(dto: Class, name: string): Readonly<Record<string, unknown>> | undefined {
  return Reflect.getMetadata(keys.property, dto.prototype as object, name) as Record<string, unknown> | undefined;
}
