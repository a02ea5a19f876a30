import { hash } from 'node:crypto';
import { readableFields } from '../access/field-rules';
import { RequestError } from '../errors/errors';
import type { Contract, Field } from '../fields/contract';
import { isSecret } from '../fields/field-path';
import { readerOf, type QueryState } from '../query-state';
import { hasOutputTransforms, transformRows } from '../rows/output-transforms';
import { ownValue } from '../rows/own-value';
import { outputValue } from '../rows/project';
import type { Row } from '../rows/row';
import { sentFields } from '../rows/selection';

/**
 * A hash of a row as it is sent. Fields that the caller never sees are left out, because a client could test guesses
 * against the hash. Derived fields are left out too, because they change without a write to the row.
 */
export function versionOf(state: QueryState, row: object): string {
  const { contract, versionFields } = state;
  const fields = readableFields(contract, versionFields ?? sentFields(contract, 'view'), readerOf(state)).filter(
    ({ derivation }) => !derivation,
  );
  let values = fields.map((field) => outputValue(field, ownValue(contract, field, row), 'view'));
  if (hasOutputTransforms(contract)) {
    // An output transform is not called for a field that the row lacks, since it may not expect that.
    const present = fields.flatMap((field, at) =>
      ownValue(contract, field, row) === undefined ? [] : [[field.name, values[at]] as const],
    );
    const [sent] = transformRows({ contract, includes: [] }, [Object.fromEntries(present)]) as [Row];
    values = fields.map(({ name }) => sent[name]);
  }
  return digestOf(values);
}

/** Appends a hash of the rest of a response to a version. A write still accepts the result as that version. */
export function extendVersion(version: string, sent: unknown): string {
  return `${version}.${digestOf(sent)}`;
}

/** Whether one of some versions, extended or not, is the row's. */
export function hasVersion(expected: readonly string[], version: string): boolean {
  return expected.some((each) => each === version || each.startsWith(`${version}.`));
}

export function staleVersion(): RequestError {
  return new RequestError(412, 'The row has changed since it was read');
}

export function visibleFields(contract: Contract): Field[] {
  return [...contract.fields.values()].filter((field) => !isSecret(field));
}

function digestOf(value: unknown): string {
  return hash('sha256', JSON.stringify(value), 'base64url').slice(0, 22);
}
