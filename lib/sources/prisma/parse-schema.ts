/** What an attribute's argument or a setting can be. A `name` is bare, as an enum's member or a field in a list is. */
export type SchemaValue =
  | { readonly kind: 'string' | 'number' | 'name'; readonly text: string }
  | { readonly kind: 'list'; readonly items: readonly SchemaValue[] }
  | ({ readonly kind: 'call' } & SchemaAttribute);

/** `@default(now())` or `@@map("posts")`. The name has no `@`, and a native type's is whole: `db.VarChar`. */
export interface SchemaAttribute {
  readonly name: string;
  readonly args: readonly { readonly name: string | undefined; readonly value: SchemaValue }[];
}

interface Declaration {
  readonly name: string;
  readonly attributes: readonly SchemaAttribute[];
  /** Its `///` and `/** *\/` comments. */
  readonly documentation: string | undefined;
}

export interface SchemaField extends Declaration {
  /** A scalar type, an enum, a model or `Unsupported`. */
  readonly type: string;
  readonly optional: boolean;
  readonly list: boolean;
}

export interface SchemaModel extends Declaration {
  readonly view: boolean;
  readonly fields: readonly SchemaField[];
}

export interface SchemaEnum extends Declaration {
  readonly values: readonly Declaration[];
}

/** A `datasource` or a `generator`. */
export interface SchemaSettings {
  readonly name: string;
  readonly settings: Readonly<Record<string, SchemaValue>>;
}

export interface PrismaSchema {
  readonly datasource: SchemaSettings | undefined;
  readonly generators: readonly SchemaSettings[];
  readonly models: readonly SchemaModel[];
  readonly enums: readonly SchemaEnum[];
}

/**
 * Reads the text of a Prisma schema. Several files are joined by line breaks first. It checks the syntax alone, and
 * throws a `SyntaxError` that names the line.
 */
export function parseSchema(text: string): PrismaSchema {
  return new Parser(text).schema();
}

export function attributeOf(owner: Pick<Declaration, 'attributes'>, name: string): SchemaAttribute | undefined {
  return owner.attributes.find((attribute) => attribute.name === name);
}

/** An argument by its name. With `isFirst`, the name may be left out, as in `@map("id")` for `@map(name: "id")`. */
export function argumentOf(attribute: SchemaAttribute | undefined, name: string, isFirst = false) {
  return attribute?.args.find((arg) => arg.name === name || (isFirst && arg.name === undefined))?.value;
}

/** The text of a string, a number or a name. A call gives its name, so `title(sort: Desc)` gives `title`. */
export function textOf(value: SchemaValue | undefined): string | undefined {
  return value?.kind === 'call' ? value.name : value?.kind === 'list' ? undefined : value?.text;
}

/** The fields that an argument lists. One alone needs no brackets. */
export function namesOf(value: SchemaValue | undefined): string[] {
  const items = value?.kind === 'list' ? value.items : [value];
  return items.flatMap((item) => textOf(item) ?? []);
}

/** The name in the database of a model, a field, an enum or an enum's member. */
export function mappedName(owner: Pick<Declaration, 'name' | 'attributes'>): string {
  return textOf(argumentOf(attributeOf(owner, 'map'), 'name', true)) ?? owner.name;
}

interface Token {
  readonly kind: 'doc' | 'string' | 'number' | 'name' | 'sign' | 'end';
  readonly text: string;
  readonly at: number;
}

const TOKEN = new RegExp(
  [
    /[^\S\r\n]+/,
    /(?<doc>\/\/\/.*|\/\*[^]*?\*\/)/,
    /\/\/.*/,
    /(?<string>"(?:[^"\\\r\n]|\\.)*")/,
    /(?<number>-?\d+(?:\.\d+)?(?![\w-]))/,
    /(?<name>[\p{L}\p{N}_][\p{L}\p{N}\p{M}_.-]*)/u,
    /(?<sign>\r\n?|@@|[^])/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gu',
);

const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

function* tokensOf(text: string): Generator<Token> {
  for (const { groups, index: at } of text.matchAll(TOKEN)) {
    const kind = (['doc', 'string', 'number', 'name', 'sign'] as const).find((each) => groups![each] !== undefined);
    if (kind) yield { kind, text: kind === 'sign' ? groups![kind]!.replace(/\r\n?/, '\n') : groups![kind]!, at };
  }
  yield { kind: 'end', text: 'the end', at: text.length };
}

function unquote(text: string): string {
  return text
    .slice(1, -1)
    .replace(/\\(?:u([\da-fA-F]{4})|(.))/g, (_, code: string | undefined, sign: string) =>
      code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[sign] ?? sign),
    );
}

function linesOfComment(text: string): string[] {
  if (text.startsWith('///')) return [text.slice(3).trim()];
  const lines = text.slice(2, -2).split(/\r?\n/);
  return lines.map((line) => line.replace(/^\s*\*?/, '').trim()).filter(Boolean);
}

