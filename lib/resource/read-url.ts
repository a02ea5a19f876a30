import { accessError } from '../query/access/access-error';
import { fieldValue, ownValues } from '../query/access/fixed-values';
import type { RequestContext } from '../query/access/request-context';
import { callerOperands, type ScopeValues } from '../query/access/row-scope';
import { requiredFilters } from '../query/conditions/required-filters';
import { withValues } from '../query/conditions/with-values';
import type { Issue } from '../query/errors/errors';
import type { FieldPath } from '../query/fields/contract';
import { limitExceeded } from '../query/limits/limit-exceeded';
import type { ListQuery } from '../query/list-query';
import type { Row } from '../query/rows/row';
import { notFound } from '../query/source/read-one';
import { FIND_MISMATCHES } from '../query/source/source';
import { isFull } from '../query/source/writable-source';
import { Invalid } from '../query/values/invalid';
import { parseOperand } from '../query/values/operand';
import { parseValue } from '../query/values/parse-value';
import { isRefinement } from '../syntaxes/native/read-refinements';
import { splitList } from '../syntaxes/native/split-quoted';
import { QueryString, splitBrackets } from '../syntaxes/query-string';
import { checkTerms, originOf } from '../syntaxes/read-query';
import type { Terms } from '../syntaxes/terms';
import { isWrite, writeKindOf } from './operations';
import type { ResourceUrl } from './resource-call';
import type { ResourcePlan } from './resource-plan';
import { sourceOf } from './resource.controller';

const DELETED = { type: 'enum', members: ['exclude', 'include', 'only'] } as const;
const unknownParameter = new Invalid('unknown_field', 'is no parameter of this request');

/**
 * Reads the path and the query. Errors are gathered, to be reported together with the body's. Only a 401 or 403 throws.
 *
 * @param target the path and the query, as the client sent them.
 * @param listed what the route's `@List` has read.
 */
export function readUrl(
  resource: ResourcePlan,
  target: string,
  context: RequestContext,
  listed: { readonly query: ListQuery<unknown>; readonly lenient: boolean } | undefined,
): ResourceUrl {
  const { list, operation, contract } = resource;
  const issues: Issue[] = [];
  function read(name: string, path: FieldPath): ScopeValues[] {
    const operand = parseOperand(path.field, context.params?.[name] ?? '', list.settings.timezone);
    if (!(operand instanceof Invalid)) return [{ path, operands: [operand] }];
    issues.push(operand.at(name));
    return [];
  }
  const parents = resource.parents.flatMap(({ name, path }) => read(name, path));
  const id = (resource.takesId && !resource.idOf ? resource.id : [])
    .flatMap((field) => read(field.name, { relations: [], field }))
    .map(({ path: { field }, operands }) => [field.name, fieldValue(field, operands[0]!)] as const);
  if (resource.takesId && resource.idOf) id.push(...callerId(resource, context));

  const [path = '', search = ''] = target.split(/\?(.*)/s);
  const parameters = QueryString.parse(listed && !resource.deleted ? '' : search);
  let query =
    listed?.query ??
    checkTerms(
      list,
      operation === 'view' ? viewTerms(resource, parameters) : {},
      context,
      originOf(list, path, parameters),
      resource.mode,
    );
  // A caller outside every scope is refused even if the method fetches its own data.
  query.scopeOf(contract);
  const parentFields = parents.length > 0 ? ownValues(parents).map(({ path }) => path.field) : undefined;
  const controller = isWrite(operation) ? resource.instance() : undefined;
  const source = controller && sourceOf(controller);
  const kind = contract.writeScopes.length > 0 ? writeKindOf(operation) : undefined;
  // So is a caller outside the scope of this write. For an upsert, each item shows later whether it creates or updates.
  if (kind && resource.bulk?.operation !== 'upsert') query.writeScope(kind);
  const writes = isFull(source) ? undefined : kind;
  query = withValues(query, parents).with({ parents, parentFields, versionFields: resource.versionFields, writes });
  query = excuseFixedFilters(query, resource);
  query = withDeleted(query, resource, parameters, issues);
  // If the app's own code writes by `filters`, it must learn before the write that they are incomplete.
  if (controller && !source?.[FIND_MISMATCHES]) query.state.usage.isStrict = true;
  const ids = resource.bulk?.operation === 'delete' ? readIds(resource, parameters, issues) : [];

  // A lenient list may go on without an invalid filter, but never without its parent.
  if (!listed?.lenient || issues.length > 0) issues.push(...query.state.issues);

  return { path, query, parents, id: idValue(resource, id), ids, issues };
}

