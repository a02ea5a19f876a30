import { isDeepStrictEqual } from 'node:util';
import { fieldValue } from '../query/access/fixed-values';
import type { RequestContext } from '../query/access/request-context';
import type { ScopeValues } from '../query/access/row-scope';
import type { Issue } from '../query/errors/errors';
import type { Contract, Field } from '../query/fields/contract';
import type { ListQuery } from '../query/list-query';
import { ownValue } from '../query/rows/own-value';
import type { Row } from '../query/rows/row';
import type { Selection } from '../query/rows/selection';
import type { Source } from '../query/source/source';
import type { Versioned } from '../query/source/writable-source';
import type { Scalar } from '../query/values/value-type';
import { afterCommitOn, contextSource } from './context-source';
import { versionsToMatch } from './entity-tags';
import type { ResourceContext } from './resource-context';

/** What the URL of a request to a resource says. */
export interface ResourceUrl {
  /** As the client sees it, with a proxy's prefix. */
  readonly path: string;
  readonly query: ListQuery<unknown>;
  readonly parents: readonly ScopeValues[];
  /** The id, in the form that the controller's method takes. */
  readonly id: unknown;
  /** The ids of a bulk delete. */
  readonly ids: readonly unknown[];
  readonly issues: readonly Issue[];
}

/**
 * One request to a resource. It remembers the rows' versions for ETags, since the controller's methods return only
 * rows.
 */
export class ResourceCall {
  readonly context: { -readonly [Name in keyof ResourceContext]: ResourceContext[Name] };
  /** What the response holds. A write adds the relations that it has written. */
  selection: Selection;
  /** Whether the source has acknowledged a write. */
  hasWritten = false;
  private readonly rows: Row[] = [];
  private expected: readonly string[] | undefined;
  private readonly versions = new Map<string, string>();

  constructor(
    context: RequestContext,
    ifMatch: string | undefined,
    readonly url: ResourceUrl,
    /** The id's fields that are not the parents'. */
    private readonly idFields: readonly Field[],
    source: Source | undefined,
  ) {
    const afterCommit = (callback: () => unknown) => afterCommitOn(this.context.source, callback);
    this.context = {
      ...context,
      params: context.params ?? {},
      query: url.query,
      source: contextSource(source),
      afterCommit,
    };
    this.selection = url.query.state.selection;
    this.expected = versionsToMatch(ifMatch);
  }

  /** Sets the source of a request-scoped controller, which does not exist yet when the call is created. */
  useSource(source: Source | undefined): void {
    this.context.source = contextSource(source);
  }

  /** The whole id for a source, with the parts that the path's parents give. */
  keyOf(id: unknown): unknown {
    if (this.url.query.state.contract.id.length === this.idFields.length) return id;
    const key: Row = this.idFields.length === 1 ? { [this.idFields[0]!.name]: id } : { ...(id as Row) };
    for (const { path, operands } of this.url.parents)
      if (path.relations.length === 0 && !path.field.parent)
        key[path.field.name] ??= fieldValue(path.field, operands[0]!);
    return key;
  }

  /** The versions that `If-Match` requires. They apply only to the row in the URL, and only until its first write. */
  versionsFor(id: unknown): readonly string[] | undefined {
    return this.isOwn(id) ? this.expected : undefined;
  }

  remember({ data, version }: Versioned<unknown>): void {
    this.rows.push(data as Row);
    this.versions.set(this.idText(data as object), version);
  }

  /** @param id the id that the write was called with. */
  rememberWrite(row: Versioned<unknown>, id?: unknown): void {
    this.remember(row);
    this.hasWritten = true;
    if (row.selection?.contract === this.selection.contract)
      this.selection = withIncludesOf(this.selection, row.selection);
    if (id !== undefined && this.isOwn(id)) this.expected = undefined;
  }

  /** The version at which the source last gave this record's row. */
  versionOf(record: object): string | undefined {
    return this.versions.get(this.idText(record));
  }

  /**
   * Whether the source has returned a related row with this id. An override's copy of such a row lacks the hidden
   * fields that its scope tests.
   */
  hasIncluded(contract: Contract, row: object): boolean {
    const idOf = (object: object) => contract.id.map((field) => ownValue(contract, field, object));
    const search = ({ includes }: Selection, rows: readonly Row[]): boolean =>
      includes.some(({ relation, selection }) => {
        const related = rows.flatMap((each) => each[relation.name] ?? []) as Row[];
        const found = relation.target === contract && related.some((each) => isDeepStrictEqual(idOf(each), idOf(row)));
        return found || search(selection, related);
      });
    return search(this.selection, this.rows);
  }

  private isOwn(id: unknown): boolean {
    if (typeof this.url.id === 'object') return isDeepStrictEqual({ ...this.url.id }, { ...(id as object) });
    const own = this.url.id as Scalar | undefined;
    return String(own) === String(id);
  }

  private idText(record: object): string {
    return this.idFields.map((field) => String(ownValue(this.url.query.state.contract, field, record))).join('\0');
  }
}

function withIncludesOf(selection: Selection, other: Selection): Selection {
  if (selection === other) return selection;
  const includes = [...selection.contract.relations.values()].flatMap((relation) => {
    const [own, added] = [selection, other].map((each) =>
      each.includes.find((include) => include.relation === relation),
    );
    return own && added
      ? { relation, selection: withIncludesOf(own.selection, added.selection) }
      : (own ?? added ?? []);
  });
  return { ...selection, includes };
}
