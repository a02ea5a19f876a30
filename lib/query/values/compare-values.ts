import { Decimal } from './decimal';
import type { Scalar, ValueType } from './value-type';

/** Compares two canonical values, as for `Array.sort`. Text is ordered by code point, as under a binary collation. */
export function compareValues(type: ValueType, left: Scalar, right: Scalar): number {
  if (left === right) return 0;
  if (typeof left !== 'string' || typeof right !== 'string') return left < right ? -1 : 1;
  if (type === 'bigint' || type === 'decimal') {
    const [a, b] = [Decimal.parse(left), Decimal.parse(right)];
    if (a && b) return a.compare(b);
  }
  let at = 0;
  while (at < left.length && left.charCodeAt(at) === right.charCodeAt(at)) at++;
  return (left.codePointAt(at) ?? -1) - (right.codePointAt(at) ?? -1);
}
