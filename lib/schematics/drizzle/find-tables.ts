import ts from 'typescript';
import { calleeOf, evaluate, literalOf } from '../source/evaluate';
import { isExported } from '../source/parse';
import type { App, Exported } from '../workspace/app';

export type Dialect = 'pg' | 'mysql' | 'sqlite';

export interface Table extends Exported {
  readonly dialect: Dialect;
  /** Its name in the database. */
  readonly table: string;
  readonly columns: ts.Expression;
  /** The callback with its keys and indexes. */
  readonly extras: ts.Expression | undefined;
}

/** The tables that the app's files export, and those in a `drizzle` or `db` folder beside its source. */
export function findTables(app: App): Table[] {
  return schemaFiles(app).flatMap((file) =>
    file.statements
      .filter(ts.isVariableStatement)
      .flatMap(({ declarationList }) => declarationList.declarations)
      .flatMap((constant) => {
        const table = constant.initializer && isExported(constant) && tableOf(app, constant.initializer);
        return table ? { ...table, name: constant.name.getText(), path: file.fileName } : [];
      }),
  );
}

export function schemaFiles(app: App): ts.SourceFile[] {
  const outside = ['/drizzle', '/db', '/database'].flatMap((folder) => app.filesIn(folder, '.ts'));
  const paths = [...new Set([...app.paths(), ...outside])];
  return paths.flatMap((path) => (/table|drizzle/i.test(app.read(path)!) ? app.source(path)! : []));
}

function tableOf(app: App, node: ts.Expression): Omit<Table, keyof Exported> | undefined {
  if (ts.isAsExpression(node) || ts.isSatisfiesExpression(node)) return tableOf(app, node.expression);
  if (!ts.isCallExpression(node)) return undefined;
  const { expression: callee } = node;
  if (ts.isPropertyAccessExpression(callee) && callee.name.text === 'enableRLS') return tableOf(app, callee.expression);
  const [name, columns, extras] = node.arguments;
  const dialect = name && columns && dialectOf(app, callee);
  return dialect && { dialect, table: literalOf(app, name) ?? '', columns, extras };
}

/** The dialect of a function that makes tables: `pgTable`, a schema's `table`, or one from `pgTableCreator`. */
function dialectOf(app: App, callee: ts.Expression): Dialect | undefined {
  const maker = evaluate(app, callee);
  if (ts.isPropertyAccessExpression(maker) && /^(table|withRLS)$/.test(maker.name.text))
    return dialectOf(app, maker.expression) ?? importedDialectOf(maker);
  const name = ts.isCallExpression(maker) ? calleeOf(maker) : calleeOf({ expression: maker });
  return /^(pg|mysql|sqlite)(Table|TableCreator|Schema)$/.exec(name ?? '')?.[1] as Dialect | undefined;
}

/** For `snakeCase.table` of Drizzle 1, whose dialect only its import tells. */
function importedDialectOf({ expression }: ts.PropertyAccessExpression): Dialect | undefined {
  if (!/^(snake|camel)Case$/.test(expression.getText())) return undefined;
  return /drizzle-orm\/(pg|mysql|sqlite)-core/.exec(expression.getSourceFile().text)?.[1] as Dialect | undefined;
}
