import { DeclarationError, RequestError } from '../errors/errors';
import type { Contract } from '../fields/contract';
import { Invalid } from '../values/invalid';
import { toOperand } from '../values/operand';
import type { FilterUse } from './filter-condition';
import { allowedOperators, operandShape, takesFieldValue } from './operators';
import { MissingValue, type ConditionSettings } from './read-where';

/**
 * The use of a declared filter by `query.filter()`. It takes the filter's first operator, and one value or an array.
 */
export function namedFilterUse(
  contract: Contract,
  name: string,
  value: unknown,
  settings: ConditionSettings,
): FilterUse {
  const label = `${contract.name}.${name}`;
  const filter = contract.filters.get(name);
  if (!filter)
    throw new DeclarationError(
      label,
      'there is no such filter',
      `Use one of ${[...contract.filters.keys()].join(', ')}`,
    );
  if (value === undefined)
    throw new MissingValue(label, "the filter's value is undefined", 'Call filter() only when there is a value');

  const operator = allowedOperators(filter, settings.operators)[0]!;
  const operands = [value].flat().map((item) => {
    const operand = toOperand(operandShape(operator, filter.shape, settings.operators), item, settings.timezone);
    if (operand instanceof Invalid) throw RequestError.invalid(operand.at(name));
    const issues = takesFieldValue(operator) ? filter.rules?.check(operand, name, name) : undefined;
    if (issues?.length) throw RequestError.invalid(...issues);
    return operand;
  });
  if (operator === 'between' && operands.length !== 2)
    throw new DeclarationError(label, 'between takes two values', 'Pass [from, to]');
  return { filter, contract, relations: [], operator, operands, exactCase: filter.exactCase, negation: undefined };
}
