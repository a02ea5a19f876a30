import type { Issue } from '../../../query/errors/errors';
import type { QueryString } from '../../query-string';
import type { ListDefinition } from '../../syntax';
import type { FilterTerm } from '../../terms';
import { readColumn, termOf, type Column } from './read-column';

/** The values of each `filter.path`, by path. */
export function columnValues(query: QueryString): Map<string, string[]> {
  const columns = new Map<string, string[]>();
  for (const { name, value } of query) {
    if (!name.startsWith('filter.')) continue;
    const path = name.slice('filter.'.length);
    if (!columns.get(path)?.push(value)) columns.set(path, [value]);
  }
  return columns;
}

/** The `filter.path` parameters. Those that share a relation and a quantifier test the same child. */
export function readColumns(query: QueryString, list: ListDefinition, issues: Issue[]): FilterTerm[] {
  const terms: FilterTerm[] = [];
  const children = new Map<string, Column>();
  const groupOf = ({ relation, quantifier }: Column) => `${quantifier} ${relation}`;

  function share(column: Column): void {
    if (column.relation === '') return void terms.push(column.term);
    const earlier = children.get(groupOf(column));
    children.set(groupOf(column), earlier ? { ...earlier, term: both(earlier.term, column.term) } : column);
  }

  for (const [path, values] of columnValues(query)) {
    const repeats = values.map((value) => readColumn(path, value, `filter.${path}`, list, issues));
    const first = repeats[0]!;
    if (repeats.every(({ joiner }) => !joiner)) repeats.forEach(share);
    else if (repeats.every((column) => column.joiner !== '$and' && groupOf(column) === groupOf(first)))
      share({ ...first, term: join(repeats, ({ term }) => term) });
    // One child cannot have two names, so each `$and` looks for its own.
    else terms.push(join(repeats, termOf));
  }
  return [...terms, ...[...children.values()].map(termOf)];
}

function both(earlier: FilterTerm, term: FilterTerm): FilterTerm {
  return { kind: 'and', terms: [...(earlier.kind === 'and' ? earlier.terms : [earlier]), term] };
}

/** Joins repeats as SQL would read them in a row: AND binds before OR. */
function join(repeats: readonly Column[], test: (column: Column) => FilterTerm): FilterTerm {
  const runs: FilterTerm[][] = [];
  for (const column of repeats) {
    if (runs.length === 0 || column.joiner === '$or') runs.push([]);
    runs.at(-1)!.push(test(column));
  }
  return { kind: 'or', terms: runs.map((terms) => ({ kind: 'and', terms })) };
}
