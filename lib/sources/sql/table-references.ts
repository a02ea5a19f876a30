import { DeclarationError } from '../../query/errors/errors';
import type { Contract, Field, Relation } from '../../query/fields/contract';
import { hasColumn } from '../../query/fields/derived-fields';
import type { Reference } from '../../query/source/schema';
import { unknownReferences } from '../references';
import { relatedTable } from './related-table';
import { isEmbedded, isMapped, storageOf } from './storage';
import type { TableMapping } from './table-mapping';

const known = new WeakMap<TableMapping, WeakMap<Contract, readonly Reference[]>>();

/** Stands in for the DTO of a related table that the app's DTO does not mention. */
const UNSCOPED = { name: 'The related table', rowScopes: [] } as Partial<Contract> as Contract;

/** The to-one relations whose columns a DTO has fields for. */
export function tableReferences(table: TableMapping, contract: Contract): readonly Reference[] {
  const byContract = known.get(table) ?? known.set(table, new WeakMap()).get(table)!;
  if (!byContract.has(contract)) byContract.set(contract, findReferences(table, contract));
  return byContract.get(contract)!;
}

function findReferences(table: TableMapping, contract: Contract): Reference[] {
  const declared = [...contract.relations.values()];
  const isKnown = ({ from }: Relation) => Object.hasOwn(table.relations ?? {}, from);
  const undeclared = Object.entries(table.relations ?? {})
    .filter(([name, { many, through }]) => !many && !through && !declared.some(({ from }) => from === name))
    .map(([name]) => ({ name, from: name, many: false, target: UNSCOPED }) as Relation)
    .filter((relation) => canFollow(table, relation));

  const references = [...declared.filter((relation) => !relation.many && isKnown(relation)), ...undeclared].flatMap(
    (relation): Reference | [] => {
      const { target } = relation;
      const { mapping, table: related } = relatedTable(table, relation);
      const fields = fieldsIn(contract, table, Object.keys(mapping.on));
      if (mapping.owning === false || fields.length === 0) return [];
      const pointsAtId = () => {
        if (contract.id.every((id) => fields.includes(id))) return false;
        return (
          target === UNSCOPED ||
          target.id.every((id) => fieldsIn(target, related, Object.values(mapping.on)).includes(id))
        );
      };
      return {
        relation,
        fields,
        certain: mapping.owning ?? pointsAtId(),
        isRestricted: target.rowScopes.length > 0 || related.softDelete !== undefined || related.where !== undefined,
        ...(target === UNSCOPED && { unknownTo: 'dto' }),
      };
    },
  );
  return [...references, ...unknownReferences(contract, isKnown, references, () => true)];
}

/** An ORM may have relations that we do not support. That is an error only for a DTO that declares one. */
function canFollow(table: TableMapping, relation: Relation): boolean {
  try {
    return Boolean(relatedTable(table, relation));
  } catch (error) {
    if (error instanceof DeclarationError) return false;
    throw error;
  }
}

/** The fields that are stored in the given columns. */
export function fieldsIn(contract: Contract, table: TableMapping, columns: readonly string[]): Field[] {
  return [...contract.fields.values()]
    .flatMap((field) => columnFields(table, field))
    .filter(
      (field) => hasColumn(field) && isMapped(table, field) && columns.includes(storageOf(table, field).column.name),
    );
}

/** A field itself, or the fields that an embedded one is spread over. */
export function columnFields(table: TableMapping, field: Field): Field[] {
  return isEmbedded(table, field)
    ? [...field.children.values()].flatMap((child) => columnFields(table, child))
    : [field];
}
