import { DeclarationError } from '../../query/errors/errors';
import type { Contract, Field, Relation } from '../../query/fields/contract';
import { isSecret, nameOf } from '../../query/fields/field-path';
import type { Mismatch } from '../../query/source/source';
import { relatedTable } from './related-table';
import { storageOf } from './storage';
import type { TableMapping } from './table-mapping';
import { columnFields } from './table-references';

/**
 * The fields and relations of a DTO, and of the DTOs that it leads to, that a table lacks.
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
      attempt(nameOf({ relations: [], field }), certain, () => storageOf(table, field));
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
