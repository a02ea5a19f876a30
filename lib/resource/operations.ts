import type { Mode, WriteKind } from '../query/fields/contract';
import type { BodyMode } from '../validation/validation.options';

/** An operation of a resource. Each is one route, and one method of `ResourceController`. */
export type Operation = 'list' | 'view' | 'create' | 'update' | 'replace' | 'delete' | 'restore';

export interface OperationFacts {
  readonly method: 'Get' | 'Post' | 'Patch' | 'Put' | 'Delete';
  /** What follows the id in the path. Without it the route is the collection's. */
  readonly afterId?: string;
  readonly status: number;
  /** The mode of the response's fields. */
  readonly mode: Mode;
  readonly body?: BodyMode;
  readonly parameters: readonly ('query' | 'id' | 'input' | 'context')[];
}

export const operations: Readonly<Record<Operation, OperationFacts>> = {
  list: { method: 'Get', status: 200, mode: 'list', parameters: ['query', 'context'] },
  view: { method: 'Get', afterId: '', status: 200, mode: 'view', parameters: ['id', 'context'] },
  create: { method: 'Post', status: 201, mode: 'create', body: 'create', parameters: ['input', 'context'] },
  update: {
    method: 'Patch',
    afterId: '',
    status: 200,
    mode: 'update',
    body: 'update',
    parameters: ['id', 'input', 'context'],
  },
  replace: {
    method: 'Put',
    afterId: '',
    status: 200,
    mode: 'update',
    body: 'replace',
    parameters: ['id', 'input', 'context'],
  },
  delete: { method: 'Delete', afterId: '', status: 200, mode: 'delete', parameters: ['id', 'context'] },
  restore: { method: 'Post', afterId: '/restore', status: 200, mode: 'view', parameters: ['id', 'context'] },
};

export const operationNames = Object.keys(operations) as Operation[];

export function isWrite(operation: Operation): boolean {
  return operations[operation].method !== 'Get';
}

/** The kind of write whose row scopes hold for an operation. Whoever may delete a row may restore it. */
export function writeKindOf(operation: Operation): WriteKind | undefined {
  if (!isWrite(operation)) return undefined;
  return operation === 'replace' ? 'update' : operation === 'restore' ? 'delete' : (operation as WriteKind);
}
