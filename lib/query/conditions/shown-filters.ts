import type { Scope } from '../access/row-scope';
import { DeclarationError } from '../errors/errors';
import type { Relation } from '../fields/contract';
import { nameOf } from '../fields/field-path';
import type { QueryState } from '../query-state';
import { dateOf } from '../values/period';
import type { Condition } from './condition';
import { appliedFilter, appliedScope, type AppliedFilter } from './filters';
import type { TextPattern } from './text-pattern';

const comparators = { '<': 'lt', '<=': 'lte', '>': 'gt', '>=': 'gte' } as const;

/**
 * A query's conditions as plain comparisons, for `query.filters`. `unshown` is the error to throw if a row scope or a
 * `where` could not be expressed that way.
 */
export function shownFilters(
  state: QueryState,
  scope: Scope,
): { filters: AppliedFilter[]; unshown: Error | undefined } {
  const { uses, added, contract, settings } = state;
  const scoped = scope.values.map((values) => appliedScope(values, settings.operators));
  const narrowed = added.flatMap((condition) => plainTests(condition, [], false));
  const all = [...scoped, ...uses.map((use) => appliedFilter(use, settings.operators)), ...narrowed];

  const cannotShow = (what: string, fix: string) =>
    new DeclarationError(contract.name, `query.filters cannot show ${what}`, `${fix}, or use a source`);
  let unshown: Error | undefined;
  if (narrowed.includes(undefined))
    unshown = cannotShow(
      'a condition that where() or filter() has added',
      'Apply it yourself and leave it off the query',
    );
  if (!scope.plain || scoped.includes(undefined))
    unshown = cannotShow(
      scope.plain ? 'its @RowScope' : 'its RowScope.where',
      'Apply it yourself and pass query.unscoped()',
    );
  return { filters: all.filter((filter) => filter !== undefined), unshown };
}

/** Flattens a condition into ANDed comparisons, with `undefined` for each part that is not a plain comparison. */
function plainTests(
  condition: Condition,
  relations: readonly Relation[],
  negated: boolean,
): (AppliedFilter | undefined)[] {
  switch (condition.kind) {
    case 'and':
    case 'or':
      if ((condition.kind === 'and') === negated) return [undefined];
      // "The related row exists" cannot be expressed as a comparison.
      if (condition.conditions.length === 0 && relations.length > 0) return [undefined];
      return condition.conditions.flatMap((member) => plainTests(member, relations, negated));
    case 'not':
      // Inside a relation, a negation also requires the related row to exist.
      return relations.length > 0 ? [undefined] : plainTests(condition.condition, relations, !negated);
    case 'some':
      return condition.relation.many
        ? [undefined]
        : plainTests(condition.condition, [...relations, condition.relation], negated);
    case 'raw':
      return [undefined];
    default: {
      const name = nameOf({ relations, field: condition.field });
      const [operator, value] = comparisonOf(condition) ?? [];
      if (operator === 'null') return [{ name, field: name, operator, value: negated, negated: false }];
      return [operator && ({ name, field: name, operator, value, negated } as AppliedFilter)];
    }
  }
}

function comparisonOf(test: Extract<Condition, { field: unknown }>): [AppliedFilter['operator'], unknown] | undefined {
  switch (test.kind) {
    case 'present':
      return ['null', false];
    case 'in':
      return test.values.length === 1 ? ['eq', test.values[0]] : ['in', test.values];
    case 'has':
      return ['has', test.value];
    case 'compare':
      return [comparators[test.comparator], test.field.type === 'datetime' ? dateOf(test.value as string) : test.value];
    case 'match':
      return test.ignoresAccents ? undefined : textComparison(test.pattern);
  }
}

function textComparison(pattern: TextPattern): [AppliedFilter['operator'], string] | undefined {
  const shape = pattern.map((run) => (run.length > 0 ? 'x' : '')).join('%');
  const operator = ({ x: 'ieq', 'x%': 'starts_with', '%x': 'ends_with', '%x%': 'contains' } as const)[shape];
  const characters = pattern.flat().map(([first]) => first);
  return operator && !characters.includes(undefined) ? [operator, characters.join('')] : undefined;
}
