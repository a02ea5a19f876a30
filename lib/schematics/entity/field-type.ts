import ts from 'typescript';
import type { ValueType } from '../../query/values/value-type';
import { bareType, valueTypeOf } from '../../sources/sql/column-type';
import { enumOfLiterals, typeOf, type FieldType } from '../dto/property';
import { decoratorsOf, isExported } from '../source/parse';
import { resolveName } from '../source/resolve-name';
import type { App } from '../workspace/app';
import type { Column } from './read-columns';

// TypeORM makes an integer column of a plain `number`.
const reflected: Record<string, ValueType> = {
  string: 'string',
  number: 'integer',
  boolean: 'boolean',
  Date: 'datetime',
  Buffer: 'byte',
};

/** The field type for a column, if its source tells one. */
export function fieldType(app: App, column: Column): FieldType | undefined {
  const { property, sqlType } = column;
  const declared = (property.type?.getText() ?? typeOfValue(property.initializer)).replace(
    /\s*\|\s*(null|undefined)/g,
    '',
  );
  const item = declared.replace(/\[\]$/, '');
  const array = column.literal('array') === 'true' || sqlType === 'simple-array';

  const enumeration = enumOf(app, column, item);
  if (enumeration) return { type: 'enum', array, ...enumeration };
  const type = storedType(column) ?? (!sqlType || sqlType === 'simple-array' ? reflected[item] : undefined);
  if (!type || type === 'enum') return undefined;
  return type === 'date' && item === 'Date' ? { type, array, written: item } : typeOf(type, array);
}

function storedType({ decorator, sqlType, property }: Column): ValueType | undefined {
  if (decoratorsOf(property).get('Generated')?.getText().includes('uuid')) return 'uuid';
  if (/^tinyint/.test(sqlType ?? '') && property.type?.getText().startsWith('boolean')) return 'boolean';
  const named = sqlType ? valueTypeOf(bareType(sqlType)) : undefined;
  if (decorator.endsWith('DateColumn')) return named ?? 'datetime';
  if (decorator !== 'PrimaryGeneratedColumn') return named;
  const isBig = /bigint|int8/.test(decoratorsOf(property).get(decorator)!.getText());
  return named ?? (isBig ? 'bigint' : 'integer');
}

function typeOfValue(value: ts.Expression | undefined): string {
  if (value && ts.isStringLiteralLike(value)) return 'string';
  if (value && ts.isNumericLiteral(value)) return 'number';
  return value && /^(true|false)$/.test(value.getText()) ? 'boolean' : '';
}

function enumOf(app: App, column: Column, declared: string): Omit<FieldType, 'type' | 'array'> | undefined {
  const listed = (items: readonly (ts.Node | undefined)[]) => {
    if (items.length === 0 || !items.every((item) => item && ts.isLiteralExpression(item))) return undefined;
    return enumOfLiterals(items.map((item) => item!.getText()));
  };
  const given = column.option('enum');
  if (given && ts.isArrayLiteralExpression(given)) return listed(given.elements);

  const found = resolveName(app, column.property.getSourceFile(), given?.getText() ?? declared);
  if (!found) return undefined;
  if (ts.isEnumDeclaration(found)) {
    const { text } = found.name;
    return isExported(found)
      ? { members: text, written: text, imports: { [text]: found.getSourceFile().fileName } }
      : listed(found.members.map(({ initializer }) => initializer));
  }
  if (ts.isTypeAliasDeclaration(found) && ts.isUnionTypeNode(found.type))
    return listed(found.type.types.map((type) => (ts.isLiteralTypeNode(type) ? type.literal : undefined)));
  const value = ts.isVariableDeclaration(found) ? found.initializer : undefined;
  const list = value && ts.isAsExpression(value) ? value.expression : value;
  return list && ts.isArrayLiteralExpression(list) ? listed(list.elements) : undefined;
}
