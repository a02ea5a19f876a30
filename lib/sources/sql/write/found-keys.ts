import type { Position } from '../../../query/paging/paginator';
import type { Found } from '../../write/write-steps';

/** A row's key at full precision, as the text that `Found` holds. */
export function foundKey(position: Position): string {
  return JSON.stringify(position);
}

export function positionOf({ key }: Found): Position {
  return JSON.parse(key as string) as Position;
}
