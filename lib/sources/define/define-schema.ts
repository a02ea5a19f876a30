import { DeclarationError } from '../../query/errors/errors';
import type { Contract, Field, Relation } from '../../query/fields/contract';
import { hasColumn } from '../../query/fields/derived-fields';
import type { Join, Reference, Schema } from '../../query/source/schema';
import type { ValueType } from '../../query/values/value-type';
import { keyField, typeLike } from '../key-field';
import { unknownReferences } from '../references';

/** Describes one table for `defineSchema()`. All names are the store's own, as in a field's `from`. */
export interface TableDescription {
  /** The columns, by name. List only generated ids, and keys that a DTO may have no field for. */
  readonly columns?: Readonly<Record<string, ColumnDescription>>;
  /** The relations, by name. */
  readonly relations?: Readonly<Record<string, RelationDescription>>;
  /** The column that a delete sets. @default a delete removes the row */
  readonly softDelete?: string;
}

/** Describes one column for `defineSchema()`. */
export interface ColumnDescription {
  /** The type of the column's values. */
  readonly type: ValueType;
  /** Whether the column allows NULL. @default true */
  readonly nullable?: boolean;
  /**
   * Whether the store generates the column's values. @default true for a single-column id that is a number or a UUID
   */
  readonly generated?: boolean;
}

/** Describes one relation for `defineSchema()`. */
export interface RelationDescription {
  /** The related table's name. */
  readonly table: string;
  /** Which side holds the key: this table's row, the related row, or a table between the two. */
  readonly holder: Join['holder'];
  /** Maps this table's columns to the related table's: `{ shelterId: 'id' }`. A junction needs none. */
  readonly on?: Readonly<Record<string, string>>;
}

export type SchemaTables = Readonly<Record<string, TableDescription>>;

/**
 * Makes the `schema` of a source's definition, from a description of its table and of those that it leads to.
 *
 * @example
 * ```ts
 * const relations = { shelter: { table: 'shelter', holder: 'own', on: { shelterId: 'id' } } } as const;
 * defineSchema({ animal: { relations }, shelter: { softDelete: 'closedAt' } }, 'animal');
 * ```
 */
export function defineSchema(tables: SchemaTables, name: string): Schema {
  const { columns = {}, relations = {}, softDelete } = tableNamed(tables, name);
  const isKnown = ({ from }: Relation) => Object.hasOwn(relations, from);

  function describe(relation: Relation): RelationDescription {
    if (isKnown(relation)) return relations[relation.from]!;
    const problem = `the schema of ${name} has no relation "${relation.from}"`;
    throw new DeclarationError(relation.name, problem, 'Add it to the table in defineSchema');
  }

  function join(contract: Contract, relation: Relation): Join {
    const { table, holder, on = {} } = describe(relation);
    const fail = (problem: string, fix: string) => new DeclarationError(`${name}.${relation.from}`, problem, fix);
    if (holder !== 'junction' && Object.keys(on).length === 0)
      throw fail('it does not say which columns pair up', 'Give the relation on');
    if (holder === 'own' && relation.many)
      throw fail(`its own key leads to one row, but ${contract.name} expects many`, 'Correct holder, or the DTO');
    const { columns: theirColumns = {} } = tableNamed(tables, table);
    const pairs = Object.entries(on).map(([ours, theirs]): [Field, Field] => {
      const [near, far] = [fieldAt(contract, ours), fieldAt(relation.target, theirs)];
      const type = typeLike(near ?? far) ?? (columns[ours] ?? theirColumns[theirs])?.type;
      if (!type) throw fail(`no DTO tells the type of ${ours}`, 'List it among the columns');
      return [near ?? keyField(ours, type), far ?? keyField(theirs, type)];
    });
    const [own, related] = [pairs.map(([near]) => near), pairs.map(([, far]) => far)];
    const [held, heldColumns] = holder === 'own' ? [own, columns] : [holder === 'related' ? related : [], theirColumns];
    return { holder, own, related, required: held.filter((field) => heldColumns[columnOf(field)]?.nullable === false) };
  }

  function references(contract: Contract): Reference[] {
    const known = [...contract.relations.values()].filter(isKnown).flatMap((relation): Reference | [] => {
      const { table, holder, on = {} } = describe(relation);
      const fields = Object.keys(on).flatMap((column) => fieldAt(contract, column) ?? []);
      if (holder !== 'own' || fields.length === 0) return [];
      const isRestricted = relation.target.rowScopes.length > 0 || tableNamed(tables, table).softDelete !== undefined;
      return { relation, fields, certain: true, isRestricted };
    });
    return [...known, ...unknownReferences(contract, isKnown, known, () => true)];
  }

  return {
    softDeletes: softDelete !== undefined,
    references,
    join,
    related: (relation) => defineSchema(tables, describe(relation).table),
    generates: (field) => columns[columnOf(field)]?.generated,
  };
}

function tableNamed(tables: SchemaTables, name: string): TableDescription {
  if (Object.hasOwn(tables, name)) return tables[name]!;
  throw new DeclarationError('defineSchema', `it has no table "${name}"`, `Describe it, if only as ${name}: {}`);
}

function fieldAt({ fields }: Contract, column: string): Field | undefined {
  return [...fields.values()].find((field) => hasColumn(field) && columnOf(field) === column);
}

function columnOf({ from }: Field): string {
  return from.join('.');
}
