import type { Issue } from '../../query/errors/errors';
import type { QueryState } from '../../query/query-state';
import { splitBrackets, type QueryParameter } from '../query-string';
import { readQuery, type UrlOrigin } from '../read-query';
import type { FormSpelling } from './form-spelling';

/** A parameter with its own errors. */
export interface SentParameter extends QueryParameter {
  /** The filter or reserved parameter that this one belongs to. A test of several filters keeps its own name. */
  readonly base: string;
  readonly errors: readonly Issue[];
}

/**
 * A request's parameters. An error may name only its field, so to tell `fee[gte]` from `fee[lte]` each parameter of a
 * refused filter is checked again alone.
 */
export function sentParameters(
  { list, query }: UrlOrigin,
  { issues, context }: QueryState,
  spelling: FormSpelling,
): SentParameter[] {
  const { expression, order, direction } = spelling.names;
  const checkedAlone = direction ? [expression, order, direction] : [expression];
  const checkedTogether = list.syntax.reserved(list).filter((name) => !checkedAlone.includes(name));
  const about = (name: string, all: readonly Issue[]) => {
    const properties = all.length > 0 ? spelling.properties(name) : [];
    return all.filter(({ property }) => properties.includes(property));
  };

  const checked = [...query].map((parameter): SentParameter => {
    const { name, value, raw } = parameter;
    const [subject, other] = spelling.subjects(name);
    const base = other === undefined ? subject! : splitBrackets(name)[0];
    if (value === '' || about(name, issues).length === 0 || checkedTogether.includes(base))
      return { ...parameter, base, errors: [] };
    // One end of `between` is never valid alone, so it is checked as both ends.
    const alone = readQuery(list, `?${raw}&${spelling.isRangeEnd(name, value) ? raw : ''}`, context, []);
    return { ...parameter, base, errors: about(name, alone.state.issues) };
  });

  // An error that no parameter causes alone belongs to all that share its name.
  const explained = new Set(checked.flatMap(({ errors }) => errors.map(({ property }) => property)));
  const shared = issues.filter(({ property, code }) => code !== 'required' && !explained.has(property));
  return checked.map((sent) =>
    sent.value === '' ? sent : { ...sent, errors: [...sent.errors, ...about(sent.name, shared)] },
  );
}

/** A parameter that was not sent, with the value that the list takes in its place. */
export function unsentParameter(name: string, value: string): SentParameter {
  return { name, base: name, value, raw: '', errors: [] };
}
