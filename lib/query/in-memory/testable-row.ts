import type { Condition } from '../conditions/condition';
import type { Contract } from '../fields/contract';
import { nameOf } from '../fields/field-path';
import { ownFieldValue, ownValue } from '../rows/own-value';
import type { Row } from '../rows/row';
import { setAt } from '../rows/set-at';

/** What an object lacks for a condition to be tested on it. */
export class Untestable {
  constructor(readonly lacks: string) {}
}

/** Copies an object from the app's code, and puts each value that a condition reads under the source's name for it. */
export function testableRow(contract: Contract, root: Condition, object: object): Row | Untestable {
  const row: Row = { ...object };
  const through = new Map<string, Extract<Condition, { kind: 'some' }>[]>();

  for (const pending = [root]; pending.length > 0;) {
    const condition = pending.pop()!;
    if ('conditions' in condition) pending.push(...condition.conditions);
    else if (condition.kind === 'not') pending.push(condition.condition);
    else if (condition.kind === 'some')
      through.set(condition.relation.name, [...(through.get(condition.relation.name) ?? []), condition]);
    else if (condition.kind === 'raw' || condition.field.computed) {
      const sql = condition.kind === 'raw' ? condition.sql : condition.field.computed!;
      if (!sql.evaluate) return new Untestable('a way to run its SQL, which .inMemory() would give');
    } else {
      const value = ownFieldValue(contract, condition.field, object);
      if (value === undefined) return new Untestable(`"${nameOf({ relations: [], field: condition.field })}"`);
      setAt(row, condition.field.from, value);
    }
  }

  for (const tests of through.values()) {
    const { relation } = tests[0]!;
    const related = ownValue(contract, relation, object);
    if (related === undefined || related instanceof Promise) return new Untestable(`"${relation.name}"`);
    const all: Condition = { kind: 'and', conditions: tests.map(({ condition }) => condition) };
    const children = ([related ?? []].flat() as object[]).map((child) => testableRow(relation.target, all, child));
    const untestable = children.find((child) => child instanceof Untestable);
    if (untestable) return new Untestable(`${untestable.lacks} in "${relation.name}"`);
    row[relation.from] = children;
  }
  return row;
}
