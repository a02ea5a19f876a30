import { STATUS_CODES } from 'node:http';
import type { DeclaredResponse } from '../../responses/plan-returns';
import type { NamedSchemas } from '../schemas/named-schemas';
import { outputSchema } from '../schemas/output-schema';
import type { OperationPart } from './operation';

export function describeReturns(schemas: NamedSchemas, responses: readonly DeclaredResponse[]): OperationPart {
  return {
    answers: responses.map(({ contract, list, status, description, mode }) => {
      const item = contract && outputSchema(schemas, contract, mode);
      return {
        status,
        description: description ?? STATUS_CODES[status] ?? '',
        schema: list ? { type: 'array', items: item } : item,
      };
    }),
  };
}
