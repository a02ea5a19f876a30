import { everyRow } from '../../query/access/row-scope';
import { presence } from '../../query/conditions/comparison';
import { and, conjunctsOf, not, TRUE } from '../../query/conditions/condition';
import { DeclarationError, RequestError } from '../../query/errors/errors';
import type { Field, WriteKind } from '../../query/fields/contract';
import { hasColumn } from '../../query/fields/derived-fields';
import { hasOutputTransforms } from '../../query/rows/output-transforms';
import { versionQuery, wholeRows } from '../../query/source/read-one';
import type { Schema } from '../../query/source/schema';
import type { ValueType } from '../../query/values/value-type';
import { relationInputs } from '../../query/writes/relation-input';
import { SENT_BACK, type WriteInput } from '../../query/writes/write-input';
import { assignmentsOf } from './assignments';
import { hasKey } from './find-rows';
import { checkReachableId } from './reachable-id';
import type { Query } from './store';
import type { Key, SimpleWrite } from './write-steps';

type Planned = Omit<SimpleWrite, 'query'> & { readonly query: Query };

/** Two values of these types are equal in a condition exactly when they look the same in a response. */
const EXACT_TYPES: readonly ValueType[] = [
  'string',
  'integer',
  'bigint',
  'number',
  'decimal',
  'boolean',
  'date',
  'uuid',
  'enum',
];

/**
 * Plans a write as one step, if `TableWriter` would have nothing to check before or after it. An invalid write is left
 * to `TableWriter` too, which knows which error to report first.
 */
export function planSimpleWrite(
  schema: Schema,
  query: Query,
  kind: WriteKind,
  inputs: readonly WriteInput[],
  key: Key = [],
): Planned | undefined {
  const { contract, settings } = query.state;
  if (!hasNoRules(query, kind) || (kind === 'delete' && schema.softDeletes)) return undefined;
  if (inputs.length === 0 || inputs.length > settings.limits.bulkItems) return undefined;
  if (inputs.some((input) => input[SENT_BACK] || relationInputs(contract, input).length > 0)) return undefined;
  try {
    const rows = inputs.map((input) => {
      if (kind === 'create') checkReachableId(contract, input);
      const given = assignmentsOf(contract, input, settings.timezone);
      return kind === 'create' ? given : given.filter(({ field }) => !contract.id.includes(field));
    });
    const isSet = (field: Field) => rows.some((row) => row.some((each) => each.field === field && each.value != null));
    const references = schema
      .references(contract)
      .filter(({ fields, unknownTo }) => unknownTo !== 'dto' && fields.some(isSet));
    if (references.some(({ isRestricted }) => isRestricted)) return undefined;

    const shown = wholeRows(query);
    if (shown.state.selection.fields.some((field) => !hasColumn(field) && field.derivation?.kind !== 'virtual'))
      return undefined;
    if (kind === 'create') return { kind, query: shown, rows, references };

    const row = hasKey(query, [key]);
    if (!conjunctsOf(row).every((test) => test.kind === 'in' && test.values.length === 1)) return undefined;
    if (kind === 'delete') return { kind, query: shown.narrowed(row), rows, references };
    const assignments = rows[0]!;
    if (assignments.length === 0 || !assignments.every(({ field }) => isExact(field))) return undefined;
    const isSame = and(
      assignments.map((each) => (each.value == null ? not(presence(each.field)) : hasKey(query, [[each]]))),
    );
    return { kind, query: shown.narrowed(and([row, not(isSame)])), rows, references };
  } catch (error) {
    if (error instanceof RequestError || error instanceof DeclarationError) return undefined;
    throw error;
  }
}

function hasNoRules(query: Query, kind: WriteKind): boolean {
  const { contract, selection, deleted, parents } = query.state;
  return (
    query.condition === TRUE &&
    query.writeScope(kind) === everyRow &&
    deleted === 'exclude' &&
    !parents?.length &&
    selection.includes.length === 0 &&
    // An output transform would run after the commit, where its error could not roll the write back.
    !hasOutputTransforms(contract) &&
    versionQuery(query) === undefined
  );
}

function isExact({ type, array, parent }: Field): boolean {
  return EXACT_TYPES.includes(type) && !array && !parent;
}
