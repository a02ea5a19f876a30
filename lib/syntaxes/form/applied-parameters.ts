import { follow } from '../check/follow';
import { isRefinement } from '../native/read-refinements';
import type { FormRequest } from './form-request';
import type { SentParameter } from './sent-parameters';

/** Whether a parameter narrows the list. */
export function isFilter(parameter: string, { state: { contract, settings }, spelling }: FormRequest): boolean {
  if (isRefinement(contract, parameter)) return false;
  const { expression, search, scope } = spelling.names;
  return spelling.subjects(parameter).some((name) => {
    if (settings.ignore.includes(name)) return false;
    const isOwn = [expression, search, scope].includes(name) || contract.filters.get(name)?.hidden === false;
    return isOwn || contract.relations.get(name.split('.')[0]!)?.filter;
  });
}

/**
 * The filter and order parameters that the query applies. If one item of a list is invalid, the whole list is left out.
 */
export function appliedParameters(request: FormRequest): SentParameter[] {
  const { state, spelling, parameters } = request;
  const { order, direction } = spelling.names;

  function listOf({ name, base }: SentParameter): string | undefined {
    const { contract, rest } = follow(state.contract, base, 'filter');
    const filter = contract.filters.get(rest);
    const test = filter && spelling.read(name, filter);
    return test?.joinsRepeats ? name.replace(/\[\d*\]$/, '') : undefined;
  }
  const refused = new Set(parameters.flatMap((sent) => (sent.errors.length > 0 && listOf(sent)) || []));

  return parameters.filter((sent) => {
    if (sent.value === '' || sent.errors.length > 0) return false;
    return (
      sent.base === order || sent.base === direction || (isFilter(sent.name, request) && !refused.has(listOf(sent)!))
    );
  });
}
