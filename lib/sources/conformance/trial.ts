import assert from 'node:assert/strict';
import { DeclarationError, RequestError } from '../../query/errors/errors';
import type { Source } from '../../query/source/source';
import { isFull, type FullSource } from '../../query/source/writable-source';
import { definitionOf } from '../define/define-source';
import type { SourceFeature } from '../define/features';
import type { SourceDefinition } from '../define/source-definition';
import { unscoped, type Asked, type Query } from './asked';
import { Random } from './random';
import { referenceFor } from './reference';

/** The tests by their names. */
export type Cases = Readonly<Record<string, (trial: Trial) => Promise<void>>>;

type Sources = (table: string) => Source;

/**
 * The result of some work, as JSON. A refusal is a 422 `not_supported` for a request, and a `DeclarationError` for
 * code.
 */
type Outcome = { result: unknown } | { status: number; issues: string[] } | { refused: 'request' | 'code' };

/** Runs one test against both the source under test and the reference source. */
export class Trial {
  readonly random: Random;
  /** Absent for a source that `defineSource` did not create. Such a source must support everything. */
  readonly definition: SourceDefinition<unknown, unknown> | undefined;
  hasWritten = false;
  private readonly reference: Sources;
  private readonly history: string[] = [];

  constructor(
    readonly sources: Sources,
    private readonly seed: number,
    readonly runs: number,
  ) {
    this.random = new Random(seed);
    this.definition = definitionOf(sources('book'));
    this.reference = referenceFor(this.definition);
  }

  supports(...features: SourceFeature[]): boolean {
    return features.every((feature) => this.definition?.supports.includes(feature) ?? true);
  }

  /** Asserts that the source returns the same page as the reference for each query. */
  async lists(...requests: Asked[]): Promise<void> {
    for (const asked of requests) {
      await this.reads(asked, 'list', async (source, query) => {
        const { data, total, hasMore, facets, aggregates } = await source.list(query);
        return { data, total, hasMore, facets, aggregates };
      });
    }
  }

  async reads(asked: Asked, what: string, work: (source: Source, query: Query) => Promise<unknown>): Promise<void> {
    const label = `${what} of ${asked.label}`;
    const [actual, expected] = await this.both(label, (sources) => work(sources(asked.table), asked.query));
    this.equal(actual, expected, label);
    this.expect(expected, undefined, label);
  }

  /** Whether the source can write. A read-only source must not have the write methods at all. */
  get isWritable(): boolean {
    const source = this.sources('book');
    if (!isFull(source) && this.definition) this.equal('create' in source, false, 'A source without write');
    return isFull(source);
  }

  /**
   * Asserts that a write has the same outcome on the source as on the reference.
   *
   * @param status the status of the expected error. `any` allows success and every client error.
   */
  async writes(
    asked: Asked,
    what: string,
    work: (source: FullSource, query: Query, sources: (table: string) => FullSource) => Promise<unknown>,
    status?: number | 'any',
  ): Promise<void> {
    if (!this.isWritable) return;
    this.hasWritten = true;
    const label = `${what} on ${asked.label}`;
    const outcomes = await this.both(label, (all) => {
      const sources = all as (table: string) => FullSource;
      return work(sources(asked.table), asked.query, sources);
    });
    // A write that is unsupported may fail with another of its errors first.
    if (!('refused' in outcomes[1]) || 'result' in outcomes[0]) this.equal(...outcomes, label);
    this.expect(outcomes[1], status, label);
    this.history.push(label);
  }

  /** Like `writes`, for one method. `parameters` are its arguments after the query. */
  calls(
    asked: Asked,
    method: keyof FullSource & string,
    parameters: unknown[],
    status?: number | 'any',
  ): Promise<void> {
    const what = `${method}(${parameters.map((each) => JSON.stringify(each)).join(', ')})`;
    const call = (source: FullSource, query: Query) =>
      (source[method] as (...all: unknown[]) => Promise<unknown>)(query, ...structuredClone(parameters));
    return this.writes(asked, what, call, status);
  }

  /** Asserts that the source's tables hold the same rows as the reference's. */
  async holdsSameRows(): Promise<void> {
    const deleted = (asked: Asked) => (this.supports('withDeleted') ? [asked, asked.withDeleted('only')] : [asked]);
    await this.lists(unscoped('Book'), ...deleted(unscoped('Author')), ...deleted(unscoped('Review')), unscoped('Tag'));
    if (this.supports('includes')) await this.lists(unscoped('LinkedBook', { fields: 'id,tags.id' }));
  }

  equal(actual: unknown, expected: unknown, label: string): void {
    try {
      assert.deepEqual(actual, expected);
    } catch (error) {
      assert.fail(`${this.describe(label)}\n${(error as Error).message}`);
    }
  }

  async outcomeOf(label: string, work: () => Promise<unknown>): Promise<Outcome> {
    try {
      return { result: JSON.parse(JSON.stringify((await work()) ?? null, withoutVersions)) };
    } catch (error) {
      if (error instanceof DeclarationError && error.message.includes(': it cannot ')) return { refused: 'code' };
      if (error instanceof DeclarationError && !this.supports('relations')) return { refused: 'code' };
      if (!(error instanceof RequestError))
        throw new Error(`${this.describe(label)}\nIt threw ${String(error)}`, { cause: error });
      if (error.issues[0]?.code === 'not_supported') return { refused: 'request' };
      return { status: error.status, issues: error.issues.map(({ property, code }) => `${property} ${code}`) };
    }
  }

  private async both(label: string, work: (sources: Sources) => Promise<unknown>): Promise<[Outcome, Outcome]> {
    return [
      await this.outcomeOf(label, () => work(this.sources)),
      await this.outcomeOf(label, () => work(this.reference)),
    ];
  }

  /** Two sources that fail alike prove nothing, unless that failure was meant. */
  private expect(outcome: Outcome, status: number | 'any' | undefined, label: string): void {
    if ('refused' in outcome || status === 'any') return;
    const found = 'status' in outcome ? outcome : { status: undefined };
    this.equal(found, { ...found, status }, label);
  }

  private describe(label: string): string {
    return [`${label} (seed ${this.seed})`, ...this.history.map((write) => `  after ${write}`)].join('\n');
  }
}

/** A version is a hash of JSON whose key order depends on the store, so versions are not compared. */
function withoutVersions(name: string, value: unknown): unknown {
  return name === 'version' ? undefined : value;
}
