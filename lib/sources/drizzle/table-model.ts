import type { Column } from 'drizzle-orm';
import { columnName } from '../../platform/drizzle/columns';
import type { Db } from '../../platform/drizzle/database';
import { driverOf } from '../../platform/drizzle/drivers';
import { relationsOf, type RelationFacts } from '../../platform/drizzle/relations';
import { tableFacts, type TableFacts } from '../../platform/drizzle/tables';
import { DeclarationError } from '../../query/errors/errors';
import type { OrmModel, OrmRelation } from '../orm/orm-model';
import { modelOfTable } from '../orm/orm-table';
import type { TableMapping } from '../sql/table-mapping';
import { columnMapping } from './column-mapping';
import { relationCondition } from './relation-condition';

export interface TableModel extends OrmModel {
  /** Drizzle's own object. */
  readonly source: object;
  readonly facts: TableFacts;
  /** Whether `drizzle()` was given this table, and so knows its relations. */
  readonly isInSchema: boolean;
}

const tablePrefixes = { postgres: 'Pg', mysql: 'MySql', sqlite: 'SQLite' };

/** By dialect, which a database shares with its transactions. Names and relations differ between databases. */
const models = new WeakMap<object, Map<object, TableModel>>();

export function modelOf(table: TableMapping): TableModel {
  return modelOfTable(table) as TableModel;
}

export function tableModel(db: Db, table: object): TableModel {
  let known = models.get(db.dialect);
  if (!known) models.set(db.dialect, (known = new Map<object, TableModel>()));
  return known.get(table) ?? readTable(db, table, known);
}

function readTable(db: Db, source: object, known: Map<object, TableModel>): TableModel {
  const { dialect } = driverOf(db);
  const facts = tableFacts(source);
  if (!facts?.kind.startsWith(tablePrefixes[dialect])) {
    const problem = `its second argument is no Drizzle table or view for ${dialect}`;
    throw new DeclarationError('fromDrizzle', problem, 'Pass the table itself, as the schema exports it');
  }
  const declared = relationsOf(db, source);
  const columns = [...facts.columns].map(([property, column]) => {
    const mapping = typeof column === 'string' ? { name: column } : columnMapping(db, dialect, column);
    // An outer join gives NULLs in a view's column, whatever its table says.
    return [property, facts.isView ? { ...mapping, nullable: true } : mapping] as const;
  });
  const relations: Record<string, OrmRelation> = {};
  const model: TableModel = {
    name: declared?.name ?? facts.name,
    table: facts.name,
    schema: facts.schema,
    columns: Object.fromEntries(columns),
    primaryKey: facts.primaryKey.length > 0 ? facts.primaryKey : undefined,
    relations,
    source,
    facts,
    isInSchema: declared !== undefined,
  };
  // Cache the model first, since its relations may lead back to it.
  known.set(source, model);
  for (const [name, relation] of declared?.relations ?? []) {
    try {
      relations[name] = readRelation(db, model, relation, `${model.name}.${name}`);
    } catch (error) {
      relations[name] = refused(relation, error as Error);
    }
  }
  return model;
}

function readRelation(db: Db, own: TableModel, relation: RelationFacts, name: string): OrmRelation {
  const { many, from, to, through, filter } = relation;
  if (from.length === 0) {
    const fix = 'Give its one() side fields and references, and give both sides a relationName if there are several';
    throw new DeclarationError(name, 'the schema does not tell which columns it joins', fix);
  }
  if (relation.filtersOwnTable) {
    const problem = `it takes over the where of its reverse relation, which would have to test the rows of ${own.name}`;
    throw new DeclarationError(name, problem, 'Give it its own from and to');
  }
  const target = tableModel(db, relation.target);
  const pairs = (left: readonly Column[], right: readonly Column[]) =>
    Object.fromEntries(left.map((column, at) => [columnName(db, column), columnName(db, right[at]!)]));
  const common = { model: () => target, many, where: filter && relationCondition(db, target, filter, name) };
  if (!through) {
    const on = pairs(from, to);
    return { ...common, on, owning: !many && isOwning(own, target, on) };
  }
  const between = tableModel(db, through.table);
  const { table, schema } = between;
  return {
    ...common,
    on: pairs(from, through.from),
    through: { table, schema, on: pairs(through.to, to), model: between },
  };
}

/** A relation that cannot be followed is an error only for a DTO that uses it. */
function refused({ many }: RelationFacts, error: Error): OrmRelation {
  function model(): never {
    throw error;
  }
  return { many, on: {}, model };
}

/** Drizzle lets either side of a to-one relation name the columns, so the keys must tell which side refers to the other. */
function isOwning(own: TableModel, target: TableModel, on: Record<string, string>): boolean | undefined {
  const propertiesOf = ({ columns }: TableModel, names: string[]) =>
    Object.keys(columns).filter((property) => names.includes(columns[property]!.name));
  const [from, to] = [propertiesOf(own, Object.keys(on)), propertiesOf(target, Object.values(on))];
  if (own.facts.refersTo(from, target.source)) return true;
  if (target.facts.refersTo(to, own.source)) return false;
  const isKey = ({ primaryKey }: TableModel, properties: string[]) =>
    primaryKey?.every((property) => properties.includes(property)) ?? false;
  if (!isKey(own, from)) return true;
  return isKey(target, to) ? undefined : false;
}