/** A required filter need not be sent if the path fixes its field. */
function excuseFixedFilters(query: ListQuery<unknown>, { contract, parents }: ResourcePlan): ListQuery<unknown> {
  const { missing, issues } = query.state;
  if (!missing?.length) return query;
  const required = requiredFilters(
    contract,
    parents.map(({ path }) => path),
  );
  const excused = missing.filter((filter) => !required.includes(filter)).map(({ name }) => name);
  return query.with({
    missing: missing.filter((filter) => required.includes(filter)),
    issues: issues.filter(({ property, code }) => code !== 'required' || !excused.includes(property)),
  });
}

/** An id as methods take it: its value, or an object of its fields. */
function idValue({ id }: ResourcePlan, entries: readonly (readonly [string, unknown])[]): unknown {
  return id.length === 1 ? entries[0]?.[1] : Object.fromEntries(entries);
}

/** The id of a single-record resource, from the option `id`. Without one, a guest gets a 401 and anyone else a 404. */
function callerId({ idOf, id, contract, list }: ResourcePlan, context: RequestContext): (readonly [string, unknown])[] {
  const given = idOf!(context);
  return id.map((field) => {
    const value = id.length === 1 ? given : (given as Row | undefined)?.[field.name];
    const [operand] = (!Array.isArray(value) && callerOperands({ relations: [], field }, value, list.settings)) || [];
    if (operand === undefined) throw accessError(context.identity, {}) ?? notFound(contract);
    return [field.name, fieldValue(field, operand)];
  });
}

/** `ids=1,2`. The parts of an id of several fields are joined by slashes, as in a path. */
function readIds(resource: ResourcePlan, parameters: QueryString, issues: Issue[]): unknown[] {
  const { limits, timezone } = resource.list.settings;
  const texts = parameters.all('ids').flatMap((text) => splitList(text));
  if (texts.length === 0) issues.push({ property: 'ids', message: 'ids is required', code: 'required' });
  if (texts.length > limits.bulkItems) return (issues.push(limitExceeded('bulkItems', limits).at('ids')), []);
  return texts.map((text, at) => {
    const parts = resource.id.length === 1 ? [text] : text.split('/');
    const entries = resource.id.map((field, index) => {
      const operand =
        parts.length === resource.id.length ? parseOperand(field, parts[index]!, timezone) : malformedId(resource);
      if (operand instanceof Invalid && issues.at(-1)?.property !== `ids.${at}`) issues.push(operand.at(`ids.${at}`));
      return [field.name, operand instanceof Invalid ? undefined : fieldValue(field, operand)] as const;
    });
    return idValue(resource, entries);
  });
}

function malformedId({ id }: ResourcePlan): Invalid {
  return new Invalid('invalid_value', `must have the form ${id.map(({ name }) => name).join('/')}`);
}

/** Reads the query of `view`, which takes only `fields`, `include` and the refinements of includes. */
function viewTerms({ list }: ResourcePlan, parameters: QueryString): Terms {
  const { ignore, strict } = list.settings;
  const own = parameters.without((name) => ignore.includes(name) || ignore.includes(splitBrackets(name)[0]));
  if (own.toString() === '') return {};
  const { fields, include, refinements, issues = [] } = list.syntax.read(own, list);
  const names = [
    fields?.property,
    include?.property,
    list.settings.parameters.fields,
    list.settings.parameters.include,
  ];
  const isTaken = (name: string) => names.includes(name) || isRefinement(list.contract, name);
  const others = [...own.without(isTaken)]
    .map(({ name }) => splitBrackets(name)[0])
    .filter((name) => strict && !isTaken(name));
  return {
    fields,
    include,
    refinements,
    issues: [
      ...issues.filter(({ property }) => isTaken(property)),
      ...[...new Set(others)].map((name) => unknownParameter.at(name)),
    ],
  };
}

function withDeleted(query: ListQuery<unknown>, { deleted }: ResourcePlan, parameters: QueryString, issues: Issue[]) {
  const sent = deleted && parameters.get(deleted.parameter);
  if (!deleted || sent === undefined) return query;
  const which = parseValue(DELETED, sent, 'UTC');
  if (which instanceof Invalid) issues.push(which.at(deleted.parameter));
  if (which !== 'include' && which !== 'only') return query;
  const refused = deleted.rule && accessError(query.state.context?.identity, deleted.rule);
  if (refused) throw refused;
  return query.withDeleted(which);
}
