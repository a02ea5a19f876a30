import type { RequestContext } from '../access/request-context';
import type { Contract, FieldPath, Filter, Relation } from '../fields/contract';
import type { Operand } from '../values/operand';
import { presence } from './comparison';
import { and, not, or, some, TRUE, type Condition } from './condition';
import { ignoreAccents } from './ignore-accents';
import { takesList } from './operators';
import { plainValue, readWhere, test, type ConditionSettings } from './read-where';
import { storedSpellings } from './stored-spellings';

/** One use of a declared filter, with checked operands. */
export interface FilterUse {
  readonly filter: Filter;
  /** The contract that declares the filter, and the relations that lead to it. */
  readonly contract: Contract;
  readonly relations: readonly Relation[];
  readonly operator: string;
  readonly operands: readonly Operand[];
  readonly exactCase: boolean;
  /** `complement` gives all other rows; `sql` leaves out those where the field is NULL. */
  readonly negation: 'complement' | 'sql' | undefined;
}

export function filterCondition(use: FilterUse, settings: ConditionSettings, context: RequestContext): Condition {
  const { filter, contract, relations, negation } = use;
  // `ne` over several fields is the complement of `eq` over them, as everywhere else.
  const inverted = use.operator === 'ne' || use.operator === 'nin';
  const operator = inverted ? 'in' : use.operator;
  const whereContext = { contract, settings };
  const complement = (condition: Condition, wanted: boolean) => (wanted ? not(condition) : condition);

  if (filter.where) {
    const conditions = callbackValues(use, settings).map(
      (value) => readWhere(contract, filter.where!(value as never, context), settings) ?? TRUE,
    );
    return complement(some(relations, or(conditions)), inverted !== (negation !== undefined));
  }

  const [anyOf, allOf] = filter.match === 'any' ? [or, and] : [and, or];
  const paths = filter.targets.map((target) =>
    relations.length > 0 ? { ...target, relations: [...relations, ...target.relations] } : target,
  );
  const passes = (path: FieldPath) => {
    const operands = storedSpellings(path.field, operator, use.operands, settings);
    const condition = test(path, operator, operands, whereContext, use.exactCase);
    return filter.ignoresAccents ? ignoreAccents(condition) : condition;
  };
  if (negation === 'sql' && !inverted && operator !== 'null') {
    const fails = paths.map(({ relations, field }) =>
      some(relations, and([presence(field), not(passes({ relations: [], field }))])),
    );
    return allOf(fails);
  }
  const holds = anyOf(paths.map(passes));
  return complement(holds, inverted !== (negation !== undefined));
}

/** What a filter's callback is called with: the whole list, or each value in turn. */
export function callbackValues({ operator, operands }: FilterUse, { operators }: ConditionSettings): unknown[] {
  const values = operands.map(plainValue);
  return takesList(operator, operators) ? [values] : values;
}
