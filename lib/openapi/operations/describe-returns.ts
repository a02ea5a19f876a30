import { STATUS_CODES } from 'node:http';
import { contractOf } from '../../contract/contract-of';
import { declaredResponses } from '../../responses/returns.decorator';
import type { Route } from '../../routes/route';
import type { NamedSchemas } from '../schemas/named-schemas';
import { outputSchema } from '../schemas/output-schema';
import type { OperationPart } from './operation';

export function describeReturns(schemas: NamedSchemas, route: Route): OperationPart {
  return {
    answers: declaredResponses(route).map(({ dto, list, status, description, mode }) => {
      const item = dto && outputSchema(schemas, contractOf(dto), mode);
      return {
        status,
        description: description ?? STATUS_CODES[status] ?? '',
        schema: list ? { type: 'array', items: item } : item,
      };
    }),
  };
}
