import type { Internals } from '../../platform/prisma/client';
import { computedFields, extendedOperation, extensionsKey, omittedFields } from '../../platform/prisma/extensions';
import { DeclarationError } from '../../query/errors/errors';
import type { OrmModel } from '../orm/orm-model';
import { Memo } from '../sql/memo';
import type { PrismaOptions } from './prisma-options';

type Kind = NonNullable<PrismaOptions['restated']>[number];

const READS = ['findMany', 'findFirst', 'findFirstOrThrow', 'findUnique', 'findUniqueOrThrow'];
const AGGREGATES = ['count', 'aggregate', 'groupBy'];
const WRITES = ['create', 'update', 'delete'];

const fixes: Record<Kind, string> = {
  query: 'each condition as a @RowScope or the softDelete option',
  result: 'each result as a derived field',
  omit: 'each omitted field by keeping it out of responses',
};

const found = new Memo<[Kind, string][]>(10_000);

/** Whether the app's extensions see a model's writes. */
export function hasWriteExtension(client: Internals, model: OrmModel): boolean {
  return extendedOperation(client, model.name, WRITES) !== undefined;
}

/** Refuses a client that would read a model, or any that its relations lead to, otherwise than SQL does. */
export function checkExtensions(client: Internals, model: OrmModel, { restated = [] }: PrismaOptions): void {
  const key = extensionsKey(client);
  const all = found.get(key, [model]) ?? found.set(key, [model], bypassed(client, model));
  const open = all.filter(([kind]) => !restated.includes(kind));
  if (open.length === 0) return;

  const kinds = (list: typeof all) => [...new Set(list.map(([kind]) => kind))];
  const shown = open.slice(0, 5).map(([, what]) => what);
  if (open.length > shown.length) shown.push(`${open.length - shown.length} more`);
  const ways = kinds(open).map((kind) => fixes[kind]);
  throw new DeclarationError(
    `fromPrisma(${model.name})`,
    `it reads with SQL of its own, which would bypass ${shown.join(', ')}`,
    `Restate ${ways.join(', and ')}. Then pass the option { restated: ['${kinds(all).join("', '")}'] }`,
  );
}

function bypassed(client: Internals, root: OrmModel): [Kind, string][] {
  const list: [Kind, string][] = [];
  const reached = new Set([root]);
  for (const { name, columns, relations } of reached) {
    for (const relation of Object.values(relations)) reached.add(relation.model());
    const operation = extendedOperation(client, name, [...READS, ...AGGREGATES]);
    if (operation) list.push(['query', `the extension of ${name}.${operation}`]);
    // One that only adds a field hides nothing, and a DTO that names such a field is told that it has no column.
    for (const field of computedFields(client, name))
      if (Object.hasOwn(columns, field) || Object.hasOwn(relations, field))
        list.push(['result', `the result extension of ${name}.${field}`]);
    for (const field of omittedFields(client, name) ?? ['*, if there is one'])
      list.push(['omit', `the omit of ${name}.${field}`]);
  }
  const raw = extendedOperation(client, undefined, ['$queryRaw', '$queryRawUnsafe']);
  return raw ? [...list, ['query', `the extension of ${raw}`]] : list;
}
