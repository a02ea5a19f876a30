import type { ClassTransformOptions } from 'class-transformer';
import type { BodyMode, ValidationOptions } from '../validation.options';

export interface PlanSettings extends ValidationOptions {
  /** Absent for a query or a path. */
  readonly mode?: BodyMode | undefined;
  readonly escapeHtml?: boolean;
  readonly timeZone: string;
  /** These come only from the app's `ValidationPipe`. */
  readonly skipMissingProperties?: boolean;
  readonly skipUndefinedProperties?: boolean;
  readonly skipNullProperties?: boolean;
  readonly whitelist?: boolean;
  readonly transformOptions?: ClassTransformOptions;
}
