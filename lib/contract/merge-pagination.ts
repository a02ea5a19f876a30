import type { Class } from '../query/fields/contract';
import type { PaginateOptions } from '../query/paging/paginate-options';
import { classDeclarations, ofKind } from './declarations';

/** Merges pagination options. Later layers win for each option, and an `undefined` option counts as not set. */
export function mergePagination<Options extends PaginateOptions>(layers: readonly (Options | undefined)[]): Options {
  return layers.reduce<Options>((merged, layer) => {
    const given = Object.fromEntries(Object.entries(layer ?? {}).filter(([, value]) => value !== undefined));
    return {
      ...merged,
      ...given,
      parameters: { ...merged.parameters, ...layer?.parameters },
      keys: { ...merged.keys, ...layer?.keys },
    };
  }, {} as Options);
}

/** What `@Paginate` says on some classes and their ancestors. */
export function paginationOfClasses(classes: readonly Class[]): PaginateOptions {
  return mergePagination(ofKind(classDeclarations(classes), 'paginate').map(({ options }) => options));
}
