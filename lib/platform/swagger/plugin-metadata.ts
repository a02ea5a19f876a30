import type { Class } from '../../query/fields/contract';

type Options = Record<string, unknown>;

/** What Swagger's CLI plug-in found out about a property or a handler, such as its comment. */
export function pluginMetadata(type: Class, member: string): Options | undefined {
  for (let owner: object | null = type; owner; owner = Reflect.getPrototypeOf(owner)) {
    const factory = Reflect.get(owner, '_OPENAPI_METADATA_FACTORY') as (() => Record<string, Options>) | undefined;
    const found = factory?.call(owner)[member];
    if (found) return found;
  }
  return undefined;
}
