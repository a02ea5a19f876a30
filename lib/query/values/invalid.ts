import type { Issue } from '../errors/errors';
import type { IssueCode } from '../errors/issue-codes';

/** Why a value was refused. It is returned, not thrown, because bad input is common and stack traces are slow. */
export class Invalid {
  /** @param reason completes a sentence that starts with the value's name: "must be an integer". */
  constructor(
    readonly code: IssueCode,
    readonly reason: string,
  ) {}

  at(property: string, name = property): Issue {
    return { property, message: `${name} ${this.reason}`, code: this.code };
  }
}
