import { DeclarationError, RequestError } from '../errors/errors';
import type { Contract, Relation } from '../fields/contract';
import { Invalid } from '../values/invalid';
import type { Refinement } from './selection';

/** The error for a refined include whose rows the app's own code has loaded, and so were not refined. */
export function unrefinedError(contract: Contract, relation: Relation, { parameter }: Refinement): Error {
  if (parameter)
    return RequestError.invalid(new Invalid('not_supported', 'is not supported on this route').at(parameter));
  return new DeclarationError(
    `${contract.name}.${relation.name}`,
    'only a source can refine its rows',
    'Choose the children yourself and remove refine(), or use a source',
  );
}
