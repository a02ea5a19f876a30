import ts from 'typescript';
import { findAll } from './parse';

export function isHidden(member: ts.PropertyDeclaration | ts.GetAccessorDeclaration): boolean {
  const hiding = ts.ModifierFlags.Private | ts.ModifierFlags.Protected | ts.ModifierFlags.Static;
  return ts.isPrivateIdentifier(member.name) || (ts.getCombinedModifierFlags(member) & hiding) !== 0;
}

/** Every expression that a function may return. */
export function resultsOf(node: ts.SignatureDeclaration): ts.Node[] {
  const body = 'body' in node ? node.body : undefined;
  if (!body || !ts.isBlock(body)) return body ? [body] : [];
  return findAll(body, ts.isReturnStatement)
    .filter((statement) => ts.findAncestor(statement, ts.isFunctionLike) === node)
    .flatMap(({ expression }) => expression ?? []);
}

/** The property that `this.name` reads. */
export function memberOf(node: ts.Node): ts.PropertyDeclaration | undefined {
  if (!ts.isPropertyAccessExpression(node) || node.expression.kind !== ts.SyntaxKind.ThisKeyword) return undefined;
  const members = ts.findAncestor(node, ts.isClassDeclaration)?.members.filter(ts.isPropertyDeclaration);
  return members?.find(({ name }) => name.getText() === node.name.text);
}

export function assignmentsTo(member: ts.PropertyDeclaration): ts.BinaryExpression[] {
  return findAll(member.parent, ts.isBinaryExpression).filter(
    ({ operatorToken, left }) => operatorToken.kind === ts.SyntaxKind.EqualsToken && memberOf(left) === member,
  );
}

/** The method that first gives a property, or the one behind a getter, its value, if the constructor does not. */
export function lateAssignment(member: ts.PropertyDeclaration | ts.GetAccessorDeclaration): string | undefined {
  const property = ts.isGetAccessor(member) ? resultsOf(member).map(memberOf).find(Boolean) : member;
  if (!property || property.initializer) return undefined;
  const owner = property.parent;
  const setters = assignmentsTo(property).map((node) => ts.findAncestor(node, ({ parent }) => parent === owner)!);
  if (!setters.every(ts.isMethodDeclaration)) return undefined;
  const methods = setters.map(({ name }) => name.getText());
  const constructor = owner.members.find(ts.isConstructorDeclaration)?.getText() ?? '';
  return methods.some((method) => constructor.includes(`this.${method}(`)) ? undefined : methods[0];
}
