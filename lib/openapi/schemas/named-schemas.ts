import { ownSchemaOptions } from '../../platform/swagger/own-schema-options';
import type { Class } from '../../query/fields/contract';
import type { Schema } from '../../syntaxes/syntax';
import { NULL_SCHEMA } from './nullable';

/**
 * The forms of a DTO. The first form that an app uses gets the DTO's plain name, and the others get theirs as a suffix.
 */
const forms = [
  '',
  'Item',
  'Created',
  'Updated',
  'Deleted',
  'Partial',
  'PartialItem',
  'Create',
  'Replace',
  'Update',
  'Input',
] as const;
export type Form = (typeof forms)[number];

export interface NamedSchema {
  readonly name: string;
  readonly schema: Schema;
  readonly owner: Class | undefined;
  /** Whether this form has its class's plain name. */
  readonly plain: boolean;
}

interface Entry {
  /** The DTO class, or the name of a schema that has no class. */
  readonly owner: Class | string;
  readonly form: Form;
  /** The index of the entry whose name is the prefix of this one's name. */
  readonly after?: number;
  schema: Schema;
}

const PREFIX = '#/components/schemas/';
const PLACEHOLDER = /"apivalk-schema:(\d+)"/g;

/**
 * Collects a document's schemas. Names are assigned last, since equal forms share a name and different forms must not.
 */
export class NamedSchemas {
  private readonly entries: Entry[] = [{ owner: 'Null', form: '', schema: NULL_SCHEMA }];
  private readonly known = new Map<object, Map<Form, Schema>>();

  /** A reference to one form of a DTO. It is cached under `source`, which `build` may reach again through a cycle. */
  ofDto(dto: Class, form: Form, source: object, build: () => Schema): Schema {
    const references = this.known.get(source) ?? new Map<Form, Schema>();
    this.known.set(source, references);
    if (!references.has(form)) {
      const entry: Entry = { owner: dto, form, schema: {} };
      references.set(form, this.add(entry));
      const { name: _name, ...options } = ownSchemaOptions(dto);
      entry.schema = { ...build(), ...options };
    }
    return references.get(form)!;
  }

  /** A reference to a schema that is no DTO, such as an envelope. */
  named(name: string, schema: Schema): Schema {
    return this.add({ owner: name, form: '', schema });
  }

  /** A reference to an envelope, which is named after the schema inside it plus `suffix`. */
  around(inner: Schema, suffix: string, schema: Schema): Schema {
    return this.add({ owner: suffix, form: '', schema, after: Number(String(inner['$ref']).split(':')[1]) });
  }

  /**
   * Names all schemas, avoiding the names of `others`. `resolve` copies a value, and turns its placeholders into real
   * references.
   */
  finish(others: readonly Class[]): { schemas: Map<string, NamedSchema>; resolve: <T>(value: T) => T } {
    const groups = this.equalGroups();
    const owners = new Set(this.entries.map(({ owner }) => owner));
    const taken = new Set(others.filter((other) => !owners.has(other)).map(schemaNameOf));
    const chosen = new Map<number, Entry & { name: string; plain: boolean }>();
    const rank = ({ owner, form }: Entry) => (typeof owner === 'string' ? forms.length : forms.indexOf(form));
    const bases = new Map<Entry['owner'], string>();

    for (const [at, entry] of [...this.entries.entries()].sort(([, a], [, b]) => rank(a) - rank(b))) {
      if (chosen.has(groups[at]!)) continue;
      const { owner, form, after } = entry;
      const base = bases.get(owner);
      const inner = after === undefined ? '' : chosen.get(groups[after]!)!.name;
      const wanted = typeof owner === 'string' ? inner + owner : base ? base + form : schemaNameOf(owner);
      const name = unusedName(wanted.replace(/[^\w.-]/g, '_') || 'Schema', taken);
      if (!base) bases.set(owner, name);
      chosen.set(groups[at]!, { ...entry, name, plain: !base });
    }

    const resolve = <T>(value: T) =>
      JSON.parse(withReferences(value, (at) => PREFIX + chosen.get(groups[at]!)!.name)) as T;
    const schemas = [...chosen.values()].map(({ name, schema, owner, plain }): [string, NamedSchema] => [
      PREFIX + name,
      { name, schema: resolve(schema), owner: typeof owner === 'string' ? undefined : owner, plain },
    ]);
    return { schemas: new Map(schemas), resolve };
  }

  private add(entry: Entry): Schema {
    return { $ref: `apivalk-schema:${this.entries.push(entry) - 1}` };
  }

  /**
   * Gives each entry a number, which equal entries share. References can be cyclic, so groups are split until they are
   * stable.
   */
  private equalGroups(): number[] {
    const numbered = (keys: unknown[]) => {
      const numbers = new Map([...new Set(keys)].map((key, at) => [key, at]));
      return keys.map((key) => numbers.get(key)!);
    };
    for (let groups = numbered(this.entries.map(({ owner }) => owner)); ;) {
      const finer = numbered(
        this.entries.map(({ schema }, at) => withReferences([groups[at], schema], (to) => groups[to]!)),
      );
      if (finer.every((group, at) => group === groups[at])) return groups;
      groups = finer;
    }
  }
}

export function schemaNameOf(dto: Class): string {
  return ownSchemaOptions(dto).name ?? dto.name;
}

/** Returns `wanted`, with a number appended if that name is taken, and adds the result to `taken`. */
export function unusedName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted}_${number}`;
  taken.add(name);
  return name;
}

function withReferences(value: unknown, target: (entry: number) => string | number): string {
  const json = JSON.stringify(value, (_key, item: unknown) => (typeof item === 'bigint' ? String(item) : item));
  return json.replace(PLACEHOLDER, (_placeholder, at: string) => JSON.stringify(target(Number(at))));
}
