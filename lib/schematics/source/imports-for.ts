import ts from 'typescript';
import type { App, Imports } from '../workspace/app';
import { findAll, isExported } from './parse';
import { importOf, resolveName } from './resolve-name';

/** The imports that let another file repeat an expression, or nothing if one of its names is not exported as such. */
export function importsFor(app: App, expression: ts.Expression): Imports | undefined {
  const file = expression.getSourceFile();
  const imports: Record<string, string> = {};
  for (const name of findAll(expression, ts.isIdentifier)) {
    if (ts.isPropertyAccessExpression(name.parent) && name.parent.name === name) continue;
    const [declaration, imported] = [resolveName(app, file, name.text), importOf(file, name.text)];
    if ((imported && imported.original !== name.text) || (declaration && !isExported(declaration))) return undefined;
    const from = declaration?.getSourceFile().fileName ?? imported?.from;
    if (from) imports[name.text] = from;
  }
  return imports;
}
