import { parameterNames } from '../../query/paging/paginate-options';
import { kebabCase, pascalCase } from '../names';
import { decoratorsOf } from '../source/parse';
import type { App, Imports } from '../workspace/app';
import { fieldType, type FieldType } from './field-type';
import type { Column } from './read-columns';

/** A DTO's property as source lines, or the reason why there is none. */
export type Member = { readonly lines: readonly string[]; readonly imports: Imports } | { readonly leftOut: string };

const SECRET = /(^|-)(password|passwd|secret|token|hash|salt|api-key|private-key)s?(-|$)/;

export function columnField(app: App, column: Column): Member {
  const { path, decorator, property } = column;
  const name = path.map((part, index) => (index > 0 ? pascalCase(part) : part)).join('');
  if (decorator === 'DeleteDateColumn') return { leftOut: 'it marks deleted rows' };
  if (column.literal('select') === 'false') return { leftOut: 'it has select: false' };
  if (decoratorsOf(property).has('Exclude')) return { leftOut: 'it has @Exclude' };
  if (SECRET.test(kebabCase(name)) && !decorator.startsWith('Primary')) return { leftOut: 'it looks like a secret' };
  const type = fieldType(app, column);
  if (!type) return { leftOut: 'no field type is sure to fit it' };

  const nullable = column.literal('nullable') === 'true';
  const readOnly = isReadOnly(column);
  const scale = type.type === 'decimal' ? column.literal('scale') : undefined;
  const options = [
    (decorator.startsWith('Primary') || column.literal('primary') === 'true') && 'id: true',
    path.length > 1 && `from: '${path.join('.')}'`,
    type.array ? `type: ['${type.type}']` : !type.members && `type: '${type.type}'`,
    type.members && `enum: ${type.members}`,
    scale && `scale: ${scale}`,
    nullable && 'nullable: true',
    readOnly ? 'readOnly: true' : (nullable || column.option('default')) && 'optional: true',
    !readOnly && column.literal('update') === 'false' && "modes: ['create', 'view', 'list', 'delete']",
  ];
  const ours = [`ApiField({ ${options.filter(Boolean).join(', ')} })`, ...queryDecorators(name, type, column)];
  const length = type.type === 'string' && !type.array && !readOnly ? column.literal('length') : undefined;
  const isLimited = /^\d+$/.test(length ?? '');
  const item = type.array && type.written.includes('|') ? `(${type.written})` : type.written;
  return {
    lines: [
      ...ours.map((call) => `@${call}`),
      ...(isLimited ? [`@MaxLength(${length})`] : []),
      `${name}!: ${item}${type.array ? '[]' : ''}${nullable && item !== 'unknown' ? ' | null' : ''};`,
    ],
    imports: {
      ...(isLimited && { MaxLength: 'class-validator' }),
      ...Object.fromEntries(ours.map((call) => [call.split('(')[0]!, 'nestjs-apivalk'])),
      ...type.imports,
    },
  };
}

function isReadOnly(column: Column): boolean {
  const isPlain = column.decorator === 'Column' || column.decorator === 'PrimaryColumn';
  const isGenerated = column.option('generated') ?? column.option('asExpression');
  return (
    !isPlain || !!isGenerated || column.literal('insert') === 'false' || decoratorsOf(column.property).has('Generated')
  );
}

function queryDecorators(name: string, { type, array }: FieldType, column: Column): string[] {
  if (array || type === 'json' || type === 'byte' || column.option('transformer')) return [];
  if (column.sqlType?.endsWith('text')) return type === 'string' ? ['Searchable()'] : [];
  const isReserved = parameterNames.some((parameter) => parameter === name);
  const filter = isReserved ? `ApiFilter({ name: 'by_${name}' })` : 'ApiFilter()';
  return [filter, 'Sortable()', ...(type === 'string' ? ['Searchable()'] : [])];
}
