import type { Class } from '../../query/contract';
import type { AccessRule } from '../../query/identity';
import { declareOnProperty } from '../declarations';

/** Keeps the class out of the emitted metadata, so that DTOs in ES modules can import each other. */
export type Related<T> = T;

export interface RelationOptions {
  /** The relation's name in the source. @default the property's name */
  readonly from?: string;
  /** Whether clients may `include` it; `'always'` does so unasked. @default true */
  readonly include?: boolean | 'always';
  /** Whether clients may filter and sort through it. @default true */
  readonly filter?: boolean;
  /** Adds the related DTO's searchable fields to `?search=`. @default false */
  readonly search?: boolean;
  /** The most children included for each parent. @default all */
  readonly limit?: number;
  /** Who may use it: `true` for anyone signed in, or a rule as in `@Authorize`. @default anyone */
  readonly authorize?: boolean | AccessRule;
  readonly description?: string;
}

/**
 * Lets clients filter through, sort through and include another DTO.
 *
 * @example
 * ```ts
 * @ApiRelation(() => ShelterDto) shelter?: Related<ShelterDto>;
 * @ApiRelation(() => [VisitDto], { limit: 5 }) visits?: VisitDto[];
 * ```
 */
export function ApiRelation(target: () => Class | readonly [Class], options: RelationOptions = {}): PropertyDecorator {
  return (prototype, property) => declareOnProperty(prototype, property, { kind: 'relation', target, options });
}
