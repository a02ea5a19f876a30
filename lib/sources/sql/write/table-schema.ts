import { DeclarationError } from '../../../query/errors/errors';
import type { Contract, Field, Relation } from '../../../query/fields/contract';
import type { Join, Schema } from '../../../query/source/schema';
import type { ValueType } from '../../../query/values/value-type';
import { keyField, typeLike } from '../../key-field';
import { relatedTable } from '../related-table';
import { storageOf } from '../storage';
import type { TableMapping } from '../table-mapping';
import { fieldsIn, tableReferences } from '../table-references';

/** Whether the database or the ORM generates a field's values, if the ORM can tell. */
export type Generates = (table: TableMapping, field: Field) => boolean | undefined;

export function tableSchema(table: TableMapping, generates: Generates | undefined): Schema {
  return {
    softDeletes: table.softDelete !== undefined,
    references: (contract) => tableReferences(table, contract),
    join: (contract, relation) => tableJoin(table, contract, relation),
    related: (relation) => tableSchema(relatedTable(table, relation).table, generates),
    generates: (field) => generates?.(table, field),
  };
}

/** The DTO's field for a whole column, or else a hidden one. */
export function fieldForColumn(contract: Contract, table: TableMapping, column: string, type?: ValueType): Field {
  return declaredField(contract, table, column) ?? keyField(propertyOf(table, column), type);
}

export function propertyOf({ columns = {} }: TableMapping, column: string): string {
  const nameOf = (property: string, mapping = columns[property]!) =>
    typeof mapping === 'string' ? mapping : (mapping.name ?? property);
  return Object.keys(columns).findLast((property) => nameOf(property) === column) ?? column;
}

function declaredField(contract: Contract, table: TableMapping, column: string): Field | undefined {
  return fieldsIn(contract, table, [column]).find(
    (field) => !field.parent && storageOf(table, field).path.length === 0,
  );
}

const joins = new WeakMap<TableMapping, WeakMap<Relation, Join>>();

export function tableJoin(table: TableMapping, contract: Contract, relation: Relation): Join {
  const known = joins.get(table) ?? joins.set(table, new WeakMap()).get(table)!;
  return known.get(relation) ?? known.set(relation, findJoin(table, contract, relation)).get(relation)!;
}

function findJoin(table: TableMapping, contract: Contract, relation: Relation): Join {
  const { target } = relation;
  const { mapping, table: other } = relatedTable(table, relation);
  const [ownColumns, relatedColumns] = [Object.keys(mapping.on), Object.values((mapping.through ?? mapping).on)];
  const typeAt = (...place: Parameters<typeof declaredField>) =>
    mapping.through ? undefined : typeLike(declaredField(...place));
  const own = ownColumns.map((column, at) =>
    fieldForColumn(contract, table, column, typeAt(target, other, relatedColumns[at]!)),
  );
  const related = relatedColumns.map((column, at) =>
    fieldForColumn(target, other, column, typeAt(contract, table, ownColumns[at]!)),
  );
  if ((mapping.through as TableMapping | undefined)?.softDelete !== undefined) {
    const problem = 'its join model has a soft delete, so its links can only be read';
    throw new DeclarationError(
      `${contract.name}.${relation.name}`,
      problem,
      'Write the join model through a DTO of its own',
    );
  }
  if (mapping.through) return { holder: 'junction', own, related, required: [] };

  const covers = (fields: readonly Field[], { id }: Contract) => id.every((field) => fields.includes(field));
  const owning = relation.many
    ? false
    : (mapping.owning ?? (covers(own, contract) ? false : covers(related, target) || undefined));
  if (owning === undefined)
    throw new DeclarationError(
      `${contract.name}.${relation.name}`,
      'it is unclear which table holds its key',
      "Set owning in the source's relation",
    );
  const required = (owning ? own : related).filter(
    (field) => storageOf(owning ? table : other, field).column.nullable === false,
  );
  return { holder: owning ? 'own' : 'related', own, related, required };
}
