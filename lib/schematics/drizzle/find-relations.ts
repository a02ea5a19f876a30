import ts from 'typescript';
import type { Relation } from '../dto/property';
import { calleeOf, declarationOf, entriesOf, evaluateCallback } from '../source/evaluate';
import { findAll, mentions } from '../source/parse';
import type { App } from '../workspace/app';
import { schemaFiles, type Table } from './find-tables';

export interface TableRelation {
  readonly table: Table;
  readonly name: string;
  readonly target: Table;
  readonly cardinality: Relation['cardinality'];
}

/** What the app declares with `relations`, or on Drizzle 1 with `defineRelations`. */
export function findRelations(app: App, tables: readonly Table[]): TableRelation[] {
  const entries = (node: ts.Expression) => [...entriesOf(app, evaluateCallback(app, node)).values];
  const named = (name: string | undefined) => tables.find((table) => table.name === name);
  const referenced = (node: ts.Expression | undefined) => {
    const declaration = node && declarationOf(app, node);
    return tables.find(
      ({ name, path }) => name === declaration?.name?.getText() && path === declaration.getSourceFile().fileName,
    );
  };

  const relationsOf = (table: Table | undefined, node: ts.Expression) =>
    entries(node).flatMap(([name, call]): TableRelation[] => {
      if (!table || !ts.isCallExpression(call)) return [];
      // `many(posts)`, or `r.many.posts()`
      const [, kind, key] = /\b(one|many)(?:\.(\w+))?$/.exec(call.expression.getText().replace(/\s/g, '')) ?? [];
      const target = key ? named(key) : referenced(call.arguments[0]);
      const toMany = mentions(call, 'through') ? 'many-to-many' : 'one-to-many';
      return kind && target ? [{ table, name, target, cardinality: kind === 'one' ? 'to-one' : toMany }] : [];
    });

  return schemaFiles(app)
    .flatMap((file) => findAll(file, ts.isCallExpression))
    .flatMap((call) => {
      const [first, callback] = call.arguments;
      if (!callback) return [];
      if (calleeOf(call) === 'relations') return relationsOf(referenced(first), callback);
      if (!calleeOf(call)?.startsWith('defineRelations')) return [];
      return entries(callback).flatMap(([name, own]) => relationsOf(named(name), own));
    });
}
