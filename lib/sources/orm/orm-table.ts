import { DeclarationError } from '../../query/errors/errors';
import { bareType, valueTypeOf } from '../sql/column-type';
import { Memo } from '../sql/memo';
import type { RelationMapping, TableMapping } from '../sql/table-mapping';
import type { OrmModel, OrmRelation } from './orm-model';
import type { OrmOptions } from './orm-options';

// Mappings are cached, because sources are often created for each request and page plans are cached by mapping.
const tables = new Memo<TableMapping>(10_000);
const models = new WeakMap<TableMapping, OrmModel>();

export function modelOfTable(table: TableMapping): OrmModel {
  return models.get(table)!;
}

/** Converts a model and its options to the mapping that `fromSql` takes. Equal options give the same object. */
export function ormTable(model: OrmModel, { softDelete, relations }: OrmOptions): TableMapping {
  const path = [softDelete || relations ? JSON.stringify([softDelete, relations]) : ''];
  return (
    tables.get(model, path) ?? tables.set(model, path, new Mapper(model, { softDelete, relations }).tableOf(model))
  );
}

/** Maps one model, and those that its relations lead to as they are needed. */
class Mapper {
  private readonly tables = new Map<OrmModel, TableMapping>();
  /** The relations that the options add, by model. */
  private readonly added = new Map<OrmModel, Record<string, OrmRelation>>();

  constructor(
    root: OrmModel,
    private readonly options: OrmOptions,
  ) {
    for (const [path, { through }] of Object.entries(options.relations ?? {})) {
      const names = path.split('.');
      const model = names.slice(0, -1).reduce((near, name) => this.relation(near, name).model(), root);
      this.added.set(model, { ...this.added.get(model), [names.at(-1)!]: this.overJoinModel(model, through) });
    }
    const { softDelete } = options;
    if (typeof softDelete === 'string') checkSoftDelete(root, softDelete);
    else if (softDelete) this.checkModelNames(root, Object.keys(softDelete));
  }

  tableOf(model: OrmModel): TableMapping {
    let table = this.tables.get(model);
    if (table) return table;
    const { name, schema, columns, primaryKey } = model;
    const relations: Record<string, RelationMapping> = {};
    table = {
      table: model.table,
      schema,
      entity: name,
      columns,
      primaryKey,
      relations,
      softDelete: this.marker(model),
    };
    this.tables.set(model, table);
    models.set(table, model);
    for (const [name, relation] of Object.entries(this.relationsOf(model))) relations[name] = this.mapping(relation);
    return table;
  }

  private mapping({ model, on, many, owning, through, where }: OrmRelation): RelationMapping {
    let related: TableMapping | undefined;
    const table = () => (related ??= this.derived(model(), where && { where }));
    if (!through) return { table, on, many, owning };
    const between = through.model ? this.derived(through.model, { on: through.on }) : through;
    return { table, on, many, through: between as RelationMapping['through'] };
  }

  private derived(model: OrmModel, changes: object | undefined): TableMapping {
    if (!changes) return this.tableOf(model);
    const table = { ...this.tableOf(model), ...changes };
    models.set(table, model);
    return table;
  }

  private relationsOf(model: OrmModel): Record<string, OrmRelation> {
    return { ...model.relations, ...this.added.get(model) };
  }

  private relation(model: OrmModel, name: string): OrmRelation {
    const relations = this.relationsOf(model);
    if (Object.hasOwn(relations, name)) return relations[name]!;
    const fix = `Use one of its own: ${Object.keys(relations).join(', ') || 'it has none'}`;
    throw new DeclarationError(`${model.name}.${name}`, 'the relations option names no such relation', fix);
  }

  private overJoinModel(model: OrmModel, through: string): OrmRelation {
    const [first = '', second, further] = through.split('.');
    const near = this.relation(model, first);
    const between = near.model();
    const far = second === undefined ? undefined : this.relation(between, second);
    if (!far || further !== undefined || near.through || near.where || far.through || far.many) {
      const fix = "Name the relation to the join model and then its to-one relation, as in 'listings.playlist'";
      throw new DeclarationError(model.name, `"${through}" is no path over a join model`, fix);
    }
    const { table, schema } = between;
    const { model: target, where } = far;
    return {
      model: target,
      where,
      many: near.many,
      on: near.on,
      through: { table, schema, on: far.on, model: between },
    };
  }

  /** The column that is set on a model's deleted rows. */
  private marker(model: OrmModel): string | undefined {
    const { softDelete = {} } = this.options;
    const isForAll = typeof softDelete === 'string';
    const property = isForAll ? softDelete : Object.hasOwn(softDelete, model.name) && softDelete[model.name];
    if (!property || (isForAll && !Object.hasOwn(model.columns, property))) return undefined;
    return checkSoftDelete(model, property);
  }

  /** A misspelt model name would leave deleted rows visible. */
  private checkModelNames(root: OrmModel, names: readonly string[]): void {
    const reached = new Set([root]);
    for (const model of reached) {
      for (const relation of Object.values(model.relations)) {
        if (relation.through?.model) reached.add(relation.through.model);
        try {
          reached.add(relation.model());
        } catch (error) {
          if (!(error instanceof DeclarationError)) throw error;
        }
      }
    }
    const known = [...reached].map(({ name }) => name);
    const unknown = names.find((name) => !known.includes(name));
    if (unknown !== undefined) {
      const problem = `softDelete names it, but no relation of ${root.name} leads to such a model`;
      throw new DeclarationError(unknown, problem, `Use one of ${known.join(', ')}`);
    }
    for (const model of reached) this.marker(model);
  }
}

/** Checks a `softDelete` property, and returns its column's name. */
function checkSoftDelete({ name, columns }: OrmModel, property: string): string {
  const column = Object.hasOwn(columns, property) ? columns[property] : undefined;
  const type = column?.type && valueTypeOf(bareType(column.type));
  if (column?.nullable && (type === 'datetime' || type === 'date' || type === 'string')) return column.name;
  const problem = column ? 'softDelete needs a nullable datetime' : 'softDelete names no such property';
  throw new DeclarationError(`${name}.${property}`, problem, 'Name the property that holds the time of the delete');
}
