import { parameterNames } from '../../query/paging/paginate-options';
import { pascalCase } from '../names';
import type { Imports } from '../workspace/app';
import type { Field, FieldType } from './property';

/** A DTO's property as source lines, or the reason why there is none. */
export type Member = { readonly lines: readonly string[]; readonly imports: Imports } | { readonly leftOut: string };

export function fieldMember(field: Field): Member {
  const { path, type, nullable, readOnly } = field;
  const name = path.map((part, index) => (index > 0 ? pascalCase(part) : part)).join('');
  if (!type) return { leftOut: 'no field type is sure to fit it' };

  const options = [
    field.id && 'id: true',
    path.length > 1 && `from: '${path.join('.')}'`,
    type.array ? `type: ['${type.type}']` : !type.members && `type: '${type.type}'`,
    type.members && `enum: ${type.members}`,
    type.type === 'decimal' && field.scale && `scale: ${field.scale}`,
    nullable && 'nullable: true',
    readOnly ? 'readOnly: true' : (nullable || field.hasDefault) && 'optional: true',
    !readOnly && field.createOnly && "modes: ['create', 'view', 'list', 'delete']",
  ];
  const ours = [`ApiField({ ${options.filter(Boolean).join(', ')} })`, ...queryDecorators(name, type, field)];
  const length = type.type === 'string' && !type.array && !readOnly ? field.length : undefined;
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

function queryDecorators(name: string, { type, array }: FieldType, { comparable, searchable }: Field): string[] {
  if (array || type === 'json' || type === 'byte') return [];
  const isReserved = parameterNames.some((parameter) => parameter === name);
  const filter = isReserved ? `ApiFilter({ name: 'by_${name}' })` : 'ApiFilter()';
  return [...(comparable ? [filter, 'Sortable()'] : []), ...(searchable && type === 'string' ? ['Searchable()'] : [])];
}
