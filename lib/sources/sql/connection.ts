import type { Row } from '../../query/rows/row';
import type { Dialect } from './dialects/dialect';

/** Where statements run: a pool, or one transaction. */
export interface Connection<Handle> {
  readonly dialect: Dialect;
  /** What the app runs its own statements with, in the same place. */
  readonly handle: Handle;
  read(sql: string, parameters: unknown[]): Promise<readonly Row[]>;
  /** Commits when the work resolves, and rolls back when it rejects. */
  readonly transaction: <Result>(work: (bound: Connection<Handle>) => Promise<Result>) => Promise<Result>;
}
