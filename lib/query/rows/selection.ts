import { accessError } from '../access/access-error';
import { readableFields, SERVER, type Reader } from '../access/field-rules';
import type { Identity } from '../access/identity';
import { and, type Condition } from '../conditions/condition';
import type { Contract, Field, Mode, Relation, SortKey } from '../fields/contract';
import { isSent } from '../fields/field-path';
import { defaultOrder } from '../paging/order';

/** The fields and relations that each row of a response holds. */
export interface Selection {
  readonly contract: Contract;
  readonly mode: Mode;
  readonly fields: readonly Field[];
  /** The members of `fields` that were not requested. They are read because an output transform may use them. */
  readonly supporting?: readonly Field[] | undefined;
  readonly includes: readonly Include[];
}

/** A relation to load with each row, and what to select from its rows. */
export interface Include {
  readonly relation: Relation;
  readonly selection: Selection;
  readonly refinement?: Refinement | undefined;
}

/** The filter, order and limit for the included rows of a to-many relation. */
export interface Refinement {
  /** What a related row must pass, apart from its row scope. */
  readonly condition: Condition;
  /** The sort keys, which end with the id. */
  readonly order: readonly SortKey[];
  /** The most rows for each parent. It never exceeds the relation's own limit. */
  readonly limit: number | undefined;
  /** A query parameter that requested the refinement, for errors. Absent if only code requested it. */
  readonly parameter?: string | undefined;
}

/** One item of `fields` or `include`. Without a field it names its last relation. */
export interface SelectedPath {
  readonly relations: readonly Relation[];
  readonly field?: Field | undefined;
  /** Whether it came from `fields`, and so narrows each level that it passes. */
  readonly narrows: boolean;
  /** What it asks of the children of its last relation. */
  readonly refinement?: Partial<Refinement> | undefined;
}

export function select(contract: Contract, mode: Mode, picks: readonly SelectedPath[], reader: Reader): Selection {
  const identity = reader === SERVER ? undefined : reader;
  const narrowed = picks.some((pick) => pick.narrows && (pick.field ?? pick.relations[0]));
  const picked = (field: Field) => picks.some((pick) => pick.field === field && pick.relations.length === 0);
  const all = readableFields(contract, sentFields(contract, mode), reader);
  const fields = narrowed ? readableFields(contract, [...contract.fields.values()].filter(picked), reader) : all;

  const includes: Include[] = [];
  for (const relation of contract.relations.values()) {
    const inner = picks
      .filter((pick) => pick.relations[0] === relation)
      .map((pick) => ({ ...pick, relations: pick.relations.slice(1) }));
    if (inner.length > 0 || (relation.include === 'always' && mayFollow(relation, identity))) {
      const selection = select(relation.target, 'list', inner, reader);
      includes.push({ relation, selection, refinement: refinementOf(relation, inner) });
    }
  }
  const isTransformed = (member: Field | Relation) => member.outputTransform !== undefined;
  if (!narrowed || ![...fields, ...includes.map(({ relation }) => relation)].some(isTransformed))
    return { contract, mode, fields, includes };
  const supporting = all.filter((field) => !fields.includes(field));
  return { contract, mode, fields: [...fields, ...supporting], supporting, includes };
}

/** Merges the refinements of a relation. All conditions and limits apply, and the last order wins. */
function refinementOf(relation: Relation, picks: readonly SelectedPath[]): Refinement | undefined {
  const asked = picks.flatMap(({ relations, refinement }) => (relations.length === 0 && refinement) || []);
  if (asked.length === 0) return undefined;
  const limits = [relation, ...asked].flatMap(({ limit }) => limit ?? []);
  return {
    condition: and(asked.flatMap(({ condition }) => condition ?? [])),
    order: asked.findLast(({ order }) => order)?.order ?? defaultOrder(relation.target).keys,
    limit: limits.length > 0 ? Math.min(...limits) : undefined,
    parameter: asked.find(({ parameter }) => parameter)?.parameter,
  };
}

/** Whether a selection includes the rows at the end of some relations. */
export function isIncluded({ includes }: Selection, [first, ...rest]: readonly Relation[]): boolean {
  return !first || includes.some(({ relation, selection }) => relation === first && isIncluded(selection, rest));
}

const sent = new WeakMap<Contract, Partial<Record<Mode, readonly Field[]>>>();

/** The fields that a DTO sends out in a mode. */
export function sentFields(contract: Contract, mode: Mode): readonly Field[] {
  let byMode = sent.get(contract);
  if (!byMode) sent.set(contract, (byMode = {}));
  return (byMode[mode] ??= [...contract.fields.values()].filter((field) => isSent(field, mode)));
}

export function mayFollow({ authorize }: Relation, identity: Identity | undefined): boolean {
  return !authorize || !accessError(identity, authorize);
}
