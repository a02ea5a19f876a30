import type { Contract, Field } from '../../../query/fields/contract';
import type { Reference } from '../../write/store';
import { isEmbedded, isMapped, storageOf } from '../storage';
import type { TableMapping } from '../table-mapping';
import type { TableRef } from '../table-ref';

/** The DTO's to-one relations whose columns it can write. */
export function tableReferences(ref: TableRef): Reference[] {
  const { contract } = ref.statement.query.state;
  return [...contract.relations.values()].flatMap((relation) => {
    if (relation.many || !ref.table.relations?.[relation.from]) return [];
    const { mapping, table } = ref.relation(relation);
    const fields = fieldsIn(contract, ref.table, Object.keys(mapping.on));
    if (mapping.owning === false || fields.length === 0) return [];
    const pointsAtId = () => {
      const theirs = fieldsIn(relation.target, table, Object.values(mapping.on));
      return relation.target.id.every((id) => theirs.includes(id)) && !contract.id.every((id) => fields.includes(id));
    };
    return { relation, fields, certain: mapping.owning ?? pointsAtId() };
  });
}

/** The fields that are kept in some columns. */
export function fieldsIn(contract: Contract, table: TableMapping, columns: readonly string[]): Field[] {
  return [...contract.fields.values()]
    .flatMap((field) => columnFields(table, field))
    .filter(
      (field) => !field.computed && isMapped(table, field) && columns.includes(storageOf(table, field).column.name),
    );
}

/** A field itself, or the fields that an embedded one is spread over. */
export function columnFields(table: TableMapping, field: Field): Field[] {
  return isEmbedded(table, field)
    ? [...field.children.values()].flatMap((child) => columnFields(table, child))
    : [field];
}
