import { isDeepStrictEqual } from 'node:util';
import type { ObjectLiteral } from 'typeorm';
import { misuse } from './misuse';
import type { SqlScanner } from './sql-scanner';

const GENERATED = /^shared_\d+$/;

// One sequence for all queries, so that a built query can be a subquery of another.
let sequence = 0;

/** The values of one query and its proposals. A name never changes its value. */
export class Parameters {
  private readonly named: Map<string, unknown>;
  private readonly generated = new Map<string, unknown>();

  constructor(
    private readonly scanner: SqlScanner,
    initial: ObjectLiteral,
  ) {
    this.named = new Map(Object.entries(initial));
  }

  set(name: string, value: unknown): void {
    if (GENERATED.test(name)) throw misuse(`the parameter name "${name}" is reserved`, 'Choose another name');
    if (this.named.has(name) && !isDeepStrictEqual(this.named.get(name), value)) {
      throw misuse(
        `the parameter "${name}" already has another value`,
        'Pass the value with its condition, or use bind()',
      );
    }
    this.named.set(name, snapshot(`the parameter "${name}"`, value));
  }

  /** Stores a value under a new name, and returns the name. */
  add(label: string, value: unknown): string {
    const name = `shared_${sequence++}`;
    this.generated.set(name, snapshot(label, value));
    return name;
  }

  /** Makes SQL safe to put beside other SQL: its own parameters get unique names, and it cannot leave its brackets. */
  isolate(sql: string, own: ObjectLiteral = {}): string {
    if (typeof sql !== 'string' || !sql.trim()) {
      throw misuse(`expected SQL, but got ${JSON.stringify(sql)}`, 'Pass a string that is not blank');
    }
    if (!this.scanner.isBalanced(sql)) throw misuse(`the brackets of "${sql}" do not match`, 'Balance them');
    const names = new Map<string, string>();
    for (const { name, spread } of this.scanner.parameters(sql)) {
      if (!Object.hasOwn(own, name)) continue;
      const label = `the parameter "${name}"`;
      if (spread) assertList(label, own[name]);
      if (!names.has(name)) names.set(name, this.add(label, own[name]));
    }
    return this.scanner.rewrite(sql, names);
  }

  /** The named values, and the generated ones that the SQL refers to. */
  valuesFor(fragments: readonly string[]): ObjectLiteral {
    const values = new Map(this.named);
    for (const { name, spread } of fragments.flatMap((sql) => this.scanner.parameters(sql))) {
      if (this.generated.has(name)) values.set(name, this.generated.get(name));
      if (spread && values.has(name)) assertList(`the parameter "${name}"`, values.get(name));
    }
    return Object.fromEntries(values);
  }
}

export function assertList(label: string, value: unknown): void {
  if (Array.isArray(value) && value.length > 0) return;
  throw misuse(
    `${label} must be a list of at least one value`,
    'Decide what an empty list means before adding the condition',
  );
}

function snapshot(label: string, value: unknown): unknown {
  if (value === undefined) throw misuse(`${label} is undefined`, 'Give it a value, or leave the condition out');
  if (Array.isArray(value)) return value.map((item) => snapshot(`an item of ${label}`, item));
  return value instanceof Date ? new Date(value) : value;
}
