import { writeError } from '../../query/access/field-rules';
import type { ScopeValues } from '../../query/access/row-scope';
import { RequestError, type Issue } from '../../query/errors/errors';
import { at, pathTo, placedIssue } from '../../query/errors/placed';
import type { Field, Relation } from '../../query/fields/contract';
import { linkFields } from '../../query/fields/derived-fields';
import { limitExceeded } from '../../query/limits/limit-exceeded';
import type { ListQuery } from '../../query/list-query';
import type { Row } from '../../query/rows/row';
import { Invalid } from '../../query/values/invalid';
import { isPlainObject } from '../../query/values/is-plain-object';
import { parseValue } from '../../query/values/parse-value';
import { readJsonValue } from '../../query/values/read-json-value';
import {
  readChange,
  relationProperties,
  type RelationChange,
  type RelationEntry,
} from '../../query/writes/relation-input';
import { AS_NEW, NEW_LINKS, type WriteInput } from '../../query/writes/write-input';
import type { InputEncoding } from '../../validation/create-validator';
import { notAnObject } from '../../validation/run/input-reader';
import type { BodyMode } from '../../validation/validation.options';
import { completeInput, optionalFields } from './complete-input';
import type { ItemShape } from './item-shape';
import { relationRuleIssues } from './relation-rules';

/** The position of an item in a request body. */
export interface Place {
  readonly shape: ItemShape;
  readonly path: string;
  /** How many relations lead to the item. */
  readonly depth: number;
}

/** Validates the rows of one body, and their related rows. Errors are gathered in `issues`, but a 401 or 403 throws. */
export class ItemReader {
  readonly issues: Issue[] = [];
  private relatedItems = 0;

  constructor(
    private readonly query: ListQuery<unknown>,
    private readonly parents: readonly ScopeValues[],
    private readonly encoding: InputEncoding,
    /** Whether the request has already failed, so that the body is read only to report its errors. */
    private readonly isRefused: boolean,
  ) {}

  async item(place: Place, mode: BodyMode, sent: unknown): Promise<WriteInput | undefined> {
    if (!this.isObject(sent, place)) return undefined;
    const { input, issues } = await this.fields(place, mode, sent);
    this.issues.push(...issues.map((issue) => placedIssue(issue, place.path)));
    if (relationProperties(place.shape.contract).size === 0) return input;
    const relations = await this.relations(place, sent, input, mode === 'create');
    return input && Object.assign(input, relations);
  }

  /** Reads an item that updates a row, which the item's `key` fields identify. */
  async named(place: Place, sent: unknown, key = place.shape.id): Promise<WriteInput | undefined> {
    const input = await this.item(place, 'update', sent);
    const values = isPlainObject(sent) && this.key(place.path, key, sent);
    return input && values ? Object.assign(input, { ...values, ...input }) : undefined;
  }

  /**
   * Reads an item that updates its row if that exists, and creates it otherwise. Only the write can tell which applies.
   */
  async either(
    place: Place,
    sent: unknown,
    key: readonly Field[],
    newShape = place.shape,
  ): Promise<WriteInput | undefined> {
    const input = await this.named(place, sent, key);
    if (!input) return undefined;
    const { fields, relations } = place.shape.contract;
    const written = Object.entries(input).filter(([name]) => relations.has(name) || fields.get(name)?.derivation);
    const whole = await this.asNew({ ...place, shape: newShape }, sent as Row);
    if (whole instanceof RequestError) return Object.assign(input, { [AS_NEW]: whole });
    // A key field that only `create` accepts may have been changed by a transform.
    for (const { name } of key) if (whole[name] !== undefined) input[name] = whole[name];
    return Object.assign(input, {
      [AS_NEW]: Object.assign(whole, Object.fromEntries(written), { [NEW_LINKS]: input[NEW_LINKS] }),
    });
  }

  /** Reads the fields that identify a row, from an object or, for a single field, from a bare value. */
  key(path: string, fields: readonly Field[], sent: unknown): Row | undefined {
    const before = this.issues.length;
    const isObject = isPlainObject(sent);
    if (!isObject && fields.length !== 1) return void this.issues.push(notAnObject.at(path));
    const { timezone } = this.query.state.settings;
    const entries = fields.map((field) => {
      const [property, value] = isObject ? [pathTo(path, field.name), sent[field.name]] : [path, sent];
      const isText = this.encoding !== 'json' && typeof value === 'string';
      const read =
        value === undefined
          ? undefined
          : isText
            ? parseValue(field, value, timezone)
            : readJsonValue(field, value, timezone);
      if (read === undefined) this.issues.push({ property, message: `${field.name} is required`, code: 'required' });
      else if (read instanceof Invalid) this.issues.push(read.at(property, isObject ? field.name : property));
      return [field.name, read] as const;
    });
    return this.issues.length > before ? undefined : Object.fromEntries(entries);
  }

  /** Whether there are enough errors to stop looking. */
  get isFull(): boolean {
    return this.issues.length >= this.query.state.settings.limits.errors;
  }

  private isObject(sent: unknown, { path, shape }: Place): sent is Row {
    if (isPlainObject(sent) || sent instanceof shape.contract.dto) return true;
    this.issues.push(notAnObject.at(path || 'body'));
    return false;
  }

