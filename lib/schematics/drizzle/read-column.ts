import ts from 'typescript';
import type { ValueType } from '../../query/values/value-type';
import { valueTypeOf } from '../../sources/sql/column-type';
import { enumOfLiterals, typeOf, type FieldType } from '../dto/property';
import { calleeOf, declarationOf, entriesOf, evaluate, literalOf } from '../source/evaluate';
import { quote } from '../templates/quote';
import type { App } from '../workspace/app';

/** A column's source, such as `varchar({ length: 80 }).notNull()`. */
export interface Column {
  /** `varchar`, or `pgEnum` for a column of an enum. Nothing for a custom type. */
  readonly builder: string | undefined;
  /** The methods that are called on it, in order. */
  readonly calls: readonly string[];
  readonly type: FieldType | undefined;
  /** An option's value, if that is a literal. */
  literal(name: string): string | undefined;
}

const METHOD =
  /^(\$\w+|notNull|primaryKey|unique|references|array|default\w*|generated\w+|autoincrement|onUpdateNow|charSet|collate)$/;

/** The modes that decide a type. Any other leaves it to the builder. */
const modes: Record<string, ValueType> = {
  boolean: 'boolean',
  timestamp: 'datetime',
  timestamp_ms: 'datetime',
  json: 'json',
  buffer: 'byte',
};

export function readColumn(app: App, node: ts.Expression): Column {
  const calls: string[] = [];
  let call = evaluate(app, node);
  while (ts.isCallExpression(call) && ts.isPropertyAccessExpression(call.expression) && METHOD.test(calleeOf(call)!)) {
    const [dimensions] = call.arguments;
    const isNested = calleeOf(call) === 'array' && !!dimensions?.getText().includes('[][]');
    calls.unshift(calleeOf(call)!, ...(isNested ? ['array'] : []));
    call = evaluate(app, call.expression.expression);
  }
  if (!ts.isCallExpression(call)) return { builder: undefined, calls, type: undefined, literal: () => undefined };

  const options = new Map(call.arguments.flatMap((argument) => [...entriesOf(app, argument).values]));
  const literal = (name: string) => literalOf(app, options.get(name));
  const maker = evaluate(app, call.expression);
  const isEnum = ts.isCallExpression(maker) && /^(pgEnum|enum)$/.test(calleeOf(maker) ?? '');
  const isOwn = ts.isCallExpression(maker) || !!declarationOf(app, call.expression);
  const builder = isEnum ? 'pgEnum' : isOwn ? undefined : calleeOf(call);

  const dimensions = calls.filter((name) => name === 'array').length;
  const members = isEnum ? maker.arguments[1] : builder === 'mysqlEnum' ? call.arguments.at(-1) : options.get('enum');
  const isReadable = dimensions < 2 && (!options.has('mode') || !!literal('mode'));
  const array = dimensions === 1;
  const type = members ? enumType(app, members, array) : plainType(builder, literal('mode'), array);
  return { builder, calls, literal, type: isReadable ? type : undefined };
}

function plainType(builder: string | undefined, mode = '', array: boolean): FieldType | undefined {
  if (!builder) return undefined;
  const stored = valueTypeOf(builder === 'doublePrecision' ? 'double' : builder.toLowerCase());
  // The ORM gives these columns to the app as text, or as JSON, which their names do not tell.
  if (/binary$/.test(builder) || (builder === 'blob' && mode === 'bigint')) return undefined;
  const type = mode === 'number' && stored === 'bigint' ? 'integer' : (modes[mode] ?? stored);
  if (!type) return undefined;
  return type === 'date' && mode === 'date' ? { type, array, written: 'Date' } : typeOf(type, array);
}

/** From a list, an object or a TypeScript enum of strings, also through `Object.values`. */
function enumType(app: App, node: ts.Expression, array: boolean): FieldType | undefined {
  const values = membersOf(app, node);
  if (values.length === 0 || values.some((value) => value === undefined)) return undefined;
  return { type: 'enum', array, ...enumOfLiterals((values as string[]).map(quote)) };
}

function membersOf(app: App, node: ts.Expression): (string | undefined)[] {
  const value = evaluate(app, node);
  const valueOf = (member: ts.Expression | undefined) => literalOf(app, member);
  if (ts.isCallExpression(value) && value.expression.getText() === 'Object.values' && value.arguments[0])
    return membersOf(app, value.arguments[0]);
  if (ts.isObjectLiteralExpression(value)) return [...entriesOf(app, value).values.values()].map(valueOf);
  if (ts.isArrayLiteralExpression(value))
    return value.elements.flatMap((item) =>
      ts.isSpreadElement(item) ? membersOf(app, item.expression) : [valueOf(item)],
    );
  const declaration = declarationOf(app, value);
  if (!declaration || !ts.isEnumDeclaration(declaration)) return [undefined];
  return declaration.members.map(({ initializer }) => valueOf(initializer));
}
