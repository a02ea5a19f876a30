import { DeclarationError } from '../../../query/errors/errors';

export function misuse(problem: string, fix: string): DeclarationError {
  return new DeclarationError('SharedQueryBuilder', problem, fix);
}
