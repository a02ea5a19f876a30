import { mayRead, SERVER, type Reader } from '../access/field-rules';
import { and, conjunctsOf, type Condition } from '../conditions/condition';
import type { FilterUse } from '../conditions/filter-condition';
import { mergeRelations } from '../conditions/merge-relations';
import { DeclarationError } from '../errors/errors';
import type { Contract, FieldPath, Filter, Relation } from '../fields/contract';
import { listsRelated, storedPath } from '../fields/derived-fields';
import { followRelations, nameOf } from '../fields/field-path';
import { mayFollow } from './selection';

/** One count for a source to make: how many rows have each value of a field. */
export interface Facet {
  readonly name: string;
  /**
   * The field to count. Behind a to-many relation, a row counts once for each distinct value, and not at all if it has
   * none.
   */
  readonly path: FieldPath;
  /** Everything that a row must pass to be counted, with the row scope. */
  readonly condition: Condition;
  /** The most values to return. */
  readonly limit: number;
}

/** A value of a facet's field, and the number of rows that have it. */
export interface FacetValue {
  readonly value: unknown;
  readonly count: number;
}

/** The values of each facet by its name, most frequent first. */
export type Facets = Readonly<Record<string, readonly FacetValue[]>>;

/** A facet that the client or code has asked for. */
export interface AskedFacet {
  readonly name: string;
  /** The field of its filter. */
  readonly path: FieldPath;
  /** The parameter that asked for it, unless code did. */
  readonly parameter?: string;
}

/** The client's filters and search, as one condition and as the parts that it ANDs. */
export interface ClientCondition {
  readonly whole: Condition;
  /** A part has a `use` if it is one plain filter. */
  readonly parts: readonly { readonly condition: Condition; readonly use?: FilterUse | undefined }[];
}

/** Whether facets may go through a relation. They reveal its stored values, so clients must be allowed to see those. */
export function offersFacets(relation: Relation): boolean {
  return relation.filter && relation.include !== false && !relation.outputTransform;
}

/** Whether a DTO, or any that clients can reach from it, has a facet. */
export function hasFacets(root: Contract): boolean {
  const reached = new Set([root]);
  for (const contract of reached) {
    if (facetFilters(contract).length > 0) return true;
    for (const relation of contract.relations.values()) if (offersFacets(relation)) reached.add(relation.target);
  }
  return false;
}

export function facetFilters({ filters }: Contract): Filter[] {
  return [...filters.values()].filter(({ facet }) => facet);
}

/** The facet of a name such as `topic.name`. */
export function findFacet(root: Contract, name: string): AskedFacet | undefined {
  const { relations, contract, rest } = followRelations(root, name);
  // A filter may have the name of a relation.
  const last = rest === '' ? relations.pop() : undefined;
  const filter = last ? (relations.at(-1)?.target ?? root).filters.get(last.name) : contract.filters.get(rest);
  if (!filter?.facet || !relations.every(offersFacets)) return undefined;
  return { name, path: behind(relations, filter.targets[0]!) };
}

/** Like `findFacet`, for a name that code gives. It throws if there is no such facet. */
export function namedFacet(contract: Contract, name: string): AskedFacet {
  const facet = findFacet(contract, name);
  if (facet) return facet;
  const fix = 'Declare it with @ApiFilter({ facet: true }), behind relations that clients can filter and include';
  throw new DeclarationError(`${contract.name}.${name}`, 'there is no such facet', fix);
}

export function readableFacets(facets: readonly AskedFacet[], reader: Reader): readonly AskedFacet[] {
  if (reader === SERVER) return facets;
  return facets.filter(
    ({ path }) => mayRead(path.field, reader) && path.relations.every((relation) => mayFollow(relation, reader)),
  );
}

/** The field whose values are counted. A list of related values is counted by its items. */
export function countedPath(path: FieldPath): FieldPath {
  return listsRelated(path.field) ? storedPath(path) : path;
}

/** The client's condition without its plain filters on one field. */
export function withoutFiltersOn(path: FieldPath, { whole, parts }: ClientCondition): Condition {
  const name = nameOf(storedPath(path));
  const isOwn = ({ relations, filter: { targets } }: FilterUse) =>
    targets.length === 1 && nameOf(storedPath(behind(relations, targets[0]!))) === name;
  const kept = parts.filter(({ use }) => !use || !isOwn(use));
  return kept.length === parts.length ? whole : mergeRelations(and(kept.map(({ condition }) => condition)));
}

/**
 * The condition for counting one facet. It drops the client's filters on that field, and keeps all that code has added.
 */
export function facetCondition(path: FieldPath, condition: Condition, client: ClientCondition): Condition {
  const others = [...conjunctsOf(condition)];
  for (const conjunct of conjunctsOf(client.whole)) {
    const at = others.indexOf(conjunct);
    if (at >= 0) others.splice(at, 1);
  }
  return and([...others, withoutFiltersOn(path, client)]);
}

function behind(relations: readonly Relation[], path: FieldPath): FieldPath {
  return { relations: [...relations, ...path.relations], field: path.field };
}
