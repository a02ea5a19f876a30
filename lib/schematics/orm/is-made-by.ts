import ts from 'typescript';
import { assignmentsTo, memberOf, resultsOf } from '../source/class-members';
import { calleeOf, declarationOf } from '../source/evaluate';
import type { App } from '../workspace/app';

/** Whether an expression, a declaration or a function's result may be a client that comes from `maker`. */
export function isMadeBy(app: App, maker: string, node: ts.Node | undefined, seen: readonly ts.Node[] = []): boolean {
  if (!node || seen.includes(node)) return false;
  const isAny = (...nodes: (ts.Node | undefined)[]) =>
    nodes.some((next) => isMadeBy(app, maker, next, [...seen, node]));
  if (ts.isNewExpression(node) || ts.isCallExpression(node)) {
    const { expression } = node;
    const callee = calleeOf(node);
    if (callee === maker) return true;
    if (callee === '$extends' && ts.isPropertyAccessExpression(expression)) return isAny(expression.expression);
    return isAny(callee === 'withReplicas' ? node.arguments?.[0] : expression);
  }
  if (ts.isFunctionLike(node)) return isAny(...resultsOf(node));
  if (ts.isVariableDeclaration(node)) return isAny(node.initializer);
  if (ts.isPropertyDeclaration(node)) return isAny(node.initializer, ...assignmentsTo(node).map(({ right }) => right));
  if (ts.isBinaryExpression(node)) return isAny(node.left, node.right);
  if (ts.isConditionalExpression(node)) return isAny(node.whenTrue, node.whenFalse);
  if (ts.isIdentifier(node) || ts.isPropertyAccessExpression(node))
    return isAny(memberOf(node) ?? declarationOf(app, node));
  return isWrapper(node) && isAny(node.expression);
}

function isWrapper(node: ts.Node) {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAsExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isAwaitExpression(node) ||
    ts.isNonNullExpression(node)
  );
}
