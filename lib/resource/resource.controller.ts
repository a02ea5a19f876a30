import { findExchange } from '../pipeline/exchange';
import { withFixedValues } from '../query/access/fixed-values';
import { withId } from '../query/conditions/with-values';
import { DeclarationError } from '../query/errors/errors';
import type { ListQuery } from '../query/list-query';
import type { Page } from '../query/paging/page';
import { notFound, readOne } from '../query/source/read-one';
import type { Source } from '../query/source/source';
import { isWritable, type Versioned, type WritableSource, type WriteOptions } from '../query/source/writable-source';
import { isWrite, type Operation } from './operations';
import { ResourceCall } from './resource-call';
import type { QueryContext } from './resource-context';

const SOURCE = Symbol('apivalk source');

/** The type of a DTO's `id`. For an id under another name, give `ResourceController` its second type argument. */
export type IdOf<T> = T extends { id?: infer Id } ? NonNullable<Id> : string | number;

/**
 * The base class of a `@Resource` controller. Pass a source to `super()`. You can override any method: it keeps its
 * route, and can call `super`. Without a source, override every operation that the resource offers.
 *
 * @example
 * ```ts
 * override async create(input: Partial<AnimalDto>, context: ResourceContext<AnimalDto>) {
 *   const animal = await super.create(input, context);
 *   await this.mail.announce(animal);
 *   return animal;
 * }
 * ```
 */
export abstract class ResourceController<T, Id = IdOf<T>> {
  constructor(source?: Source) {
    Object.defineProperty(this, SOURCE, { value: source });
  }

  /** Handles `GET /`: returns a page of rows. */
  async list(query: ListQuery<T>, _context: QueryContext<T>): Promise<Page<T>> {
    return sourceFor(this, 'list').list(query);
  }

  /** Handles `GET /:id`: returns one row, or throws a 404. */
  async view(id: Id, context: QueryContext<T>): Promise<T> {
    const call = callOf(context.request);
    const row = await readOne(sourceFor(this, 'view'), withId(context.query, call?.keyOf(id) ?? id));
    if (!row) throw notFound(context.query.state.contract);
    call?.remember(row);
    return row.data;
  }

  /** Handles `POST /`: creates a row from the validated body. */
  async create(input: Partial<T>, context: QueryContext<T>): Promise<T> {
    const call = callOf(context.request);
    // An override may have built its own input.
    const placed = withFixedValues(input, call?.url.parents ?? [], context.query.state.settings.timezone);
    const row = await (sourceFor(this, 'create') as WritableSource).create(context.query, placed);
    call?.rememberWrite(row);
    return row.data;
  }

  /** Handles `PATCH /:id`: changes the fields that the validated body has. */
  async update(id: Id, input: Partial<T>, context: QueryContext<T>): Promise<T> {
    return write(this, 'update', id, context, (source, key, options) =>
      source.update(context.query, key, input, options),
    );
  }

  /** Handles `PUT /:id` by calling `update`. The input has `null` for each nullable field that the client left out. */
  async replace(...parameters: [id: Id, input: Partial<T>, context: QueryContext<T>]): Promise<T> {
    return this.update(...parameters);
  }

  /** Handles `DELETE /:id`: deletes or soft-deletes a row, and returns it. */
  async delete(id: Id, context: QueryContext<T>): Promise<T> {
    return write(this, 'delete', id, context, (source, key, options) => source.delete(context.query, key, options));
  }

  /** Handles `POST /:id/restore`: undoes a soft delete. */
  async restore(id: Id, context: QueryContext<T>): Promise<T> {
    return write(this, 'restore', id, context, (source, key, options) => source.restore(context.query, key, options));
  }
}

/** Returns `undefined` when code calls a method with a context that it built itself. */
function callOf(request: unknown): ResourceCall | undefined {
  return findExchange(request)?.call;
}

export function sourceOf(controller: object): Source | undefined {
  return (controller as { [SOURCE]?: Source })[SOURCE];
}

/** The controller's source. Throws if there is none, or if it cannot serve the operation. */
export function sourceFor(controller: object, operation: Operation): Source {
  const source = sourceOf(controller);
  const where = `${controller.constructor.name}.${operation}`;
  const otherwise = `override ${operation}, or leave it out of operations`;
  if (!source) throw new DeclarationError(where, 'it has no source', `Pass one to super(), ${otherwise}`);
  if (isWrite(operation) && !isWritable(source)) {
    const problem = 'its source only reads, as a query builder or a frozen array does';
    throw new DeclarationError(where, problem, `Use a repository, ${otherwise}`);
  }
  return source;
}

async function write<T>(
  controller: object,
  operation: Operation,
  id: unknown,
  { request }: QueryContext<T>,
  run: (source: WritableSource, key: unknown, options: WriteOptions) => Promise<Versioned<T>>,
): Promise<T> {
  const call = callOf(request);
  const source = sourceFor(controller, operation) as WritableSource;
  const row = await run(source, call?.keyOf(id) ?? id, { versions: call?.versionsFor(id) });
  call?.rememberWrite(row, id);
  return row.data;
}
