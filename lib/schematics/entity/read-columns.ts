import ts from 'typescript';
import { decoratorsOf, propertyOf } from '../source/parse';
import { resolveName } from '../source/resolve-name';
import type { App } from '../workspace/app';

/** A property that has one of TypeORM's column or relation decorators. */
export interface Column {
  /** More than one name leads into an embedded class. */
  readonly path: readonly string[];
  readonly decorator: string;
  readonly property: ts.PropertyDeclaration;
  /** The type that the decorator names, such as `varchar`. */
  readonly sqlType: string | undefined;
  /** The class that a relation or an embedded column leads to. */
  readonly target: string | undefined;
  option(name: string): ts.Expression | undefined;
  /** An option's value, if that is a literal. */
  literal(name: string): string | undefined;
}

const DECORATOR =
  /^((Primary|PrimaryGenerated|CreateDate|UpdateDate|DeleteDate|Version|Virtual|View)?Column|(One|Many)To(One|Many))$/;

/** A class's columns, with those of its base classes first and those of embedded classes in place. */
export function readColumns(app: App, declaration: ts.ClassDeclaration, outer: readonly string[] = []): Column[] {
  const file = declaration.getSourceFile();
  const columnsOf = (name: string, path: readonly string[]) => {
    const found = resolveName(app, file, name);
    if (found && ts.isClassDeclaration(found)) return readColumns(app, found, path);
    if (name !== 'BaseEntity') app.logger.warn(`Left out the columns of ${name}: its source is not in this app.`);
    return [];
  };

  const base = declaration.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
  const own = declaration.members.filter(ts.isPropertyDeclaration).flatMap((property) => {
    const column = readColumn(property, outer);
    if (column?.decorator === 'Column' && column.target) return columnsOf(column.target, column.path);
    return column ?? [];
  });
  const all = [...(base ? columnsOf(base.expression.getText(), outer) : []), ...own];
  return [...new Map(all.map((column) => [column.path.join('.'), column])).values()];
}

function readColumn(property: ts.PropertyDeclaration, outer: readonly string[]): Column | undefined {
  const [decorator, call] = [...decoratorsOf(property)].find(([name]) => DECORATOR.test(name)) ?? [];
  if (!decorator || !call || !ts.isIdentifier(property.name)) return undefined;
  const [first] = call.arguments;
  const options = call.arguments.find(ts.isObjectLiteralExpression);
  const option = (name: string) => {
    const found = options && propertyOf(options, name);
    return found && ts.isPropertyAssignment(found) ? found.initializer : undefined;
  };
  const named = first && ts.isStringLiteralLike(first) ? first.text : undefined;
  const isRelation = !decorator.endsWith('Column');
  return {
    path: [...outer, property.name.text],
    decorator,
    property,
    sqlType: isRelation ? undefined : (named ?? literalOf(option('type'))),
    target: first && ts.isArrowFunction(first) ? first.body.getText() : isRelation ? named : undefined,
    option,
    literal: (name) => literalOf(option(name)),
  };
}

function literalOf(node: ts.Expression | undefined): string | undefined {
  if (node && ts.isLiteralExpression(node)) return node.text;
  return node && /^(true|false)$/.test(node.getText()) ? node.getText() : undefined;
}
