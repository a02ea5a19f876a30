import type { Contract, Field, Relation } from '../fields/contract';
import { isPlainObject } from '../values/is-plain-object';
import type { Row } from './row';

type Member = Field | Relation;
type Apply = (member: Member, value: unknown, row: Row) => unknown;

/** What the transforms need of a selection. */
export interface TransformedSelection {
  readonly contract: Contract;
  readonly supporting?: readonly Field[] | undefined;
  readonly includes: readonly { readonly relation: Relation; readonly selection: TransformedSelection }[];
}

const known = new WeakMap<Contract, boolean>();

/** Whether a DTO, or any that it leads to, has a `toPlainOnly` transform. */
export function hasOutputTransforms(root: Contract): boolean {
  let found = known.get(root);
  if (found === undefined) {
    found = sentContracts(root).some((contract) => membersOf(contract).some(({ outputTransform }) => outputTransform));
    known.set(root, found);
  }
  return found;
}

/** A DTO, and those that its nested fields and its relations lead to. */
export function sentContracts(root: Contract): Contract[] {
  const reached = new Set([root]);
  for (const contract of reached) for (const member of membersOf(contract)) reached.add(contentOf(member) ?? root);
  return [...reached];
}

/** Copies a source's rows with their output transforms applied. */
export function transformRows(selection: TransformedSelection, rows: readonly unknown[]): unknown[] {
  return rows.map((row) => walk(selection, row, (member, value, holder) => member.outputTransform!(value, holder)));
}

/**
 * Like `transformRows`, for rows that the app's code has made from `originals`. A value that the code has changed stays
 * as it is, since the code may have applied the transform itself.
 */
export function transformMappedRows(
  selection: TransformedSelection,
  rows: readonly unknown[],
  originals: readonly unknown[],
): unknown[] {
  const stored = new Set<string>();
  const keyOf = (member: Member, value: unknown) => `${member.name} ${JSON.stringify(value, withBigInts)}`;
  for (const row of originals) walk(selection, row, (member, value) => (stored.add(keyOf(member, value)), value));
  return rows.map((row) =>
    walk(selection, row, (member, value, holder) =>
      stored.has(keyOf(member, value)) ? member.outputTransform!(value, holder) : value,
    ),
  );
}

function walk({ contract, supporting = [], includes }: TransformedSelection, row: unknown, apply: Apply): unknown {
  if (Array.isArray(row)) return row.map((item) => walk({ contract, supporting, includes }, item, apply));
  // An instance of a class is left to the app's serializer.
  if (!isPlainObject(row)) return row;

  const output = { ...row };
  for (const member of membersOf(contract)) {
    let value = row[member.name];
    if (value === undefined || supporting.includes(member as Field)) continue;
    const inner = contentOf(member);
    if (inner && hasOutputTransforms(inner)) {
      const included = includes.find(({ relation }) => relation === member)?.selection;
      value = walk(included ?? { contract: inner, includes: [] }, value, apply);
    }
    output[member.name] = member.outputTransform ? apply(member, value, row) : value;
  }
  for (const { name } of supporting) delete output[name];
  return output;
}

function membersOf({ fields, relations }: Contract): Member[] {
  return [...fields.values(), ...relations.values()];
}

function contentOf(member: Member): Contract | undefined {
  return 'target' in member ? member.target : member.nested;
}

function withBigInts(_key: string, value: unknown): unknown {
  return typeof value === 'bigint' ? String(value) : value;
}
