/** These have the meaning that they have for class-validator and `ValidationPipe`. */
export interface ValidationOptions {
  /** Only the validators of these groups run. A field with validators of other groups alone is dropped. */
  groups?: readonly string[];
  /** Whether validators without a group run under `groups`. @default false */
  always?: boolean;
  /** Whether validators with a group are skipped when no `groups` are given. @default false */
  strictGroups?: boolean;
  /** Whether an unknown key in a body is a fault, rather than dropped. @default false */
  forbidNonWhitelisted?: boolean;
  /** Whether each field reports one fault at most. @default false */
  stopAtFirstError?: boolean;
}

/**
 * How a body relates to the fields of its DTO. `create` takes the fields of that mode. `replace` takes those of the
 * `update` mode, without the id. `update` does too, but requires none of them and applies no defaults.
 */
export type BodyMode = 'create' | 'update' | 'replace';
