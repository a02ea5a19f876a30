import { posix } from 'node:path';
import ts from 'typescript';
import type { App } from '../workspace/app';

export type Declaration =
  ts.FunctionDeclaration | ts.ClassDeclaration | ts.EnumDeclaration | ts.TypeAliasDeclaration | ts.VariableDeclaration;

/** The declaration in the app's own files that a name stands for, through imports and re-exports. */
export function resolveName(app: App, file: ts.SourceFile, name: string, seen: string[] = []): Declaration | undefined {
  const key = `${file.fileName}#${name}`;
  if (seen.includes(key)) return undefined;
  const own = file.statements.flatMap(declarationsOf).find((declaration) => declaration.name?.getText() === name);
  if (own) return own;

  for (const statement of file.statements) {
    if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) continue;
    const original = originalName(statement, name);
    const from = statement.moduleSpecifier as ts.StringLiteral | undefined;
    const target = original && from && importedFile(app, file.fileName, from.text);
    const found = target && resolveName(app, target, original, [...seen, key]);
    if (found) return found;
  }
  return undefined;
}

/** Where a file imports a name from, and what it is called there. A namespace is called `*`. */
export function importOf(file: ts.SourceFile, name: string): { from: string; original: string } | undefined {
  for (const statement of file.statements.filter(ts.isImportDeclaration)) {
    const bindings = statement.importClause?.namedBindings;
    const isNamespace = bindings && ts.isNamespaceImport(bindings) && bindings.name.text === name;
    const original = isNamespace ? '*' : originalName(statement, name);
    if (original) return { from: (statement.moduleSpecifier as ts.StringLiteral).text, original };
  }
  return undefined;
}

function declarationsOf(node: ts.Statement): readonly Declaration[] {
  if (ts.isVariableStatement(node)) return node.declarationList.declarations;
  if (ts.isFunctionDeclaration(node)) return [node];
  return ts.isClassDeclaration(node) || ts.isEnumDeclaration(node) || ts.isTypeAliasDeclaration(node) ? [node] : [];
}

function originalName(statement: ts.ImportDeclaration | ts.ExportDeclaration, name: string): string | undefined {
  const bindings = ts.isImportDeclaration(statement) ? statement.importClause?.namedBindings : statement.exportClause;
  if (!bindings) return ts.isExportDeclaration(statement) ? name : undefined;
  const elements: readonly ts.ImportOrExportSpecifier[] = 'elements' in bindings ? bindings.elements : [];
  const element = elements.find((candidate) => candidate.name.text === name);
  return (element?.propertyName ?? element?.name)?.text;
}

export function importedFile(app: App, importer: string, specifier: string): ts.SourceFile | undefined {
  const bare = specifier.replace(/\.[jt]s$/, '');
  if (bare.startsWith('.')) {
    const base = posix.join(posix.dirname(importer), bare);
    return app.source(`${base}.ts`) ?? app.source(`${base}/index.ts`);
  }
  // An alias such as `@app/common/base`, or `src/common/base`, ends with the file's own path.
  const tail = bare.slice(bare.indexOf('/'));
  const paths = app.paths().filter((path) => path.endsWith(`${tail}.ts`) || path.endsWith(`${tail}/index.ts`));
  return bare.includes('/') && paths.length === 1 ? app.source(paths[0]!) : undefined;
}
