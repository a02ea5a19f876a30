import type { Class } from '../../query/fields/contract';
import { declareOnProperty } from '../declarations';
import type { RelationOptions } from '../options/relation-options';

/**
 * Wrap a relation's type in this to keep it out of the emitted metadata, so that DTOs in ES modules can import each
 * other.
 */
export type Related<T> = T;

/**
 * Declares a relation to another DTO, which clients can include, filter by and sort by.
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
