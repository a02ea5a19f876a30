import { DeclarationError } from '../query/errors/errors';
import type { Class, Contract, Field, Ownership } from '../query/fields/contract';
import { findField } from '../query/fields/field-path';
import { buildField, fieldOptions } from './build-field';
import { buildFilters } from './build-filters';
import { buildRelation } from './build-relation';
import { buildSorts } from './build-sorts';
import { classDeclarations, ofKind, type RecordedDeclaration } from './declarations';
import { ignoresAccents } from './ignores-accents';
import { withLazy } from './lazy';
import { paginationOfClasses } from './merge-pagination';
import { nestedFields } from './nested-fields';
import { propertiesOf, type Property } from './properties';

const contracts = new WeakMap<Class, Contract>();

/** Reads a DTO's decorators, once. `listContractOf` also checks all that a list needs. */
export function contractOf(dto: Class): Contract {
  if (typeof dto !== 'function') {
    throw new DeclarationError(
      String(dto),
      'a DTO must be a class',
      'If it is one, a circular import has left it undefined here',
    );
  }
  let contract = contracts.get(dto);
  if (!contract) contracts.set(dto, (contract = compile(dto)));
  return contract;
}

function compile(dto: Class): Contract {
  const { properties, origins } = propertiesOf(dto);
  const onClass = classDeclarations(origins);
  const isRelation = (property: Property) => ofKind(property.declarations, 'relation').length > 0;
  const plain = properties.filter((property) => !isRelation(property));
  const fields = new Map(plain.map((property) => [property.name, buildField(property, contractOf)]));

  const marked = plain.filter((property) => fieldOptions(property).id);
  const id =
    marked.length > 0
      ? marked
      : plain.filter((property) => property.name === 'id' && fieldOptions(property).id !== false);

  const known = {
    dto,
    name: dto.name,
    fields,
    relations: new Map(
      properties.filter(isRelation).map((property) => [property.name, buildRelation(property, contractOf)]),
    ),
    id: id.map(({ name }) => fields.get(name)!),
    rowScopes: ofKind(onClass, 'scope').flatMap(({ scope, on }) => (on ? [] : scope)),
    writeScopes: ofKind(onClass, 'scope').flatMap(({ scope, on }) => (on ? { scope, on } : [])),
    pagination: paginationOfClasses(origins),
  };
  // These follow relations, whose contracts may be under construction now.
  const contract: Contract = withLazy(known, {
    filters: () => buildFilters(contract, properties, onClass),
    sorts: () => buildSorts(contract, properties, onClass),
    searchable: () => searchableFields(contract, properties),
    searchedWithoutAccents: () => searchedWithoutAccents(contract, properties),
    ownership: () => ownershipOf(contract, onClass),
  });
  return contract;
}

function searchableFields(contract: Contract, properties: readonly Property[]): Field[] {
  const marked = nestedFields(contract, properties).filter(
    ({ declarations }) => ofKind(declarations, 'search').length > 0,
  );
  return marked.map(({ field }) => {
    if (!field.array && ['string', 'enum', 'uuid', 'integer', 'bigint'].includes(field.type)) return field;
    throw new DeclarationError(
      `${contract.name}.${field.name}`,
      'its type cannot be searched as text',
      'Use @Searchable on strings, enums, UUIDs and integers',
    );
  });
}

function searchedWithoutAccents(contract: Contract, properties: readonly Property[]): Field[] {
  return nestedFields(contract, properties).flatMap(({ field, declarations }) => {
    const accents = ofKind(declarations, 'search').at(-1)?.options.accents;
    return ignoresAccents(`${contract.name}.${field.name}`, accents, field) ? field : [];
  });
}

function ownershipOf(contract: Contract, onClass: readonly RecordedDeclaration[]): Ownership | undefined {
  const declared = ofKind(onClass, 'owner').at(-1);
  if (!declared) return undefined;
  const path = findField(contract, declared.field);
  if (!path)
    throw new DeclarationError(
      `${contract.name}.${declared.field}`,
      '@OwnedBy names no such field',
      'Declare it with @ApiField, as hidden if need be',
    );
  const { owner = (identity) => identity.id, names } = declared.options;
  return {
    path,
    owner: ({ identity }) => identity && owner(identity),
    names: { mine: 'mine', others: 'others', all: 'all', ...names },
  };
}
