import type { Issue } from '../query/errors/errors';
import { parameterNames, type ParameterName } from '../query/paging/paginate-options';
import type { LinkChange } from '../query/query-state';
import { quote } from './check/suggest';
import { nativeSyntax } from './native/native.syntax';
import { isRefinement } from './native/read-refinements';
import { splitBrackets, type QueryString } from './query-string';
import type { ListDefinition, Syntax, SyntaxDescription } from './syntax';
import type { Terms } from './terms';

/** The argument of `defineSyntax`: the parts in which a URL format differs from the native syntax. */
export interface SyntaxParts extends Partial<Pick<Syntax, 'write' | 'reserved' | 'record' | 'error'>> {
  /**
   * Other names for the native parameters, or `false` for those that the format lacks or reads itself.
   * @default all of them except `filter`, and except `facets` if the format has its own `write`
   */
  readonly native?: Readonly<Partial<Record<ParameterName, string | false>>>;
  /**
   * For a format that keeps its filters under a prefix: whether a parameter, without its brackets, is the format's.
   * @default any name may be a filter's
   */
  readonly owns?: (name: string) => boolean;
  /** Reads the format's own parameters. The native ones are already taken out. */
  read(query: QueryString, list: ListDefinition): Terms;
  /** The query string for another page or order. Return `undefined` to use the native parameters for that change. */
  link?(query: QueryString, change: LinkChange, list: ListDefinition): QueryString | undefined;
  /**
   * Describes the format for OpenAPI. Its `parameters` are added after the native ones; `page` and `headers` replace
   * them.
   */
  describe?(list: ListDefinition): Partial<SyntaxDescription>;
}

/** A list as the native syntax sees it, and the parameters that it reads there. */
interface NativeShare {
  readonly list: ListDefinition;
  readonly names: ReadonlySet<string>;
}

/**
 * Defines a custom URL format. Whatever you leave out works as in the native syntax: paging, sorting, `search`,
 * `fields`, `include` and the response body.
 *
 * @example
 * ```ts
 * // ?where.status=active
 * const whereSyntax = defineSyntax({
 *   owns: (name) => name.startsWith('where.'),
 *   read: (query) => ({
 *     filters: [...query].map(({ name, value }) => ({ kind: 'field', path: name.slice(6), values: [value] })),
 *   }),
 * });
 * ```
 */
export function defineSyntax(parts: SyntaxParts): Syntax {
  const native = nativeSyntax();
  const shares = new WeakMap<ListDefinition, NativeShare>();

  function shareOf(list: ListDefinition): NativeShare {
    let share = shares.get(list);
    if (!share) shares.set(list, (share = nativeShare(list, parts)));
    return share;
  }

  return {
    read(query, list) {
      const share = shareOf(list);
      const isNative = (name: string) => share.names.has(baseOf(name)) || isRefinement(list.contract, name);
      const isOwn = (name: string) => !isNative(name) && (parts.owns?.(baseOf(name)) ?? true);
      const strays = list.settings.strict ? [...query].filter(({ name }) => !isNative(name) && !isOwn(name)) : [];
      const borrowed = native.read(
        query.without((name) => !isNative(name)),
        share.list,
      );
      const own = parts.read(
        query.without((name) => !isOwn(name)),
        list,
      );
      return {
        ...borrowed,
        ...Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined)),
        filters: [...(borrowed.filters ?? []), ...(own.filters ?? [])],
        issues: [...(borrowed.issues ?? []), ...(own.issues ?? []), ...strays.map(({ name }) => unknown(name))],
      };
    },
    link(query, change, list) {
      const shared = shareOf(list).list;
      const { parameters, strategy } = shared.settings;
      const from = 'sorts' in change ? query.without((name) => baseOf(name) === parameters[strategy]) : query;
      return parts.link?.(from, change, list) ?? native.link(query, change, shared);
    },
    write: (page, list, request) =>
      parts.write ? parts.write(page, list, request) : native.write(page, list, request),
    describe(list) {
      const share = shareOf(list);
      const borrowed = native.describe(share.list);
      const own = parts.describe?.(list);
      const kept = borrowed.parameters.filter(({ name }) => share.names.has(name) || isRefinement(list.contract, name));
      // With a prefix, a filter may be named like a native parameter. The parameter comes first.
      const parameters = kept.filter(({ name }, at) => kept.findIndex((other) => other.name === name) === at);
      return { ...borrowed, ...own, parameters: [...parameters, ...(own?.parameters ?? [])] };
    },
    reserved: (list) => [...(parts.owns ? [] : shareOf(list).names), ...(parts.reserved?.(list) ?? [])],
    record: parts.record,
    error: parts.error,
  };
}

const places: readonly ParameterName[] = ['page', 'offset', 'cursor'];

function nativeShare(list: ListDefinition, { native, owns, write }: SyntaxParts): NativeShare {
  const { contract, settings } = list;
  const wanted: SyntaxParts['native'] = { filter: false, ...(write && { facets: false }), ...native };
  const parameters = { ...settings.parameters };

  for (const role of parameterNames) {
    // A name that the app chose wins over the format's.
    const name = wanted[role] === false || parameters[role] === role ? (wanted[role] ?? role) : parameters[role];
    const isPlace = places.includes(role);
    // The format's clients may already use a filter called `search` or `include`.
    const taken =
      !owns && !isPlace && role !== 'limit' && name !== false && contract.filters.get(name)?.hidden === false;
    parameters[role] = taken || (isPlace && role !== settings.strategy) ? false : name;
  }
  return {
    list: { ...list, settings: { ...settings, parameters } },
    names: new Set(Object.values(parameters).filter((name) => name !== false)),
  };
}

function baseOf(name: string): string {
  return splitBrackets(name)[0];
}

function unknown(name: string): Issue {
  return { property: name, code: 'unknown_field', message: `Unknown parameter ${quote(name)}` };
}
