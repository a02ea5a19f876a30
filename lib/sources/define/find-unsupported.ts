import { DeclarationError } from '../../query/errors/errors';
import type { Contract, Field, FieldPath } from '../../query/fields/contract';
import { nameOf } from '../../query/fields/field-path';
import { defaultOrder } from '../../query/paging/order';
import { facetFilters } from '../../query/rows/facets';
import { sentFields } from '../../query/rows/selection';
import type { RouteNeeds } from '../../query/source/route-needs';
import type { Mismatch } from '../../query/source/source';
import { descriptions, everyFeature, type SourceFeature } from './features';
import { lacks } from './lacks';
import type { SourceDefinition } from './source-definition';

/** A part of a DTO or of a resource's options, and a feature that it needs. */
type Need = readonly [part: string, feature: SourceFeature];

/**
 * What a route needs but a definition lacks. It stops the boot if every request would fail, and is a warning otherwise.
 */
export function findUnsupported<Session, Handle>(
  definition: SourceDefinition<Session, Handle>,
  route: RouteNeeds,
): Mismatch[] {
  const { name, supports, schema } = definition;
  if (supports === everyFeature) return [];
  const { contract, use, lists, isOverridden } = route;
  const isUnmet = ([, feature]: Need) => !supports.includes(feature);
  const errorFor = ([part, feature]: Need) =>
    new DeclarationError(
      contract.name,
      `${part} needs ${descriptions[feature]}, which ${name} does not support`,
      `Do without it, or use a source that supports '${feature}'`,
    );
  const references = use === 'read' ? [] : (schema?.references(contract) ?? []);
  const referring = references.map(({ relation }): Need => [`a write of the key of ${relation.name}`, 'relations']);

  const stops = (isOverridden ? [] : alwaysNeeded(route).filter(isUnmet)).map(errorFor);
  const warnings = (isOverridden ? [] : [...offered(route), ...referring].filter(isUnmet)).map(errorFor);
  if (route.requireParent && !definition.readRelated)
    stops.push(lacks(definition, 'readRelated', `look for the parent of ${contract.name}, as requireParent asks`));
  if (lists && !isOverridden && !definition.facets && facetFilters(contract).length > 0)
    warnings.push(lacks(definition, 'facets', `count the facets of ${contract.name}`));
  return [
    ...stops.map((error) => ({ message: error.message, certain: true, error })),
    ...warnings.map(({ message }) => ({ message, certain: false })),
  ];
}

function alwaysNeeded({ contract, mode, use, cursors, withDeleted }: RouteNeeds): Need[] {
  const needs = [...sentFields(contract, mode).flatMap(fieldNeeds), ...defaultOrder(contract).keys.flatMap(pathNeeds)];
  if (cursors) needs.push(['an export or a list by cursor', 'cursors']);
  if (withDeleted) needs.push(['the option deleted', 'withDeleted']);
  for (const { name, include, write } of contract.relations.values()) {
    if (include === 'always') needs.push([name, 'includes']);
    if (write && use !== 'read') needs.push([name, 'relationWrites']);
  }
  return needs;
}

/** What the DTO declares for clients to ask for. */
function offered({ contract, lists }: RouteNeeds): Need[] {
  const needs = lists ? listNeeds(contract) : [];
  for (const { name, include, filter, refine, target } of contract.relations.values()) {
    if (include === true) needs.push([`including ${name}`, 'includes']);
    if (include && refine) needs.push([`refining ${name}`, 'refinedIncludes']);
    if (lists && filter) needs.push([`filtering by ${name}`, 'relations']);
    if ((include || filter) && target.rowScopes.length > 0) needs.push([`the scope of ${name}`, 'relatedScopes']);
  }
  return needs;
}

function listNeeds({ searchable, searchedWithoutAccents, filters, sorts }: Contract): Need[] {
  const needs = [...sorts.values()].flatMap(({ asc }) => asc.flatMap(pathNeeds));
  if (searchable.length > 0) needs.push(['@Searchable', 'text']);
  if (searchedWithoutAccents.length > 0) needs.push(['@Searchable', 'accents']);
  for (const { name, hidden, ignoresAccents, targets } of filters.values()) {
    if (hidden) continue;
    if (ignoresAccents) needs.push([`the filter ${name}`, 'accents']);
    if (targets.some(({ field }) => field.array && !field.derivation)) needs.push([`the filter ${name}`, 'arrays']);
    needs.push(...targets.flatMap(pathNeeds));
  }
  return needs;
}

function pathNeeds(path: FieldPath): Need[] {
  const needs = fieldNeeds(path.field);
  if (path.relations.length > 0) needs.push([nameOf(path), 'relations']);
  if (path.field.from.length > 1 && !path.field.derivation) needs.push([nameOf(path), 'nestedFields']);
  return needs;
}

function fieldNeeds({ name, computed, derivation }: Field): Need[] {
  if (computed || derivation?.kind === 'computed') return [[name, 'sql']];
  if (!derivation || derivation.kind === 'virtual') return [];
  return [
    [name, 'derivedFields'],
    [name, 'relations'],
  ];
}
