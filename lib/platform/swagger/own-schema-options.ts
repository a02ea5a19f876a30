import type { Class } from '../../query/fields/contract';
import { keys } from './keys';

/** What `@ApiSchema` and `@ApiExtension` say about a class. */
export function ownSchemaOptions(dto: Class): { name?: string } {
  const declared = Reflect.getOwnMetadata(keys.schema, dto) as { name?: string }[] | undefined;
  return { ...(Reflect.getMetadata(keys.extension, dto) as object | undefined), ...declared?.at(-1) };
}
