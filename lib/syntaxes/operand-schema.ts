import { operandShape, takesFieldValue, type OperatorRegistry } from '../query/conditions/operators';
import type { Filter } from '../query/fields/contract';
import { withConstraints } from './constraint-keywords';
import type { Schema } from './syntax';
import { valueSchema } from './value-schema';

/** The OpenAPI schema of one value of a filter's operator. */
export function operandSchema(filter: Filter, operator: string, custom: OperatorRegistry): Schema {
  const { shape, rules } = filter;
  const schema = valueSchema(operandShape(operator, shape, custom));
  return rules && takesFieldValue(operator) ? withConstraints(schema, rules.constraints) : schema;
}
