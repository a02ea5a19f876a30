import { allowedOperators, takesList } from '../query/conditions/operators';
import { permits } from './check/permits';
import { documentedFilters } from './documented-paths';
import { operandSchema } from './operand-schema';
import type { ListDefinition, ParameterDescription, Schema } from './syntax';
import type { FieldTerm } from './terms';

/** What one of a format's operators means. Spread it into a `FieldTerm`. */
export type Meaning = Pick<FieldTerm, 'operator' | 'orFirst' | 'negation' | 'exactCase'>;

/** One operator of one filter, to be documented. */
export interface OfferedFilter {
  /** The filter's name, after any relation, joined by a dot. */
  readonly path: string;
  /** The format's name for the operator. */
  readonly word: string;
  /** The schema of the value: an array if the operator takes a list. */
  readonly schema: Schema;
}

/**
 * Builds the OpenAPI parameters of a list's filters: one for each filter and each of the format's operators that it
 * allows. As in the native syntax, a filter behind a relation is documented with its first operator only.
 *
 * @example
 * ```ts
 * describeFilters(list, { min: { operator: 'gte' } }, ({ path, word, schema }) => ({
 *   name: `${path}:${word}`,
 *   schema,
 * }));
 * ```
 */
export function describeFilters(
  { contract, settings }: ListDefinition,
  meanings: Readonly<Record<string, Meaning>>,
  spell: (offered: OfferedFilter) => ParameterDescription,
): ParameterDescription[] {
  const parameters = documentedFilters(contract).flatMap(({ path, filter, relation }) => {
    const allowed = allowedOperators(filter, settings.operators);
    const usable = Object.entries(meanings).flatMap(([word, { operator = allowed[0]!, orFirst, negation }]) => {
      if (filter.apply && negation) return [];
      if (permits(allowed, operator, negation)) return { word, operator };
      return orFirst ? { word, operator: allowed[0]! } : [];
    });
    return usable.slice(0, relation ? 1 : undefined).map(({ word, operator }) => {
      const items = operandSchema(filter, operator, settings.operators);
      const schema = takesList(operator, settings.operators)
        ? { type: 'array', items, ...(operator === 'between' && { minItems: 2, maxItems: 2 }) }
        : items;
      return { description: filter.description, ...spell({ path, word, schema }) };
    });
  });
  // An alias such as `age_gte` may be spelled like another filter's operator.
  return [...new Map(parameters.map((parameter) => [parameter.name, parameter])).values()];
}
