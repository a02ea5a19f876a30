import { RequestError } from '../../query/errors/errors';
import type { Contract } from '../../query/fields/contract';
import type { Row } from '../../query/rows/row';
import { Invalid } from '../../query/values/invalid';

/** No URL could reach a row with such an id, because clients resolve `.` and `..` before they send a path. */
const UNREACHABLE: readonly unknown[] = ['', '.', '..'];

const unreachable = new Invalid('invalid_value', 'must not be empty, "." or ".."');

export function checkReachableId({ id }: Contract, input: Row): void {
  const lost = id.find(({ name }) => UNREACHABLE.includes(input[name]));
  if (lost) throw RequestError.invalid(unreachable.at(lost.name));
}
