import { Column, is, SQL } from 'drizzle-orm';
import { kindOf } from './database';

// Each dialect has a public `getTableConfig`, but loading all three dialects would slow every app's start.

const symbols = {
  name: Symbol.for('drizzle:OriginalName'),
  schema: Symbol.for('drizzle:Schema'),
  columns: Symbol.for('drizzle:Columns'),
  isAlias: Symbol.for('drizzle:IsAlias'),
  extraColumns: Symbol.for('drizzle:ExtraConfigColumns'),
  extras: Symbol.for('drizzle:ExtraConfigBuilder'),
  view: Symbol.for('drizzle:ViewBaseConfig'),
  foreignKeys: ['Pg', 'MySql', 'SQLite'].map((dialect) => Symbol.for(`drizzle:${dialect}InlineForeignKeys`)),
};

export interface TableFacts {
  readonly name: string;
  readonly schema: string | undefined;
  /** The table's class name, such as `PgTable`. */
  readonly kind: string;
  readonly isView: boolean;
  /** The columns by property name. An expression in a view is given as its SQL name. */
  readonly columns: ReadonlyMap<string, Column | string>;
  /** The property names of the primary key. */
  readonly primaryKey: readonly string[];
  /** Whether some properties are a foreign key to a table. */
  refersTo(properties: readonly string[], table: object): boolean;
}

interface ViewConfig {
  readonly name: string;
  readonly schema: string | undefined;
  readonly isAlias: boolean;
  readonly selectedFields: Record<string, unknown>;
}

/** A primary key, a foreign key, or something else that a table's third argument lists. */
interface Extra {
  readonly columns?: readonly Column[];
  reference?(): { readonly columns: readonly Column[]; readonly foreignTable: object };
}

/** Returns `undefined` for an alias, and for anything that is neither a table nor a view. */
export function tableFacts(table: unknown): TableFacts | undefined {
  if (typeof table !== 'object' || table === null) return undefined;
  const at = <Value>(symbol: symbol) => (table as Record<symbol, Value | undefined>)[symbol];
  if (at(symbols.isAlias)) return undefined;
  const view = at<ViewConfig>(symbols.view);
  if (view) return view.isAlias ? undefined : viewFacts(table, view);
  const columns = at<Record<string, Column>>(symbols.columns);
  if (!columns) return undefined;

  const extraColumns = at<Record<string, Column>>(symbols.extraColumns) ?? columns;
  const listed = at<(columns: object) => Record<string, Extra | Extra[]>>(symbols.extras)?.(extraColumns) ?? {};
  const extras = [...Object.values(listed), ...symbols.foreignKeys.map((symbol) => at<Extra[]>(symbol) ?? [])].flat();
  const propertiesOf = (some: readonly Column[]) =>
    some.map((column) => Object.keys(columns).find((key) => [columns[key], extraColumns[key]].includes(column))!);
  const composite = extras.find((extra) => kindOf(extra).endsWith('PrimaryKeyBuilder'))?.columns;
  return {
    name: at<string>(symbols.name)!,
    schema: at<string>(symbols.schema),
    kind: kindOf(table),
    isView: false,
    columns: new Map(Object.entries(columns)),
    primaryKey: propertiesOf(composite ?? Object.values(columns).filter(({ primary }) => primary)),
    refersTo: (properties, target) =>
      extras.some((extra) => {
        const key = extra.reference?.();
        return key?.foreignTable === target && propertiesOf(key.columns).sort().join() === properties.toSorted().join();
      }),
  };
}

function viewFacts(view: object, { name, schema, selectedFields }: ViewConfig): TableFacts {
  const columns = new Map<string, Column | string>();
  for (const property of Object.keys(selectedFields)) {
    const field = selectedField(selectedFields, property);
    if (is(field, Column)) columns.set(property, field);
    else if (is(field, SQL.Aliased)) columns.set(property, field.fieldAlias);
  }
  return { name, schema, kind: kindOf(view), isView: true, columns, primaryKey: [], refersTo: () => false };
}

/** Drizzle throws for an expression without an alias, whose name it does not know either. */
function selectedField(fields: Record<string, unknown>, property: string): unknown {
  try {
    return fields[property];
  } catch {
    return undefined;
  }
}
