import { firstDirection, type Sort } from '../../query/paging/order';
import type { QueryState } from '../../query/query-state';
import { follow } from '../check/follow';
import { QueryString } from '../query-string';
import { readQuery, type UrlOrigin } from '../read-query';
import type { LooseField } from './build-fields';
import { buildInput, type Choice } from './build-input';
import { formError, type FormRequest } from './form-request';
import { labelOf } from './label-of';
import { mayUse } from './may-use';
import { unsentParameter, type SentParameter } from './sent-parameters';

const directions = [
  { value: 'asc', label: 'Ascending' },
  { value: 'desc', label: 'Descending' },
] as const;

/** One select of fields with their directions, or two selects if the syntax has a parameter for the direction. */
export function sortField(request: FormRequest, offered: true | readonly string[]): LooseField {
  const { state, origin, parameters, labels, spelling } = request;
  const { order, direction } = spelling.names;
  if (!order) throw formError(state, 'the order parameter is turned off', 'Remove sort, or give order_by a name');

  const paths = [...new Set(offered === true ? state.contract.sorts.keys() : offered)];
  const fields = paths
    .filter((path) => maySort(state, path))
    .map((path) => ({ value: path, label: labels.get(path) ?? labelOf(path) }));
  const sentAs = (name: string) => parameters.filter(({ base, value }) => base === name && value.trim() !== '');
  const select = (name: string, label: string, choices: readonly Choice[], sent: SentParameter | undefined) =>
    buildInput({ name, label, shape: { type: 'string' }, choices: [{ value: '', label: 'Default' }, ...choices] }, [
      sent ?? unsentParameter(name, ''),
    ]);
  const label = labels.get(order) ?? 'Sort by';
  const field = { name: order, label, description: undefined };

  if (direction) {
    const sent = sentAs(direction).at(-1);
    const way = sent && sent.errors.length === 0 ? { ...sent, value: sent.value.trim().toLowerCase() } : sent;
    const inputs = [
      select(order, label, fields, sentAs(order).at(-1)),
      select(direction, 'Direction', directions, way),
    ];
    return { ...field, inputs };
  }
  const choices = fields.flatMap(({ value, label }) =>
    (firstDirection(state.contract, value) === 'asc' ? directions : directions.toReversed()).map((way) => ({
      value: orderText(origin, order, [{ field: value, direction: way.value }]),
      label: `${label}, ${way.label.toLowerCase()}`,
    })),
  );
  return { ...field, inputs: [select(order, label, choices, sentOrder(request, order, sentAs(order)))] };
}

/** The order's parameters as one, spelt as the choices are. */
function sentOrder({ origin, state }: FormRequest, name: string, sent: readonly SentParameter[]) {
  if (sent.length === 0) return undefined;
  const value = sent.map(({ value }) => value).join(',');
  const errors = sent.flatMap(({ errors }) => errors);
  if (errors.length > 0) return { ...sent[0]!, value, errors };
  // The handler may have changed the order of its own query.
  const { sorts } = readQuery(origin.list, `?${sent.map(({ raw }) => raw).join('&')}`, state.context).state.order;
  return { ...sent[0]!, value: orderText(origin, name, sorts) };
}

function orderText({ list }: UrlOrigin, name: string, sorts: readonly Sort[]): string {
  return list.syntax.link(QueryString.parse(''), { sorts }, list).get(name) ?? '';
}

function maySort(state: QueryState, path: string): boolean {
  const { relations, contract, rest } = follow(state.contract, path, 'filter');
  const rule = contract.sorts.get(rest);
  if (!rule || relations.some(({ many }) => many)) {
    const fix = `Choose from ${[...state.contract.sorts.keys()].join(', ')}, or a path through to-one relations`;
    throw formError(state, `clients cannot sort by "${path}"`, fix);
  }
  return mayUse(relations, [...rule.asc, ...rule.desc], state.context?.identity);
}
