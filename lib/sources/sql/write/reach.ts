import type { Condition } from '../../../query/conditions/condition';
import type { Row } from '../../../query/rows/row';
import type { Reference } from '../../../query/source/schema';
import type { Assignment } from '../../write/assignments';
import type { Reach } from '../../write/write-steps';
import { compileCondition, restrictions } from '../compile-condition';
import { joinConditions } from '../statement';
import { TableRef } from '../table-ref';
import { bindStored } from './bind-stored';

const outcomes: readonly Reach[] = ['hidden', 'outside', 'found'];

/** The SELECT that looks up the rows that some foreign keys point at, and the function that reads its result. */
export function reachSelect(
  ref: TableRef,
  { relation }: Reference,
  keys: readonly (readonly Assignment[])[],
  condition: Condition,
) {
  const { statement, table } = ref;
  const { mapping, table: target } = ref.relation(relation);
  const related = new TableRef(statement, target);
  const columnFor = ({ field }: Assignment) => related.column(mapping.on[ref.storage(field).column.name]!);
  const matches = keys.map((key) =>
    joinConditions(
      key.map(
        (each) =>
          `${columnFor(each)} = ${bindStored(statement, table, each.field, ref.storage(each.field), each.value)}`,
      ),
      'AND',
    ),
  );

  const isVisible = joinConditions(restrictions(related, relation.target), 'AND');
  const outcome = `CASE WHEN ${isVisible} THEN CASE WHEN ${compileCondition(related, condition, false)} THEN 2 ELSE 1 END ELSE 0 END`;
  const columns = keys[0]!.map(columnFor).join(', ');
  return {
    text: `SELECT MAX(${outcome}) AS outcome FROM ${related.source} WHERE ${joinConditions(matches, 'OR')} GROUP BY ${columns}`,
    read(rows: readonly Row[]): Reach {
      const worst = outcomes[Math.min(2, ...rows.map((row) => Number(row['outcome'])))]!;
      return worst === 'found' && rows.length < keys.length ? 'missing' : worst;
    },
  };
}
