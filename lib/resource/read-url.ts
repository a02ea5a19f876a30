import { accessError } from '../query/access/access-error';
import { fieldValue, ownValues } from '../query/access/fixed-values';
import type { RequestContext } from '../query/access/request-context';
import type { ScopeValues } from '../query/access/row-scope';
import { withValues } from '../query/conditions/with-values';
import type { Issue } from '../query/errors/errors';
import type { FieldPath } from '../query/fields/contract';
import type { ListQuery } from '../query/list-query';
import { FIND_MISMATCHES } from '../query/source/source';
import { Invalid } from '../query/values/invalid';
import { parseOperand } from '../query/values/operand';
import { parseValue } from '../query/values/parse-value';
import { QueryString, splitBrackets } from '../syntaxes/query-string';
import { checkTerms, originOf } from '../syntaxes/read-query';
import type { Terms } from '../syntaxes/terms';
import { isWrite } from './operations';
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
  const id = (resource.takesId ? resource.id : [])
    .flatMap((field) => read(field.name, { relations: [], field }))
    .map(({ path: { field }, operands }) => [field.name, fieldValue(field, operands[0]!)] as const);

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
  query = withValues(query, parents).with({ parentFields, versionFields: resource.versionFields });
  query = withDeleted(query, resource, parameters, issues);
  // Code of the app's own that writes by `filters` must not find out only afterwards that these were incomplete.
  const controller = isWrite(operation) ? resource.instance() : undefined;
  if (controller && !sourceOf(controller)?.[FIND_MISMATCHES]) query.state.usage.isStrict = true;

  // A lenient list may go on without a faulty filter, but never without its parent.
  if (!listed?.lenient || issues.length > 0) issues.push(...query.state.issues);

  return { path, query, parents, id: resource.id.length === 1 ? id[0]?.[1] : Object.fromEntries(id), issues };
}

/** Of all that a list reads, a row takes `fields` and `include`. */
function viewTerms({ list }: ResourcePlan, parameters: QueryString): Terms {
  const { ignore, strict } = list.settings;
  const own = parameters.without((name) => ignore.includes(name) || ignore.includes(splitBrackets(name)[0]));
  if (own.toString() === '') return {};
  const { fields, include, issues = [] } = list.syntax.read(own, list);
  const names = [
    fields?.property,
    include?.property,
    list.settings.parameters.fields,
    list.settings.parameters.include,
  ];
  const others = [...own].map(({ name }) => splitBrackets(name)[0]).filter((name) => strict && !names.includes(name));
  return {
    fields,
    include,
    issues: [
      ...issues.filter(({ property }) => names.includes(property)),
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
