/** Validation options, with the same meaning as in class-validator and `ValidationPipe`. */
export interface ValidationOptions {
  /** Runs only the validators of these groups. A field whose validators are all in other groups is dropped. */
  groups?: readonly string[];
  /** Whether validators without a group run under `groups`. @default false */
  always?: boolean;
  /** Whether validators with a group are skipped when no `groups` are given. @default false */
  strictGroups?: boolean;
  /** Refuses an unknown key in a body, instead of dropping it. @default false */
  forbidNonWhitelisted?: boolean;
  /** Reports at most one error for each field. @default false */
  stopAtFirstError?: boolean;
}

/**
 * Which fields of its DTO a body takes. `create` takes the fields of the `create` mode. `replace` takes the fields of
 * the `update` mode, without the id. `update` takes the same fields, but requires none and applies no defaults.
 */
export type BodyMode = 'create' | 'update' | 'replace';
