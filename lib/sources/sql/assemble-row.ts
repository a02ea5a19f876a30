import type { Contract } from '../../query/fields/contract';
import type { Row } from '../../query/rows/row';
import { Memo } from './memo';
import type { Pending } from './pending';

/** Converts one selected row to an output row. `copies` is how often the row appears in the response. */
export type RowReader = (selected: Row, pending: Pending, copies: number) => Row;

/** One property of a row. With an alias, `read` is given that column, and otherwise the whole selected row. */
export interface Part {
  readonly name: string;
  readonly alias?: string;
  readonly read: (input: never, pending: Pending, copies: number) => unknown;
}

type Factory = (...reads: Part['read'][]) => RowReader;

const factories = new Memo<Factory>(1000);

/**
 * Compiles the parts into one object literal, which is several times faster than looping over them. The generated code
 * contains only aliases and names that the DTO declares.
 */
export function assembleRow(contract: Contract, parts: readonly Part[]): RowReader {
  const path = parts.flatMap(({ name, alias }) => [name, alias]);
  const factory = factories.get(contract, path) ?? (canCompile && factories.set(contract, path, compile(parts)));
  return factory ? factory(...parts.map(({ read }) => read)) : looping(parts);
}

function compile(parts: readonly Part[]): Factory {
  const properties = parts.map(
    ({ name, alias }, at) => `${JSON.stringify(name)}: read${at}(${alias ? `row.${alias}` : 'row, pending, copies'})`,
  );
  const body = `return (row, pending, copies) => ({ ${properties.join(', ')} });`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- no part of it comes from a client
  return new Function(...parts.map((_, at) => `read${at}`), body) as Factory;
}

function looping(parts: readonly Part[]): RowReader {
  return (selected, pending, copies) => {
    const row: Row = {};
    for (const { name, alias, read } of parts)
      row[name] = read((alias ? selected[alias] : selected) as never, pending, copies);
    return row;
  };
}

// Node refuses under --disallow-code-generation-from-strings.
const canCompile = ((): boolean => {
  try {
    return Boolean(compile([]));
  } catch {
    return false;
  }
})();
