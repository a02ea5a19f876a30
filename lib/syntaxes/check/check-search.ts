import { mayRead } from '../../query/access/field-rules';
import type { Identity } from '../../query/access/identity';
import { comparison } from '../../query/conditions/comparison';
import { and, or, some, TRUE, type Condition } from '../../query/conditions/condition';
import { ignoreAccents } from '../../query/conditions/ignore-accents';
import { storedSpellings } from '../../query/conditions/stored-spellings';
import type { Contract, FieldPath, Relation } from '../../query/fields/contract';
import { nameOf } from '../../query/fields/field-path';
import { mayFollow } from '../../query/rows/selection';
import { checkText } from '../../query/values/parse-value';
import type { Terms } from '../terms';
import type { Checker } from './checker';
import { quote, suggest } from './suggest';

/** The fields that a search looks in. Each relation is followed once on a path. */
export function searchPaths(
  contract: Contract,
  open: (relation: Relation) => boolean = () => true,
  relations: readonly Relation[] = [],
): FieldPath[] {
  const onward = [...contract.relations.values()].filter(
    (relation) => relation.search && !relations.includes(relation) && open(relation),
  );
  return [
    ...contract.searchable.map((field) => ({ relations, field })),
    ...onward.flatMap((relation) => searchPaths(relation.target, open, [...relations, relation])),
  ];
}

/** The searchable fields that a caller may use. */
export function searchPathsFor(contract: Contract, identity: Identity | undefined): FieldPath[] {
  return searchPaths(contract, (relation) => mayFollow(relation, identity)).filter(({ field }) =>
    mayRead(field, identity),
  );
}

export function checkSearch(
  checker: Checker,
  contract: Contract,
  { search, searchIn }: Terms,
): { words: readonly string[]; condition: Condition } {
  const nothing = { words: [], condition: TRUE };
  if (!search || search.value.length === 0) return nothing;
  const { property, value: words } = search;

  if (searchPaths(contract).length === 0) {
    if (checker.settings.strict) checker.fault(property, 'not_supported', 'This list has no searchable fields');
    return nothing;
  }
  let paths = searchPathsFor(contract, checker.context.identity);
  if (searchIn?.value.length) {
    const names = paths.map(nameOf);
    for (const name of searchIn.value.filter((name) => !names.includes(name))) {
      checker.fault(
        searchIn.property,
        'unknown_field',
        `${quote(name)} cannot be searched${suggest(name.slice(0, 200), names)}`,
      );
    }
    paths = paths.filter((path) => searchIn.value.includes(nameOf(path)));
  }

  if (!checker.spend(words.length, property)) return nothing;
  for (const word of words) {
    const invalid = checkText(word);
    if (invalid) checker.invalid(property, invalid);
    if (invalid || !checker.within('valueLength', [...word].length, property)) return nothing;
  }
  const found = (word: string) =>
    or(
      paths.map(({ relations, field }) => {
        const contains = comparison(field, 'contains', storedSpellings(field, 'contains', [word], checker.settings));
        const { searchedWithoutAccents } = relations.at(-1)?.target ?? contract;
        return some(relations, searchedWithoutAccents.includes(field) ? ignoreAccents(contains) : contains);
      }),
    );
  return { words, condition: and(words.map(found)) };
}
