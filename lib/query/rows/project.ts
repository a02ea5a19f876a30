import { mayRead } from '../access/field-rules';
import type { Identity } from '../access/identity';
import type { Contract, Field, Mode, Relation } from '../fields/contract';
import { listsRelated } from '../fields/derived-fields';
import { isSent } from '../fields/field-path';
import { dateOf } from '../values/period';
import { fromStored } from '../values/stored-value';
import type { ValueShape } from '../values/value-type';
import { hasOutputTransforms } from './output-transforms';
import { ownFieldValue, ownValue } from './own-value';
import type { Row } from './row';

/** The caller for whom a row is copied. Such a copy goes into a response, so it gets the output transforms. */
export interface Viewer {
  readonly identity: Identity | undefined;
  /** Keeps the related rows that the caller may see. Returns `undefined` if the caller may not use the relation. */
  visibleRows(relation: Relation, rows: readonly object[]): readonly object[] | undefined;
}

/** The copies that have been through a DTO's output transforms, which must not run twice. */
const transformedBy = new WeakMap<object, Contract>();

/** Converts a stored value for a response. Pass `shape` when the column knows more than the field, such as a scale. */
export function outputValue(
  field: Field,
  value: unknown,
  mode: Mode,
  shape: ValueShape = field,
  viewer?: Viewer,
): unknown {
  if (value == null) return null;
  if (field.array && Array.isArray(value)) return value.map((item) => outputItem(field, item, mode, shape, viewer));
  return outputItem(field, value, mode, shape, viewer);
}

function outputItem(field: Field, value: unknown, mode: Mode, shape: ValueShape, viewer: Viewer | undefined): unknown {
  if (value == null) return null;
  if (field.nested) return typeof value === 'object' ? project(field.nested, value, mode, viewer) : null;
  if (shape.type === 'json') return value;
  const canonical = fromStored(shape, value);
  if (shape.type !== 'datetime' || !(canonical as string).endsWith('Z')) return canonical;
  return field.holdsDate ? dateOf(canonical as string) : `${(canonical as string).slice(0, 23)}Z`;
}

/** Copies some fields of an object from the app's code. What the object lacks is left out. */
export function projectFields(
  contract: Contract,
  fields: Iterable<Field>,
  object: object,
  mode: Mode,
  viewer: Viewer | undefined,
): Row {
  const output: Row = {};
  const transforms = viewer !== undefined && hasOutputTransforms(contract);
  const earlier = viewer && transformedBy.get(object);
  if (transforms) transformedBy.set(output, contract);

  for (const field of fields) {
    if (!isSent(field, mode) || !mayRead(field, viewer?.identity)) continue;
    const value = field.derivation ? derivedValue(contract, field, object, viewer) : ownValue(contract, field, object);
    if (value === undefined) continue;
    const transform = transforms && field.outputTransform;
    if (earlier?.fields.get(field.name)?.outputTransform) output[field.name] = value;
    else if (!transform) output[field.name] = outputValue(field, value, mode, field, viewer);
    // The field's type may be that of the transform's result, so only a nested DTO is shaped first.
    else output[field.name] = transform(field.nested ? outputValue(field, value, mode, field, viewer) : value, object);
  }
  return output;
}

/**
 * A derived field's value: the object's property of that name, or else the value of the related rows that the viewer
 * sees.
 */
function derivedValue(contract: Contract, field: Field, object: object, viewer: Viewer | undefined): unknown {
  const { derivation, name } = field;
  if (name in object || derivation?.kind !== 'related') return (object as Row)[name];
  let [holder, rows]: [Contract, readonly object[]] = [contract, [object]];
  for (const relation of derivation.relations) {
    const related = rows.map((row) => ownValue(holder, relation, row));
    if (related.some((each) => each === undefined || each instanceof Promise)) return undefined;
    const loaded = related.flatMap((each) => each ?? []) as object[];
    const isOpen = relation.target.rowScopes.length === 0;
    rows = isOpen ? loaded : (viewer?.visibleRows({ ...relation, authorize: undefined }, loaded) ?? []);
    holder = relation.target;
  }
  const values = rows.map((row) => ownFieldValue(holder, derivation.field, row));
  return listsRelated(field) ? values : (values[0] ?? null);
}

/**
 * Copies what a DTO sends in a mode, at every depth. It leaves out properties that the object lacks, and relations that
 * lead back to an ancestor. Without a viewer, it also leaves out relations that depend on the caller.
 */
export function project(
  contract: Contract,
  object: object,
  mode: Mode,
  viewer?: Viewer,
  ancestors: readonly object[] = [],
): Row {
  const output = projectFields(contract, contract.fields.values(), object, mode, viewer);
  for (const relation of contract.relations.values()) {
    const { name, target, include, authorize, outputTransform } = relation;
    const related = include ? ownValue(contract, relation, object) : undefined;
    if (related !== undefined && transformedBy.get(object)?.relations.get(name)?.outputTransform) {
      output[name] = related;
      continue;
    }
    if (typeof related !== 'object' || related instanceof Promise) continue;

    const loaded = [related ?? []].flat();
    const path = [...ancestors, object];
    const isOpen = !authorize && target.rowScopes.length === 0;
    const rows = viewer ? viewer.visibleRows(relation, loaded) : isOpen ? loaded : undefined;
    if (!rows || rows.some((row) => path.includes(row))) continue;
    const copies = rows.map((row) => project(target, row, 'list', viewer, path));
    const value = Array.isArray(related) ? copies : (copies[0] ?? null);
    output[name] = viewer && outputTransform ? outputTransform(value, object) : value;
  }
  return output;
}
