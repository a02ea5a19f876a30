import { contractOf } from '../contract/contract-of';
import { sendsEvents } from '../platform/nest/metadata';
import type { ConditionSettings } from '../query/conditions/read-where';
import { DeclarationError } from '../query/errors/errors';
import type { Class, Contract, Mode } from '../query/fields/contract';
import { isSecret } from '../query/fields/field-path';
import type { Route } from '../routes/route';
import { declaredStatus, defaultStatus } from '../routes/route-status';
import { returnsDeclarations } from './returns.decorator';

/** One `@Returns`. */
export interface DeclaredResponse {
  /** Absent for a response without a body. */
  readonly contract: Contract | undefined;
  readonly list: boolean;
  readonly status: number;
  readonly description: string | undefined;
  readonly mode: Mode;
}

export interface ReturnsPlan {
  /** From the top decorator down. */
  readonly responses: readonly DeclaredResponse[];
  /** The one whose status the route has. */
  readonly success: DeclaredResponse | undefined;
  readonly sendsEvents: boolean;
  /** For the row scopes of related DTOs. */
  readonly settings: ConditionSettings;
}

/**
 * Returns `undefined` for a route without a `@Returns`.
 * @param usualStatus the route's status if nothing states one.
 */
export function planReturns(
  route: Route,
  settings: ConditionSettings,
  usualStatus = defaultStatus(route),
): ReturnsPlan | undefined {
  const { handler, label } = route;
  const chosen = declaredStatus(handler);
  const responses = returnsDeclarations
    .of(route)
    .handler.map(
      ({
        dto,
        list,
        status = chosen ?? usualStatus,
        description,
        mode = list ? 'list' : 'view',
      }): DeclaredResponse => ({
        contract: dto && returnedContract(dto, label),
        list,
        status,
        description,
        mode,
      }),
    );
  if (responses.length === 0) return undefined;
  if (new Set(responses.map(({ status }) => status)).size < responses.length)
    throw new DeclarationError(label, 'two @Returns have one status', 'Give each its own `status`');

  const success = responses.find(({ status }) => status === chosen) ?? responses.find(({ status }) => status < 400);
  if (success && chosen !== undefined && chosen !== success.status) {
    const problem = `@HttpCode(${chosen}) has no @Returns of that status`;
    throw new DeclarationError(label, problem, 'Make them agree, or remove @HttpCode');
  }
  return { responses, success, sendsEvents: sendsEvents(handler), settings };
}

/** The `@Returns` that applies to a response of some status. */
export function responseFor({ responses, success }: ReturnsPlan, status: number): DeclaredResponse | undefined {
  return responses.find((response) => response.status === status) ?? success;
}

function returnedContract(dto: Class, where: string): Contract {
  const contract = contractOf(dto);
  if (contract.fields.size === 0) {
    const problem = `@Returns names ${contract.name}, which has no fields`;
    throw new DeclarationError(where, problem, 'Put @ApiField() on the properties that may be sent');
  }
  const unclear = [...contract.fields.values()].find((field) => !field.declared && !isSecret(field));
  if (unclear) {
    throw new DeclarationError(
      `${contract.name}.${unclear.name}`,
      `${where} returns it, but it has only class-validator's decorators`,
      'Add @ApiField() to send it, or @ApiField({ writeOnly: true })',
    );
  }
  return contract;
}
