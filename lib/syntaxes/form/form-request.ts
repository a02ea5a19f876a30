import { DeclarationError } from '../../query/errors/errors';
import type { Origin, QueryState } from '../../query/query-state';
import { readNative } from '../native/read-native';
import type { UrlOrigin } from '../read-query';
import type { FilterFormOptions } from './form';
import { formSpellingOf, type FormSpelling } from './form-spelling';
import { nativeSpelling } from './native-spelling';
import { sentParameters, type SentParameter } from './sent-parameters';

/** All that a form is built from. */
export interface FormRequest {
  readonly state: QueryState;
  readonly origin: UrlOrigin;
  readonly spelling: FormSpelling;
  readonly parameters: readonly SentParameter[];
  readonly options: FilterFormOptions;
  readonly labels: ReadonlyMap<string, string>;
}

export function formRequest(state: QueryState, options: FilterFormOptions): FormRequest {
  const { origin } = state;
  const spelling = hasUrl(origin) && spellingOf(origin);
  if (!spelling) {
    const fix = 'Give this route @List(Dto, { syntax: nativeSyntax() })';
    throw formError(state, 'a form needs the native syntax or doctrinePaginatorSyntax', fix);
  }
  const labels = new Map(Object.entries(options.labels ?? {}));
  return { state, origin, spelling, parameters: sentParameters(origin, state, spelling), options, labels };
}

export function formError({ contract }: QueryState, problem: string, fix: string): DeclarationError {
  return new DeclarationError(`filterForm of ${contract.name}`, problem, fix);
}

function hasUrl(origin: Origin | UrlOrigin): origin is UrlOrigin {
  return 'list' in origin;
}

function spellingOf({ list }: UrlOrigin): FormSpelling | undefined {
  return list.syntax.read === readNative ? nativeSpelling(list) : formSpellingOf(list.syntax, list);
}
