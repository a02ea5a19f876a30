import ts from 'typescript';
import type { App } from '../workspace/app';
import { importedFile, importOf, resolveName } from './resolve-name';

/**
 * The expression that another stands for, without running any: it follows constants, properties of objects and calls
 * of the app's own functions. What it cannot follow stays as it is.
 */
export function evaluate(app: App, node: ts.Expression, seen: readonly ts.Node[] = []): ts.Expression {
  const next = seen.includes(node) ? undefined : follow(app, node, [...seen, node]);
  return next ? evaluate(app, next, [...seen, node]) : node;
}

/** The expression, or what it returns if it is a function. */
export function evaluateCallback(app: App, node: ts.Expression): ts.Expression {
  const value = evaluate(app, node);
  return evaluate(app, returnedBy(value) ?? value);
}

/** An object's properties, with those of its spreads. `unread` has the source text of what cannot be followed. */
export function entriesOf(app: App, node: ts.Expression, seen: readonly ts.Node[] = []) {
  const values = new Map<string, ts.Expression>();
  const unread: string[] = [];
  const object = evaluate(app, node, seen);
  if (!ts.isObjectLiteralExpression(object) || seen.includes(object)) return { values, unread: [node.getText()] };
  for (const property of object.properties) {
    if (ts.isSpreadAssignment(property)) {
      const spread = entriesOf(app, property.expression, [...seen, object]);
      for (const [name, value] of spread.values) values.set(name, value);
      unread.push(...spread.unread);
    } else if (ts.isShorthandPropertyAssignment(property)) values.set(property.name.text, property.name);
    else if (ts.isPropertyAssignment(property) && 'text' in property.name)
      values.set(property.name.text, property.initializer);
    else unread.push(property.name.getText());
  }
  return { values, unread };
}

/** The text of a string or a number. */
export function literalOf(app: App, node: ts.Expression | undefined): string | undefined {
  const value = node && evaluate(app, node);
  return value && ts.isLiteralExpression(value) ? value.text : undefined;
}

/** The name of what is called, as its package exports it: `integer` for `t.integer()` and for an alias. */
export function calleeOf({ expression }: { readonly expression: ts.Expression }): string | undefined {
  if (ts.isPropertyAccessExpression(expression)) return expression.name.text;
  if (!ts.isIdentifier(expression)) return undefined;
  return importOf(expression.getSourceFile(), expression.text)?.original ?? expression.text;
}

function follow(app: App, node: ts.Expression, seen: readonly ts.Node[]): ts.Expression | undefined {
  if (ts.isParenthesizedExpression(node) || ts.isAsExpression(node) || ts.isSatisfiesExpression(node))
    return node.expression;
  if (ts.isCallExpression(node))
    return returnedBy(declarationOf(app, node.expression)) ?? returnedBy(evaluate(app, node.expression, seen));
  const declaration = declarationOf(app, node);
  if (declaration) return ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  if (!ts.isPropertyAccessExpression(node)) return undefined;
  const owner = declarationOf(app, node.expression);
  if (owner && ts.isEnumDeclaration(owner))
    return owner.members.find(({ name }) => name.getText() === node.name.text)?.initializer;
  return entriesOf(app, node.expression, seen).values.get(node.name.text);
}

/** The declaration of `name`, or of `namespace.name`. */
export function declarationOf(app: App, node: ts.Expression): ts.NamedDeclaration | undefined {
  const file = node.getSourceFile();
  if (ts.isIdentifier(node)) return localDeclarationOf(node) ?? resolveName(app, file, node.text);
  if (!ts.isPropertyAccessExpression(node)) return undefined;
  const imported = importOf(file, node.expression.getText());
  const target = imported?.original === '*' ? importedFile(app, file.fileName, imported.from) : undefined;
  return target && resolveName(app, target, node.name.text);
}

function localDeclarationOf(name: ts.Identifier): ts.NamedDeclaration | undefined {
  for (let scope = name.parent; !ts.isSourceFile(scope); scope = scope.parent) {
    const variables = ts.isBlock(scope)
      ? scope.statements.filter(ts.isVariableStatement).flatMap(({ declarationList }) => declarationList.declarations)
      : [];
    const declarations = ts.isFunctionLike(scope) ? [...scope.parameters] : variables;
    const found = declarations.find((declaration) => declaration.name.getText() === name.text);
    if (found) return found;
  }
  return undefined;
}

/** What a function with one way out returns. */
function returnedBy(node: ts.Node | undefined): ts.Expression | undefined {
  const isFunction =
    node && (ts.isArrowFunction(node) || ts.isFunctionExpression(node) || ts.isFunctionDeclaration(node));
  if (!isFunction || !node.body) return undefined;
  if (!ts.isBlock(node.body)) return node.body;
  const before = node.body.statements.filter((statement) => !ts.isReturnStatement(statement));
  return before.every(ts.isVariableStatement) ? node.body.statements.find(ts.isReturnStatement)?.expression : undefined;
}
