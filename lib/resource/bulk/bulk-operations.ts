import type { Operation } from '../operations';

/** A bulk write that a resource can offer. */
export type BulkOperation = 'create' | 'update' | 'upsert' | 'delete';

interface BulkFacts {
  /** The name of its handler. */
  readonly key: string;
  readonly method: 'Post' | 'Patch' | 'Put' | 'Delete';
  readonly status: number;
  /**
   * The single operations whose access rules, rate limits and overrides apply. The last gives the mode of the response.
   */
  readonly singles: readonly Operation[];
}

export const bulkOperations: Readonly<Record<BulkOperation, BulkFacts>> = {
  create: { key: 'bulkCreate', method: 'Post', status: 201, singles: ['create'] },
  update: { key: 'bulkUpdate', method: 'Patch', status: 200, singles: ['update'] },
  upsert: { key: 'bulkUpsert', method: 'Put', status: 200, singles: ['create', 'update'] },
  delete: { key: 'bulkDelete', method: 'Delete', status: 200, singles: ['delete'] },
};

export const bulkNames = Object.keys(bulkOperations) as BulkOperation[];
