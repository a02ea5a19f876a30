import { DeclarationError } from '../../query/errors/errors';

/** The error for code that asks a source for what its definition leaves out. */
export function lacks({ name }: { readonly name: string }, member: string, ability: string): DeclarationError {
  return new DeclarationError(name, `it cannot ${ability}`, `Give its definition ${member}, or do without`);
}