  private async fields({ shape, path, depth }: Place, mode: BodyMode, sent: Row, isTrial = false) {
    const { context, settings } = this.query.state;
    const query = depth === 0 ? this.query : this.query.with({ contract: shape.contract, writes: undefined });
    const scopes = [query.scopeOf(shape.contract), query.writeScope(mode === 'create' ? 'create' : 'update')];
    const fixed = [
      ...(depth === 0 && mode === 'create' ? this.parents : []),
      ...scopes.flatMap(({ values }) => values),
    ];
    const circumstances = { identity: context?.identity, fixed, timeZone: settings.timezone };

    const validate = shape.validator(mode, optionalFields(shape, mode, sent, circumstances));
    const { value, issues } = await validate(sent, this.encoding);
    const validated = value as WriteInput | undefined;
    if (issues.length > 0 || this.isRefused) return { validated, issues };
    const complete = () => completeInput(shape, mode, validated!, sent, circumstances);
    return { validated, issues, input: isTrial ? complete() : at(path, complete) };
  }

  /** The input that would create an item's row, or the error that creating it would give. */
  private async asNew(place: Place, sent: Row, onValidated?: (value: Row) => void): Promise<WriteInput | RequestError> {
    try {
      const { input, issues, validated } = await this.fields(place, 'create', sent, true);
      if (validated) onValidated?.(validated);
      const missing = await relationRuleIssues(place.shape, sent, true, (name) => sent[name] === undefined);
      return input && missing.length === 0 ? input : RequestError.invalid(...issues, ...missing);
    } catch (error) {
      if (error instanceof RequestError) return error;
      throw error;
    }
  }

  private async relations(
    { shape, path, depth }: Place,
    sent: Row,
    input: WriteInput | undefined,
    isNew: boolean,
  ): Promise<WriteInput> {
    const { context, settings } = this.query.state;
    const { limits } = settings;
    const result: WriteInput = {};
    const links = new Map<string, Map<unknown, WriteInput>>();
    this.issues.push(...(await relationRuleIssues(shape, sent, isNew)).map((issue) => placedIssue(issue, path)));

    for (const [name, relation] of relationProperties(shape.contract)) {
      const isField = name !== relation.name;
      const value = isField ? input?.[name] : Object.hasOwn(sent, name) ? sent[name] : undefined;
      if (value === undefined) continue;
      const own = pathTo(path, name);
      const refused = writeError(relation.authorize, context?.identity, own);
      if (refused) throw refused;

      const change =
        depth < limits.relationDepth
          ? this.changeOf(relation, value, isNew || isField)
          : limitExceeded('relationDepth', limits);
      if (change instanceof Invalid) {
        this.issues.push(change.at(own, name));
        continue;
      }

      const lists: Record<string, unknown[]> = {};
      for (const entry of change.entries) {
        if (this.isFull) break;
        const place = { shape: shape.of(relation), path: pathTo(own, entry.place), depth: depth + 1 };
        const item = await (relation.write === 'link'
          ? this.link(place, relation, entry)
          : this.child(place, relation, entry));
        (lists[entry.list] ??= []).push(item);
        if (isField && item) links.set(name, (links.get(name) ?? new Map<unknown, WriteInput>()).set(entry.item, item));
      }
      if (!isField)
        result[name] = !change.replaces ? lists : relation.many ? (lists['all'] ?? []) : (lists['all']?.[0] ?? null);
    }
    return links.size > 0 ? Object.assign(result, { [NEW_LINKS]: links }) : result;
  }

  /** @param isSeenWhole whether the client knows all the rows that replacing the relation would remove. */
  private changeOf(relation: Relation, value: unknown, isSeenWhole: boolean): RelationChange | Invalid {
    const { limits } = this.query.state.settings;
    const change = readChange(relation, value);
    if (change instanceof Invalid) return change;
    if (change.entries.length > limits.bulkItems) return limitExceeded('bulkItems', limits);
    if ((this.relatedItems += change.entries.length) > limits.includedRows)
      return limitExceeded('includedRows', limits);
    return change.replaces && relation.limit !== undefined && !isSeenWhole ? seenInPart(relation) : change;
  }

  private async link(place: Place, relation: Relation, { item, list }: RelationEntry): Promise<WriteInput | undefined> {
    const key = this.key(place.path, linkFields(relation), item);
    if (!key || !relation.create) return key;
    // The related row is looked up by the value that would be stored, which is after the field's transforms.
    const transformed = (validated: Row) => {
      for (const name of Object.keys(key)) if (typeof validated[name] === typeof key[name]) key[name] = validated[name];
    };
    const whole = await this.asNew(place, isPlainObject(item) ? item : { ...key }, transformed);
    return list === 'remove' ? key : { ...key, [AS_NEW]: whole };
  }

  private async child(
    place: Place,
    { many }: Relation,
    { item, list }: RelationEntry,
  ): Promise<WriteInput | undefined> {
    const { id, hasGeneratedId } = place.shape;
    if (list === 'delete') return this.key(place.path, id, item);
    if (list === 'update') return this.named(place, item);
    if (!many) return this.either(place, item, []);
    const hasId = id.length > 0 && isPlainObject(item) && id.every(({ name }) => item[name] != null);
    if (list === 'create' || !hasId) return this.item(place, 'create', item);
    return hasGeneratedId ? this.named(place, item) : this.either(place, item, id);
  }
}

function seenInPart({ write }: Relation): Invalid {
  const lists = write === 'link' ? 'add and remove' : 'create, update and delete';
  return new Invalid(
    'not_supported',
    `is only ever sent in part, so it cannot be replaced. Send an object with ${lists}`,
  );
}
