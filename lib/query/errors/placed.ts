import { Forbidden } from '../access/access-error';
import { RequestError, type Issue } from './errors';

const codes: Record<number, string> = { 401: 'forbidden', 403: 'forbidden', 404: 'not_found', 409: 'conflict' };

/** Joins the parts of an item's path, such as `lines` and `2`. */
export function pathTo(...parts: readonly (string | number)[]): string {
  return parts.filter((part) => part !== '').join('.');
}

const ofWholeInput = new WeakSet<Issue>();

/** Marks an issue whose `body` stands for the whole input, and not for a field of that name. */
export function aboutWhole(issue: Issue): Issue {
  ofWholeInput.add(issue);
  return issue;
}

export function placedIssue(issue: Issue, path: string): Issue {
  if (path === '') return issue;
  const property = ofWholeInput.has(issue) ? path : pathTo(path, issue.property);
  // Copying the descriptors keeps the properties that are not enumerable.
  return Object.assign(Object.create(Object.prototype, Object.getOwnPropertyDescriptors(issue)) as Issue, { property });
}

/** The error of one item in a larger write. It keeps its status, and its issues get the item's path as a prefix. */
export function placed(error: unknown, path: string): unknown {
  if (path === '' || !(error instanceof RequestError) || error.status >= 499) return error;
  const { status, message, cause } = error;
  const issues =
    error.issues.length > 0
      ? error.issues.map((issue) => placedIssue(issue, path))
      : [{ property: path, message, code: codes[status] ?? 'invalid_value' }];
  return error instanceof Forbidden
    ? new Forbidden(message, error.scopes, issues)
    : new RequestError(status, message, issues, { cause });
}

/** Runs one item's part of a write, and adds the item's path to any `RequestError`. */
export function at<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw placed(error, path);
  }
}
