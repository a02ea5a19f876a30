import { StreamableFile } from '@nestjs/common';
import { contractOf } from '../contract/contract-of';
import { DeclarationError } from '../query/errors/errors';
import { Page } from '../query/paging/page';
import { project } from '../query/rows/project';
import type { DeclaredResponse } from './returns.decorator';

/** Builds the function that copies what a declared response may send. */
export function planResponse({ dto, list, mode }: DeclaredResponse, where: string): (result: unknown) => unknown {
  const contract = dto && contractOf(dto);
  if (contract?.fields.size === 0) {
    const problem = `@Returns names ${contract.name}, which has no fields`;
    throw new DeclarationError(where, problem, 'Put @ApiField() on the properties that may be sent');
  }

  const unclear = [...(contract?.fields.values() ?? [])].find(({ declared }) => !declared);
  if (unclear) {
    const problem = `${where} returns it, but it has only class-validator's decorators`;
    throw new DeclarationError(
      `${contract!.name}.${unclear.name}`,
      problem,
      'Add @ApiField() to send it, or @ApiField({ writeOnly: true })',
    );
  }

  return (result) => {
    if (isSentAsItIs(result)) return result;
    if (!contract) return undefined;
    if (Array.isArray(result) !== list) {
      const problem = `the handler returned ${list ? 'no' : 'an'} array`;
      throw new DeclarationError(where, problem, `Declare @Returns(${list ? contract.name : `[${contract.name}]`})`);
    }
    const shape = (item: unknown) => (typeof item === 'object' && item !== null ? project(contract, item, mode) : item);
    return list ? (result as unknown[]).map(shape) : shape(result);
  };
}

/** A Page has been shaped by its own DTO. */
function isSentAsItIs(result: unknown): boolean {
  if (typeof result !== 'object' || result === null) return true;
  return (
    result instanceof StreamableFile ||
    result instanceof Page ||
    ArrayBuffer.isView(result) ||
    Symbol.asyncIterator in result
  );
}
