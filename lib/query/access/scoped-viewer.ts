import { DeclarationError, RequestError } from '../errors/errors';
import type { Contract, Relation } from '../fields/contract';
import { rowTest } from '../in-memory/row-test';
import { testableRow, Untestable } from '../in-memory/testable-row';
import type { Viewer } from '../rows/project';
import type { Row } from '../rows/row';
import { mayFollow, type Selection } from '../rows/selection';
import type { Identity } from './identity';
import { everyRow, type Scope } from './row-scope';

/**
 * Related rows that came from a page. They have passed their row scope, and lack the hidden fields to test it again.
 */
const checked = new WeakSet<object>();
/** Related rows that a source has chosen by a refinement. */
const refined = new WeakSet<object>();

export function markChecked({ includes }: Selection, rows: readonly Row[]): void {
  for (const { relation, selection, refinement } of includes) {
    const related = rows.flatMap((row) => row[relation.name] ?? []).filter((row) => typeof row === 'object') as Row[];
    if (relation.target.rowScopes.length > 0) for (const row of related) checked.add(row);
    if (refinement) for (const row of related) refined.add(row);
    markChecked(selection, related);
  }
}

/** Applies the rules of relations to objects that the app's own code has loaded. */
export class ScopedViewer implements Viewer {
  /** @param isKnown whether a row is known to be in scope, for rows that lack the fields that the scope tests. */
  constructor(
    readonly identity: Identity | undefined,
    private readonly scopeOf: (contract: Contract) => Scope,
    private readonly isKnown: (contract: Contract, row: object) => boolean = () => false,
  ) {}

  /**
   * Hides the relation if the caller has no scope on its DTO. It does not throw, since the handler may have written
   * already.
   */
  visibleRows(relation: Relation, rows: readonly object[]): readonly object[] | undefined {
    if (!mayFollow(relation, this.identity)) return undefined;
    try {
      return this.inScope(relation, rows);
    } catch (error) {
      if (error instanceof RequestError && (error.status === 401 || error.status === 403)) return undefined;
      throw error;
    }
  }

  /** Whether the children of a refined include came from a source, or are copies of rows that did. */
  areFromSource({ target }: Relation, rows: readonly object[]): boolean {
    return rows.every((row) => refined.has(row) || this.isKnown(target, row));
  }

  /** Keeps the rows that are in the caller's scope. Throws a 401 or 403 if the caller has no scope. */
  inScope({ target, name }: Relation, rows: readonly object[]): readonly object[] {
    if (target.rowScopes.length === 0 || (rows.length > 0 && rows.every((row) => checked.has(row)))) return rows;
    const scope = this.scopeOf(target);
    if (scope === everyRow) return rows;
    // The relations inside a scope are never scoped themselves.
    const passes = rowTest(scope.condition, target.name, () => () => true);

    return rows.filter((row) => {
      if (checked.has(row)) return true;
      const testable = testableRow(target, scope.condition, row);
      if (!(testable instanceof Untestable)) return passes(testable);
      if (this.isKnown(target, row)) return true;
      throw new DeclarationError(
        target.name,
        `its @RowScope cannot be checked on a row of "${name}" that lacks ${testable.lacks}`,
        'Load that with the row, or apply the scope yourself and return the rows of Page.of(query.unscoped(), rows)',
      );
    });
  }
}
