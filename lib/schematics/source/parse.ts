import ts from 'typescript';

export function parse(path: string, text: string): ts.SourceFile {
  return ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
}

export function findAll<Found extends ts.Node>(root: ts.Node, matches: (node: ts.Node) => node is Found): Found[] {
  const found: Found[] = [];
  const visit = (node: ts.Node): void => {
    if (matches(node)) found.push(node);
    node.forEachChild(visit);
  };
  visit(root);
  return found;
}

/** The calls of a function whose text, such as `NestFactory.create`, matches. Comments and strings do not count. */
export function callsOf(root: ts.Node, callee: RegExp): ts.CallExpression[] {
  return findAll(root, ts.isCallExpression).filter((call) => callee.test(call.expression.getText().replace(/\s/g, '')));
}

/** A node's decorators, by their own name, so that `@orm.Column()` is `Column`. */
export function decoratorsOf(node: ts.HasDecorators): Map<string, ts.CallExpression> {
  const calls = (ts.getDecorators(node) ?? []).map(({ expression }) => expression).filter(ts.isCallExpression);
  return new Map(calls.map((call) => [call.expression.getText().split('.').at(-1)!, call]));
}

export function propertyOf(object: ts.ObjectLiteralExpression, name: string): ts.ObjectLiteralElementLike | undefined {
  return object.properties.find((property) => property.name && 'text' in property.name && property.name.text === name);
}

/** Whether a node holds an identifier or a string of some text. */
export function mentions(root: ts.Node, text: string): boolean {
  const isWord = (node: ts.Node) => ts.isIdentifier(node) || ts.isStringLiteralLike(node);
  return findAll(root, isWord).some((node) => node.text === text);
}

export function isExported(declaration: ts.Declaration): boolean {
  const flags = ts.getCombinedModifierFlags(declaration);
  return (flags & ts.ModifierFlags.ExportDefault) === Number(ts.ModifierFlags.Export);
}
