import { clientOf, type Internals } from '../../platform/prisma/client';
import { isExtended } from '../../platform/prisma/extensions';
import { DeclarationError } from '../../query/errors/errors';
import type { FullSource } from '../../query/source/writable-source';
import { modelOfTable, ormTable } from '../orm/orm-table';
import { Connection } from '../sql/connection';
import { writableTable } from '../sql/write/writable-table';
import { checkExtensions, hasWriteExtension } from './check-extensions';
import { clientSchema } from './client-schema';
import { prismaDatabase } from './prisma-database';
import type { PrismaModel } from './prisma-models';
import type { PrismaDelegate, PrismaHandle, PrismaOptions } from './prisma-options';
import { modelMismatches } from './write/model-mismatches';
import { PrismaSteps } from './write/prisma-steps';

/** Sources are often made anew for each request. */
const owners = new WeakMap<object, Internals>();

/**
 * A source over a Prisma model. It reads with one compiled statement, and writes through the model, so that its defaults
 * run. Name your client's type to get it as the source's `handle`.
 *
 * @example
 * ```ts
 * fromPrisma(prisma.post).list(query);
 * fromPrisma<Prisma.TransactionClient>(prisma.post, { softDelete: 'deletedAt' });
 * ```
 */
export function fromPrisma<Handle = PrismaHandle>(
  delegate: PrismaDelegate,
  options: PrismaOptions = {},
): FullSource<Handle> {
  const { owner, name } = identify(delegate);
  const schema = clientSchema(owner, options);
  const model = schema.models.get(name);
  if (!model)
    throw new DeclarationError(
      name,
      'the schema has no such model',
      'Give the schema option the text of all its files',
    );
  checkExtensions(owner, model, options);

  const table = ormTable(model, options);
  const isObserved = hasWriteExtension(owner, model);
  const isAnyObserved = () =>
    isExtended(owner) && [...schema.models.values()].some((each) => hasWriteExtension(owner, each));
  const source = writableTable(new Connection(prismaDatabase(owner, schema)), table, {
    stepsOn: (statements) => new PrismaSteps(statements, owner, schema),
    callsApp: (hasRelations) => isObserved || (hasRelations && isAnyObserved()),
    generates(mapping, { from }) {
      const generator = (modelOfTable(mapping) as PrismaModel).fields.get(from.join('.'))?.generator;
      return generator !== undefined && generator !== 'now';
    },
    findMismatches: modelMismatches(model, table, isObserved),
  });
  return source as FullSource<unknown> as FullSource<Handle>;
}

function identify(delegate: PrismaDelegate | undefined): { owner: Internals; name: string } {
  const { $name: name } = (delegate ?? {}) as { $name?: unknown };
  if (!delegate || typeof name !== 'string' || !('$parent' in delegate)) {
    const fix = 'Pass one such as prisma.post, and run prisma generate if the client lacks it';
    throw new DeclarationError('fromPrisma', 'its argument is no model of a Prisma client', fix);
  }
  if (!owners.has(delegate)) owners.set(delegate, clientOf(delegate));
  return { owner: owners.get(delegate)!, name };
}
