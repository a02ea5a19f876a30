import { RequestError } from '../query/errors/errors';
import { limitExceeded } from '../query/limits/limit-exceeded';
import type { ListSettings } from '../query/list-settings';

/** What is left of the limit on the rows that to-many relations add to one answer. */
export class IncludedRows {
  private used = 0;

  constructor(private readonly settings: ListSettings) {}

  get left(): number {
    return this.settings.limits.includedRows - this.used;
  }

  spend(rows: number): void {
    this.used += rows;
    if (this.left < 0)
      throw RequestError.invalid(
        limitExceeded('includedRows', this.settings.limits).at(this.settings.parameters.include || 'include'),
      );
  }
}

/** The groups of an aggregate are bounded like included rows. */
export function checkGroupCount(count: number, { limits }: ListSettings): void {
  if (count > limits.includedRows) throw RequestError.invalid(limitExceeded('includedRows', limits).at('aggregates'));
}
