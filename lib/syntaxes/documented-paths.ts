import type { Contract, Filter, Mode, Relation } from '../query/fields/contract';
import { facetFilters, findFacet, offersFacets, type AskedFacet } from '../query/rows/facets';
import { sentFields } from '../query/rows/selection';

/** A DTO and the DTOs that are one relation away, each with the prefix of its paths. Documents list no deeper. */
function nearby(
  contract: Contract,
  open: (relation: Relation) => boolean,
): { prefix: string; contract: Contract; relation?: Relation }[] {
  const relations = [...contract.relations.values()].filter(open);
  return [
    { prefix: '', contract },
    ...relations.map((relation) => ({ prefix: `${relation.name}.`, contract: relation.target, relation })),
  ];
}

/** The filters to document, by their dotted paths. */
export function documentedFilters(root: Contract): { path: string; filter: Filter; relation?: Relation | undefined }[] {
  return nearby(root, ({ filter }) => filter).flatMap(({ prefix, contract, relation }) =>
    [...contract.filters.values()]
      .filter(({ hidden, apply }) => !hidden && !(apply && relation))
      .map((filter) => ({ path: prefix + filter.name, filter, relation })),
  );
}

export function documentedFacets(root: Contract): AskedFacet[] {
  return nearby(root, offersFacets).flatMap(({ prefix, contract }) =>
    facetFilters(contract).flatMap(({ name }) => findFacet(root, prefix + name) ?? []),
  );
}

export function documentedSorts(root: Contract): string[] {
  return nearby(root, ({ filter, many }) => filter && !many).flatMap(({ prefix, contract }) =>
    [...contract.sorts.keys()].map((name) => prefix + name),
  );
}

export function documentedFields(root: Contract, mode: Mode): string[] {
  return nearby(root, ({ include }) => include !== false).flatMap(({ prefix, contract }) =>
    sentFields(contract, prefix ? 'list' : mode).map(({ name }) => prefix + name),
  );
}

export function documentedRefinements(root: Contract): { path: string; relation: Relation }[] {
  return nearby(root, ({ include }) => include !== false).flatMap(({ prefix, contract }) =>
    [...contract.relations.values()]
      .filter(({ include, refine }) => include && refine)
      .map((relation) => ({ path: prefix + relation.name, relation })),
  );
}

export function documentedIncludes(root: Contract): string[] {
  return nearby(root, ({ include }) => include !== false).flatMap(({ prefix, contract }) =>
    [...contract.relations.values()].filter(({ include }) => include).map(({ name }) => prefix + name),
  );
}