class Parser {
  private readonly tokens: Token[];
  private position = 0;

  constructor(private readonly text: string) {
    this.tokens = [...tokensOf(text)];
  }

  schema(): PrismaSchema {
    let datasource: SchemaSettings | undefined;
    const generators: SchemaSettings[] = [];
    const models: SchemaModel[] = [];
    const enums: SchemaEnum[] = [];
    for (let comments = this.comments(); this.next.kind !== 'end'; comments = this.comments()) {
      const keyword = this.next;
      const [block, name] = [this.name(), this.name()];
      const documentation = comments.join('\n') || undefined;
      if (block === 'datasource') datasource = { name, settings: this.settings() };
      else if (block === 'generator') generators.push({ name, settings: this.settings() });
      else if (block === 'enum') {
        const { members: values, attributes } = this.block(() => ({}));
        enums.push({ name, documentation, attributes, values });
      } else if (block === 'model' || block === 'view') {
        const { members: fields, attributes } = this.block(() => this.fieldType());
        models.push({ name, documentation, attributes, view: block === 'view', fields });
      } else if (block === 'type') this.block(() => this.fieldType());
      else this.fail('a model, a view, an enum, a datasource or a generator', keyword);
    }
    return { datasource, generators, models, enums };
  }

  private settings(): Record<string, SchemaValue> {
    const settings: [string, SchemaValue][] = [];
    this.expect('{');
    for (this.comments(); !this.accept('}'); this.comments()) {
      const name = this.name();
      this.expect('=');
      settings.push([name, this.value()]);
    }
    return Object.fromEntries(settings);
  }

  private block<T>(afterName: () => T) {
    const members: (Declaration & T)[] = [];
    const attributes: SchemaAttribute[] = [];
    this.expect('{');
    for (let comments = this.comments(); !this.accept('}'); comments = this.comments()) {
      if (this.accept('@@')) {
        attributes.push(this.attribute());
        this.trailingComment();
        continue;
      }
      const member = { name: this.name(), ...afterName(), attributes: [] as SchemaAttribute[] };
      while (this.accept('@')) member.attributes.push(this.attribute());
      members.push({ ...member, documentation: [...comments, ...this.trailingComment()].join('\n') || undefined });
    }
    return { members, attributes };
  }

  private fieldType(): Pick<SchemaField, 'type' | 'list' | 'optional'> {
    const { name: type } = this.attribute();
    const list = this.accept('[');
    if (list) this.expect(']');
    return { type, list, optional: this.accept('?') };
  }

  private attribute(): SchemaAttribute {
    const name = this.name();
    return { name, args: this.accept('(') ? this.listUntil(')', () => this.argument()) : [] };
  }

  private argument(): SchemaAttribute['args'][number] {
    const isNamed = this.next.kind === 'name' && this.tokens[this.position + 1]!.text === ':';
    const name = isNamed ? this.name() : undefined;
    if (isNamed) this.expect(':');
    return { name, value: this.value() };
  }

  private value(): SchemaValue {
    const { kind, text } = this.next;
    if (this.accept('[')) return { kind: 'list', items: this.listUntil(']', () => this.value()) };
    if (kind === 'name' && this.tokens[this.position + 1]!.text === '(') return { kind: 'call', ...this.attribute() };
    if (kind !== 'string' && kind !== 'number' && kind !== 'name') this.fail('a value');
    this.position++;
    return { kind, text: kind === 'string' ? unquote(text) : text };
  }

  private listUntil<T>(end: string, item: () => T): T[] {
    const items: T[] = [];
    for (this.comments(); !this.accept(end); this.comments()) {
      items.push(item());
      this.comments();
      if (this.next.text !== end) this.expect(',');
    }
    return items;
  }

  /** Skips line breaks, and gives the lines of the doc comments among them. */
  private comments(): string[] {
    const lines: string[] = [];
    while (this.next.kind === 'doc' || this.accept('\n')) lines.push(...this.trailingComment());
    return lines;
  }

  private trailingComment(): string[] {
    return this.next.kind === 'doc' ? linesOfComment(this.tokens[this.position++]!.text) : [];
  }

  private get next(): Token {
    return this.tokens[this.position]!;
  }

  private name(): string {
    if (this.next.kind !== 'name') this.fail('a name');
    return this.tokens[this.position++]!.text;
  }

  private accept(sign: string): boolean {
    const isNext = this.next.kind === 'sign' && this.next.text === sign;
    if (isNext) this.position++;
    return isNext;
  }

  private expect(sign: string): void {
    if (!this.accept(sign)) this.fail(`"${sign}"`);
  }

  private fail(expected: string, { at, kind, text } = this.next): never {
    const line = this.text.slice(0, at).split('\n').length;
    const found = kind === 'end' ? text : JSON.stringify(text);
    throw new SyntaxError(`Line ${line} of the Prisma schema: expected ${expected}, but found ${found}`);
  }
}
