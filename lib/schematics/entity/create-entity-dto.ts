import { posix } from 'node:path';
import { createDto } from '../dto/create-dto';
import { looksSecret, type Property } from '../dto/property';
import { decoratorsOf } from '../source/parse';
import type { App, Exported } from '../workspace/app';
import { fieldType } from './field-type';
import { stemOf, type Entity } from './find-entity';
import { readColumns, type Column } from './read-columns';

/** Writes an entity's DTO beside it, or in `dto/` for one in `entities/`. */
export function createEntityDto(app: App, { name, path, declaration }: Entity): Exported {
  const folder = posix.dirname(path).replace(/\/entities$/, '/dto');
  const properties = readColumns(app, declaration).map((column) => propertyOf(app, column));
  return createDto(app, folder, { name, stem: stemOf(name), properties });
}

function propertyOf(app: App, column: Column): Property {
  const { path, decorator, target, sqlType } = column;
  if (target) {
    const toMany = decorator === 'OneToMany' ? 'one-to-many' : 'many-to-many';
    const cardinality = decorator.endsWith('Many') ? toMany : 'to-one';
    return { kind: 'relation', path, stem: stemOf(target), cardinality };
  }
  const reason = reasonToLeaveOut(column);
  if (reason) return { kind: 'left-out', path, reason };

  const isTransformed = !!column.option('transformer');
  return {
    kind: 'field',
    path,
    type: fieldType(app, column),
    id: decorator.startsWith('Primary') || column.literal('primary') === 'true',
    nullable: column.literal('nullable') === 'true',
    hasDefault: !!column.option('default'),
    readOnly: isReadOnly(column),
    createOnly: column.literal('update') === 'false',
    scale: column.literal('scale'),
    length: column.literal('length'),
    comparable: !isTransformed && !sqlType?.endsWith('text'),
    searchable: !isTransformed,
  };
}

function reasonToLeaveOut(column: Column): string | undefined {
  if (column.decorator === 'DeleteDateColumn') return 'it marks deleted rows';
  if (column.literal('select') === 'false') return 'it has select: false';
  if (decoratorsOf(column.property).has('Exclude')) return 'it has @Exclude';
  return looksSecret(column.path) && !column.decorator.startsWith('Primary') ? 'it looks like a secret' : undefined;
}

function isReadOnly(column: Column): boolean {
  const isPlain = column.decorator === 'Column' || column.decorator === 'PrimaryColumn';
  const isGenerated = column.option('generated') ?? column.option('asExpression');
  return (
    !isPlain || !!isGenerated || column.literal('insert') === 'false' || decoratorsOf(column.property).has('Generated')
  );
}
