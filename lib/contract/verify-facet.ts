import { DeclarationError } from '../query/errors/errors';
import type { Contract, Field, FieldPath, Filter } from '../query/fields/contract';
import { isSecret } from '../query/fields/field-path';
import { countedPath } from '../query/rows/facets';

/** Reports a filter whose values cannot be counted, or must not be listed. */
export function verifyFacet(contract: Contract, filter: Filter): void {
  const mistake = mistakeIn(filter);
  if (mistake) throw new DeclarationError(`${contract.name}.${filter.name}`, ...mistake);
}

function mistakeIn({ hidden, targets }: Filter): [problem: string, fix: string] | undefined {
  const [path, other] = targets;
  if (!path || other) return ['a facet counts the values of one field', 'Remove facet, or give the filter one field'];
  if (hidden) return ['a facet would reveal the values of a hidden filter', 'Remove facet or hidden'];
  const { type, array } = countedPath(path).field;
  if (array || ['json', 'byte', 'binary'].includes(type))
    return [`a facet cannot count ${array ? 'an array' : `the type ${type}`}`, 'Remove facet'];
  // Instants that differ in their microseconds would be sent as the same value, several times.
  if (type === 'datetime')
    return ['a facet cannot count datetimes', 'Put it on a date, or on a computed year or month'];
  if (isSecret(path.field)) return ['a facet would reveal a field that is never sent', 'Remove facet'];
  if (isTransformed(path))
    return [
      'a facet would show the stored values, which a @Transform changes in responses',
      'Remove facet, or put it on a computed field that has the values as they are sent',
    ];
  return undefined;
}

function isTransformed({ relations, field }: FieldPath): boolean {
  const changes = ({ outputTransform, parent, derivation }: Field): boolean =>
    outputTransform !== undefined ||
    (parent !== undefined && changes(parent)) ||
    (derivation?.kind === 'related' && isTransformed(derivation));
  return relations.some(({ outputTransform }) => outputTransform) || changes(field);
}
