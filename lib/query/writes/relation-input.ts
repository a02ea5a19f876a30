import type { Identity } from '../access/identity';
import type { Contract, Relation } from '../fields/contract';
import { writtenThrough } from '../fields/derived-fields';
import type { Row } from '../rows/row';
import { mayFollow, type SelectedPath } from '../rows/selection';
import { Invalid } from '../values/invalid';
import { isPlainObject } from '../values/is-plain-object';

/** `all` replaces the whole content of a relation. The other names are the keys of a body such as `{ add, remove }`. */
export type ListName = 'all' | 'add' | 'remove' | 'create' | 'update' | 'delete';

/** An item that a body gives for a relation. `place` is its path below the relation's name, such as `add.2`. */
export interface RelationEntry {
  readonly list: ListName;
  readonly place: string;
  readonly item: unknown;
}

export interface RelationChange {
  /** Whether related rows that the change does not name are removed. */
  readonly replaces: boolean;
  readonly entries: readonly RelationEntry[];
}

/** A relation that an input writes, under the name of the relation itself or of a field such as `tags.name`. */
export interface RelationInput {
  readonly relation: Relation;
  readonly name: string;
  readonly value: unknown;
}

export const changeLists = { link: ['add', 'remove'], nested: ['create', 'update', 'delete'] } as const;

const written = new WeakMap<Contract, ReadonlyMap<string, Relation>>();

/** The properties by which an input can write a relation. */
export function relationProperties(contract: Contract): ReadonlyMap<string, Relation> {
  let properties = written.get(contract);
  if (!properties) {
    const own = [...contract.relations].filter(([, { write }]) => write);
    const through = [...contract.fields].flatMap(([name, field]) => {
      const relation = writtenThrough(field);
      return relation ? [[name, relation] as const] : [];
    });
    written.set(contract, (properties = new Map([...own, ...through])));
  }
  return properties;
}

export function relationInputs(contract: Contract, input: Row): RelationInput[] {
  const inputs: RelationInput[] = [];
  for (const [name, relation] of relationProperties(contract))
    if (input[name] !== undefined) inputs.push({ relation, name, value: input[name] });
  return inputs;
}

/**
 * Parses a relation's value in a body.
 * @param form the kind of write, if it is not the relation's own.
 */
export function readChange(relation: Relation, value: unknown, form = relation.write!): RelationChange | Invalid {
  if (!relation.many) {
    if (value === null)
      return relation.nullable ? { replaces: true, entries: [] } : new Invalid('invalid_value', 'must not be null');
    return { replaces: true, entries: [{ list: 'all', place: '', item: value }] };
  }
  const entriesOf = (list: ListName, items: readonly unknown[]) =>
    items.map((item, at) => ({ list, place: list === 'all' ? String(at) : `${list}.${at}`, item }));
  if (Array.isArray(value)) return { replaces: true, entries: entriesOf('all', value) };

  const names: readonly string[] = changeLists[form];
  const lists = isPlainObject(value) ? Object.entries(value).filter(([, items]) => items !== undefined) : undefined;
  if (!lists?.every(([name, items]) => names.includes(name) && Array.isArray(items)))
    return new Invalid('invalid_type', `must be an array, or an object with the arrays ${names.join(', ')}`);
  return {
    replaces: false,
    entries: lists.flatMap(([name, items]) => entriesOf(name as ListName, items as unknown[])),
  };
}

/** The relations that some inputs write, at every depth, as far as a response may include them. */
export function writtenPaths(
  contract: Contract,
  inputs: readonly unknown[],
  identity: Identity | undefined,
): SelectedPath[] {
  return [...contract.relations.values()].flatMap((relation) => {
    const { name, write, include, target } = relation;
    if (!write || !include || !mayFollow(relation, identity)) return [];
    const values = inputs.map((input) => (input as Row | null)?.[name]).filter((value) => value !== undefined);
    if (values.length === 0) return [];
    const changes = write === 'nested' ? values.map((value) => readChange(relation, value)) : [];
    const items = changes.flatMap((change) =>
      change instanceof Invalid ? [] : change.entries.map(({ item }) => item),
    );
    const onward = writtenPaths(target, items, identity).map(({ relations }) => relations);
    return [[], ...onward].map((relations) => ({ relations: [relation, ...relations], narrows: false }));
  });
}
