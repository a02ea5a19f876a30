import { Logger } from '@nestjs/common';
import { withId } from '../query/conditions/with-values';
import { DeclarationError } from '../query/errors/errors';
import { notFound, readOne } from '../query/source/read-one';
import type { Source } from '../query/source/source';
import { isFull, type FullSource } from '../query/source/writable-source';

const logger = new Logger('Apivalk');

/** Wraps a controller's source for `context.source`. A method that the source lacks throws when it is called. */
export function contextSource(source: Source | undefined): FullSource {
  if (isFull(source)) return source;
  const own: Partial<FullSource> = {
    async view(query, id) {
      const row = await readOne(offered, withId(query, id));
      if (!row) throw notFound(query.state.contract);
      return row;
    },
  };
  const offered = new Proxy(own as FullSource, {
    get(_target, name) {
      const holder = source && name in source ? source : own;
      const member = Reflect.get(holder, name) as unknown;
      if (typeof member === 'function') return member.bind(holder) as unknown;
      if (
        member !== undefined ||
        typeof name === 'symbol' ||
        ['then', 'toJSON', 'handle', 'softDeletes'].includes(name)
      )
        return member;
      return () => {
        const problem = source ? `the resource's source has no ${name}` : 'the resource has no source';
        throw new DeclarationError(
          `context.source.${name}`,
          problem,
          'Pass a repository, a table or an array to super()',
        );
      };
    },
  });
  return offered;
}

/** The response does not wait for the callback, and an error in the callback is only logged. */
export function afterCommitOn(source: FullSource, callback: () => unknown): void {
  source.afterCommit(() => {
    new Promise((resolve) => resolve(callback())).catch((error: Error) =>
      logger.error(`afterCommit failed: ${error?.message}`, error?.stack),
    );
  });
}
