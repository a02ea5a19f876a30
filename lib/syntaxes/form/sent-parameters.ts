import type { Issue } from '../../query/errors/errors';
import type { QueryState } from '../../query/query-state';
import { splitBrackets, type QueryParameter } from '../query-string';
import { readQuery, type UrlOrigin } from '../read-query';

/** A parameter with its own faults. */
export interface SentParameter extends QueryParameter {
  /** The name without its brackets. */
  readonly base: string;
  readonly errors: readonly Issue[];
}

/**
 * A request's parameters. A fault names only its field, so to tell `fee[gte]` from `fee[lte]` each parameter of a faulty
 * filter is checked again alone.
 */
export function sentParameters({ list, query }: UrlOrigin, { issues, context }: QueryState): SentParameter[] {
  const faulty = new Set(issues.map(({ property }) => property));
  const noFilters = list.syntax.reserved(list).filter((name) => name !== list.settings.parameters.filter);

  const checked = [...query].map((parameter): SentParameter => {
    const { name, value, raw } = parameter;
    const [base] = splitBrackets(name);
    if (!faulty.has(base) || noFilters.includes(base)) return { ...parameter, base, errors: [] };
    // One end of `between` is never good alone, so it stands for both.
    const isEnd = name.includes('[between]') && (!name.endsWith('[between]') || !value.includes(','));
    return { ...parameter, base, errors: readQuery(list, `?${raw}&${isEnd ? raw : ''}`, context).state.issues };
  });

  // What no parameter causes alone is the fault of all that share the name.
  for (const { base, errors } of checked) if (errors.length > 0) faulty.delete(base);
  return checked.map((sent) =>
    faulty.has(sent.base) && sent.value !== ''
      ? { ...sent, errors: issues.filter(({ property }) => property === sent.base) }
      : sent,
  );
}
