import { DeclarationError } from '../query/errors/errors';
import type { Filter } from '../query/fields/contract';

/** Reads the option `accents` of a filter or a search over values of some shape. */
export function ignoresAccents(where: string, accents: string | undefined, { type, array }: Filter['shape']): boolean {
  if (accents === undefined) return false;
  if (accents !== 'ignore')
    throw new DeclarationError(where, `"${accents}" is no way to treat accents`, "Use 'ignore', or remove accents");
  if (array || type !== 'string')
    throw new DeclarationError(where, 'accents can only be ignored in a single string', 'Remove accents');
  return true;
}
