import { accessError } from '../../query/access/access-error';
import { readError } from '../../query/access/field-rules';
import type { RequestContext } from '../../query/access/request-context';
import type { Issue } from '../../query/errors/errors';
import type { IssueCode } from '../../query/errors/issue-codes';
import type { FieldPath, Relation } from '../../query/fields/contract';
import { limitExceeded } from '../../query/limits/limit-exceeded';
import type { Limits } from '../../query/limits/limits';
import type { ListSettings } from '../../query/list-settings';
import type { Invalid } from '../../query/values/invalid';
import type { Reached } from './follow';
import { suggest } from './suggest';

/** The state of checking one request: its errors so far, and how much of its limits it has used. */
export class Checker {
  readonly issues: Issue[] = [];
  private conditions = 0;
  private subqueries = 0;
  /** The paths of the relations that the request uses. */
  private followed: Set<string> | undefined;

  constructor(
    readonly settings: ListSettings,
    readonly context: RequestContext,
  ) {}

  fault(property: string, code: IssueCode, message: string): undefined {
    return this.report([{ property, message, code }]);
  }

  report(issues: readonly Issue[]): undefined {
    this.issues.push(...issues.slice(0, Math.max(this.settings.limits.errors - this.issues.length, 0)));
    return undefined;
  }

  invalid(property: string, invalid: Invalid, name = property): undefined {
    return this.fault(property, invalid.code, invalid.at(property, name).message);
  }

  /** Whether an amount is within a limit. If not, it reports an error. */
  within(limit: keyof Limits, amount: number, property: string): boolean {
    const holds = amount <= this.settings.limits[limit];
    if (!holds) this.invalid(property, limitExceeded(limit, this.settings.limits));
    return holds;
  }

  /** Counts conditions against their limit, which is reported once. */
  spend(count: number, property: string): boolean {
    if (this.conditions > this.settings.limits.conditions) return false;
    return this.within('conditions', (this.conditions += count), property);
  }

  /** Counts tests of to-many relations against their limit. */
  spendSubqueries(count: number, property: string): boolean {
    const holds = this.within('subqueries', this.subqueries + count, property);
    if (holds) this.subqueries += count;
    return holds;
  }

  /** Throws a 401 or 403 if the caller may not use a relation on the path, or read its field. */
  guardPath({ relations, field }: FieldPath): void {
    this.guard(relations);
    const refused = readError(field, this.context.identity);
    if (refused) throw refused;
  }

  private guard(relations: readonly Relation[]): void {
    for (const { authorize } of relations) {
      const refused = authorize && accessError(this.context.identity, authorize);
      if (refused) throw refused;
    }
  }

  /** Guards the relations of a client's path, and applies their limits. */
  admit(relations: readonly Relation[], property: string, depth = 0): boolean {
    this.guard(relations);
    if (!this.within('relationDepth', depth + relations.length, property)) return false;
    if (relations.length === 0) return true;
    const followed = (this.followed ??= new Set());
    if (followed.size > this.settings.limits.relations) return false;
    let path = String(depth);
    for (const { name } of relations) followed.add((path += `.${name}`));
    return this.within('relations', followed.size, property);
  }

  /** Suggests a whole path, from the names allowed where it went wrong and the relations that lead on from there. */
  suggestion({ relations, contract, rest }: Reached, names: readonly string[], use: 'filter' | 'include'): string {
    if (this.issues.length >= this.settings.limits.errors) return '';
    const [head = '', ...tail] = rest.split('.');
    const onward = [...contract.relations.values()]
      .filter((relation) => relation[use])
      .map(({ name }) => [name, ...tail].join('.'));
    const prefix = relations.map(({ name }) => `${name}.`).join('');
    return head.length > 100 || rest.length > 200
      ? ''
      : suggest(rest, [...names, ...onward]).replace('"', () => `"${prefix}`);
  }
}
