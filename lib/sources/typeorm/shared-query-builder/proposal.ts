import type { ObjectLiteral } from 'typeorm';
import { misuse } from './misuse';
import { NO_PARTS, type Parts } from './parts';
import { QueryBlock } from './query-block';
import type { QueryScope } from './query-scope';

/** A kind of clause in a proposal, for `has()` and `clear()`. */
export type ProposalPart = 'where' | 'having' | 'join' | 'select' | 'groupBy' | 'orderBy';

const PARTS = Object.keys(NO_PARTS) as ProposalPart[];

/**
 * Conditions, joins, selects, grouping and order that do nothing until the proposal is used as a condition.
 * @example
 * const staff = query.proposal().andWhere('user.role = :role', { role: 'admin' }).orWhere('user.id = 1');
 * query.andWhere(staff);
 */
export class Proposal extends QueryBlock<Proposal> {
  private used = false;

  /** @internal */
  constructor(scope: QueryScope) {
    super(scope);
  }

  /** Joins a condition with OR to everything added so far. The OR stays inside the proposal's brackets. */
  orWhere(condition: string | Proposal, parameters?: ObjectLiteral): this {
    return this.addCondition('where', 'OR', condition, parameters);
  }

  /** Like `orWhere`, but adds to HAVING. */
  orHaving(condition: string | Proposal, parameters?: ObjectLiteral): this {
    return this.addCondition('having', 'OR', condition, parameters);
  }

  /** Whether the proposal has a clause of this kind. */
  has(part: ProposalPart): boolean {
    const held = this.parts[part];
    return ('terms' in held ? held.terms : held).length > 0;
  }

  /** Whether the proposal has no clauses. */
  isEmpty(): boolean {
    return !PARTS.some((part) => this.has(part));
  }

  /** Whether the proposal has been merged into a query or another proposal. Using it again changes nothing. */
  isUsed(): boolean {
    return this.used;
  }

  /** Removes the named parts, or all of them. */
  clear(...parts: ProposalPart[]): this {
    return this.change(parts.length ? Object.fromEntries(parts.map((part) => [part, NO_PARTS[part]])) : NO_PARTS);
  }

  /** An unused, independent copy. */
  clone(): Proposal {
    return new Proposal(this.scope).change(this.parts);
  }

  protected override mergeInto(merge: (parts: Parts) => void): void {
    if (!this.used) merge(this.parts);
    this.used = true;
  }

  protected override change(parts: Partial<Parts>): this {
    if (this.used) throw misuse('the proposal is already used, so this change would be lost', 'Change its clone()');
    return super.change(parts);
  }
}
