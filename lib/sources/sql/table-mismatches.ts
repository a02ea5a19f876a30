import { DeclarationError } from '../../query/errors/errors';
import type { Contract, Field, FieldPath, Relation } from '../../query/fields/contract';
import { isSecret, nameOf } from '../../query/fields/field-path';
import type { Mismatch } from '../../query/source/source';
import { isNumeric } from '../../query/values/value-type';
import { relatedTable } from './related-table';
import { isMapped, isSpecial, storageOf, type Storage } from './storage';
import type { TableMapping } from './table-mapping';
import { columnFields } from './table-references';

/**
 * The fields and relations that a table lacks, for a DTO and the DTOs that it leads to.
 *
 * @param needsColumn which of the DTO's own fields must be in the table.
 */
export function tableMismatches(
  contract: Contract,
  table: TableMapping,
  needsColumn: (field: Field) => boolean = () => true,
  followed = new Set<Relation>(),
): Mismatch[] {
  const found: Mismatch[] = [];
  function attempt(name: string, certain: boolean, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof DeclarationError)) throw error;
      found.push({ message: `${contract.name}.${name} does not fit its source. ${error.message}`, certain });
    }
  }

  for (const field of [...contract.fields.values()].filter(needsColumn).flatMap((each) => columnFields(table, each))) {
    const certain = !isSecret(field) || contract.id.includes(field);
    // A field that is never sent may be meant for a listener, unless a row scope tests it.
    if (certain || (field.hidden && contract.rowScopes.length > 0))
      attempt(nameOf({ relations: [], field }), certain, () => checkType(field, storageOf(table, field)));
    if (certain && isMapped(table, field))
      attempt(nameOf({ relations: [], field }), false, () => checkTransformer(contract, table, field));
  }
  for (const relation of contract.relations.values()) {
    if (followed.has(relation) || !(relation.include || relation.filter || relation.search)) continue;
    followed.add(relation);
    attempt(relation.name, true, () =>
      found.push(...tableMismatches(relation.target, relatedTable(table, relation).table, undefined, followed)),
    );
  }
  return found;
}

function checkType({ type, array }: Field, storage: Storage): void {
  const { sqlType = '', column } = storage;
  const isText = !isNumeric(type) && type !== 'boolean' && type !== 'date' && type !== 'datetime';
  if (isText || array || column.transformer || !column.driver || !isSpecial(storage) || /^(money|bit)/.test(sqlType))
    return;
  throw new DeclarationError(
    column.name,
    `a column of the type ${sqlType} holds no ${type}`,
    "Use the type 'string' or 'json', or a transformer",
  );
}

/** Filters and sorts inside an array or JSON value see the stored value, without the transformer. */
function checkTransformer({ filters, sorts }: Contract, table: TableMapping, field: Field): void {
  const { column } = storageOf(table, field);
  if (!column.transformer) return;
  const isInside = ({ field: inner }: FieldPath) => inner.parent !== undefined && inner.from[0] === field.from[0];
  const looksInside =
    [...filters.values()].some(({ targets }) =>
      targets.some((path) => isInside(path) || (path.field === field && field.array)),
    ) || [...sorts.values()].some(({ asc }) => asc.some(isInside));
  if (looksInside && (field.array || field.type === 'json')) {
    const problem = 'filters and sorts look inside it as it is stored, without its transformer';
    throw new DeclarationError(column.name, problem, 'Remove them, unless it is stored as the same JSON');
  }
}
