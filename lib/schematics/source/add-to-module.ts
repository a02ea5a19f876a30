import ts from 'typescript';
import { decoratorsOf, parse, propertyOf } from './parse';

export type ModuleList = 'imports' | 'controllers' | 'exports';

/** The file's text with an entry in a list of its `@Module`, or nothing if the decorator's object is not written out. */
export function addToModule(path: string, text: string, list: ModuleList, entry: string): string | undefined {
  const [metadata] = parse(path, text)
    .statements.filter(ts.isClassDeclaration)
    .flatMap((declaration) => decoratorsOf(declaration).get('Module')?.arguments[0] ?? []);
  // A spread may hold the list, which ours would replace.
  if (!metadata || !ts.isObjectLiteralExpression(metadata) || metadata.properties.some(ts.isSpreadAssignment))
    return undefined;

  const property = propertyOf(metadata, list);
  if (!property) return append(text, metadata, metadata.properties, `${list}: [${entry}]`);
  const value = ts.isPropertyAssignment(property) ? property.initializer : property;
  if (!ts.isArrayLiteralExpression(value))
    return `${text.slice(0, property.getStart())}${list}: [...${value.getText()}, ${entry}]${text.slice(property.end)}`;
  return value.elements.some((element) => element.getText() === entry)
    ? text
    : append(text, value, value.elements, entry);
}

function append(text: string, parent: ts.Node, items: ts.NodeArray<ts.Node>, item: string): string {
  const insert = (at: number, inserted: string) => text.slice(0, at) + inserted + text.slice(at);
  const last = items.at(-1);
  if (!last) return insert(parent.getStart() + 1, ts.isObjectLiteralExpression(parent) ? `\n  ${item},\n` : item);

  const gap = /\n[ \t]*$/.exec(text.slice(last.pos, last.getStart()))?.[0] ?? ' ';
  if (!items.hasTrailingComma || gap === ' ') return insert(last.end, `,${gap}${item}`);
  return insert(ts.getTrailingCommentRanges(text, items.end)?.at(-1)?.end ?? items.end, `${gap}${item},`);
}
