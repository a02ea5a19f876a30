import type { ConditionSettings } from './conditions/read-where';
import type { Limits } from './limits/limits';
import type { BodyKey, CountMode, ParameterName, Strategy } from './paging/paginate-options';

/** A list's options, resolved from its handler, controller, DTO and module. */
export interface ListSettings extends ConditionSettings {
  readonly strategy: Strategy;
  readonly defaultLimit: number;
  readonly maxLimit: number;
  readonly pageSizes: readonly number[] | undefined;
  readonly count: CountMode;
  readonly parameters: Readonly<Record<ParameterName, string | false>>;
  readonly keys: Readonly<Record<BodyKey, string>>;
  /** @internal */
  readonly envelope: { readonly many?: string; readonly total?: string };
  readonly strict: boolean;
  readonly ignore: readonly string[];
  readonly limits: Required<Limits>;
  /** @internal In milliseconds. */
  readonly statementTimeout: number;
  /** @internal */
  readonly prepare: boolean;
  /** The first secret signs cursors, and any of them verifies one. */
  readonly cursorSecrets: readonly string[];
}
