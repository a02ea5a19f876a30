import { STATUS_CODES } from 'node:http';
import { contractOf } from '../../contract/contract-of';
import type { Route } from '../../http/route';
import { declaredResponses } from '../../validation/responses/returns.decorator';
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
