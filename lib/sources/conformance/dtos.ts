import { ApiField } from '../../contract/decorators/api-field.decorator';
import { ApiFilter } from '../../contract/decorators/api-filter.decorator';
import { ApiRelation, type Related } from '../../contract/decorators/api-relation.decorator';
import { RowScope } from '../../contract/decorators/row-scope.decorator';
import { Searchable } from '../../contract/decorators/searchable.decorator';
import { Sortable } from '../../contract/decorators/sortable.decorator';
import type { FieldOptions } from '../../contract/options/field-options';
import { sql } from '../../query/conditions/sql-tag';
import type { Class } from '../../query/fields/contract';

/** A field that can be filtered, sorted and counted. Each states its type, so that none depends on emitted metadata. */
function Open(type: FieldOptions['type'], options?: FieldOptions): PropertyDecorator {
  const decorators = [ApiField({ type, nullable: true, ...options }), ApiFilter({ facet: true }), Sortable()];
  return (prototype, name) => decorators.forEach((decorate) => decorate(prototype, name));
}

@RowScope(({ identity }) => ({ tenant: identity?.claims['tenant'] }))
class TenantRow {
  @Open('integer', { nullable: false, readOnly: false }) id!: number;
  @ApiField({ type: 'string' }) tenant!: string;
}

class Author extends TenantRow {
  @Open('string', { nullable: false }) name!: string;
  @Open('integer') age!: number;
}

@ApiFilter({ name: 'exact', fields: ['title'], exactCase: true })
@ApiFilter({ name: 'pattern', fields: ['title'], operators: ['like'] })
@ApiFilter({ name: 'loose', fields: ['blurb'], accents: 'ignore' })
@Sortable({ name: 'unknown_first', asc: ['year'], nulls: 'first' })
class Book extends TenantRow {
  @Open('string', { nullable: false }) @Searchable() title!: string;
  @Open('string') @Searchable() blurb!: string;
  @Open('string') isbn!: string;
  @Open('integer') year!: number;
  @Open('decimal', { scale: 2 }) price!: string;
  @Open('number') weight!: number;
  @Open('bigint') serial!: string;
  @Open('boolean') available!: boolean;
  @Open('date', { from: 'publishedOn' }) published_on!: string;
  @ApiField({ type: 'datetime', from: 'addedAt', nullable: true }) @ApiFilter() @Sortable() added_at!: string;
  @ApiField({ type: ['string'], nullable: true }) @ApiFilter() labels!: string[];
  @ApiField({ type: 'json', nullable: true, paths: { pages: 'integer', language: 'string' } })
  @ApiFilter()
  @Sortable()
  meta!: object;
  @Open('integer', { from: 'authorId' }) author_id!: number;
}

class LinkedAuthor extends Author {
  @ApiRelation(() => [LinkedBook], { refine: true, write: 'link' }) books?: object[];
}

class LinkedBook extends Book {
  @ApiRelation(() => LinkedAuthor, { write: 'link' }) author?: Related<object>;
  @ApiRelation(() => [Review], { refine: true, write: 'nested' }) reviews?: object[];
  @ApiRelation(() => [Review], { from: 'reviews', limit: 2 }) two_reviews?: object[];
  @ApiRelation(() => [Tag], { refine: true, write: 'link' }) tags?: object[];
}

class Review extends TenantRow {
  @Open('integer', { from: 'bookId', nullable: false }) book_id!: number;
  @Open('integer') stars!: number;
  @ApiRelation(() => LinkedBook) book?: Related<object>;
}

class Tag extends TenantRow {
  @ApiField({ type: 'string' }) @ApiFilter({ facet: true }) @Sortable({ default: 'desc' }) name!: string;
  @ApiRelation(() => [LinkedBook], { refine: true }) books?: object[];
}

class DerivedBook extends LinkedBook {
  @Open('integer', { count: 'reviews', nullable: false }) review_count!: number;
  @Open('boolean', { exists: 'reviews', where: { stars: { gte: 2 } }, nullable: false }) praised!: boolean;
  @Open('string', { from: 'author.name' }) author_name!: string;
  @ApiField({ type: ['string'], from: 'tags.name', readOnly: true }) @ApiFilter() tag_names!: string[];
}

const nextYear = sql`${sql.column('year')} + ${1}`.inMemory(({ year }: { year: number | null }) =>
  year === null ? null : year + 1,
);

class ComputedBook extends Book {
  @Open('integer', { computed: nextYear }) next_year!: number;
}

/** It has no field for the key of its relation. */
class KeylessBook extends TenantRow {
  @ApiField({ type: 'string' }) title!: string;
  @ApiRelation(() => Author, { write: 'link' }) author?: Related<object>;
}

/** Its id has two fields. */
class Pair {
  @Open('string', { id: true, nullable: false }) title!: string;
  @Open('integer', { id: true, nullable: false, from: 'id' }) number!: number;
  @Open('integer') year!: number;
}

/** Its row scope tests a relation, and so reads books that the caller cannot see. */
@RowScope(() => RowScope.where({ book: { year: { gte: 1 } } }))
class ReviewOfRecent {
  @Open('integer', { nullable: false, readOnly: false }) id!: number;
  @ApiField({ type: 'string' }) tenant!: string;
  @ApiField({ type: 'integer', from: 'bookId' }) book_id!: number;
  @ApiRelation(() => Book) book?: Related<object>;
}

class Note {
  @Open('integer', { nullable: false }) id!: number;
  @Open('string', { nullable: false }) text!: string;
}

/** Each DTO with its table. */
export const dtos = {
  Author: [Author, 'author'],
  Book: [Book, 'book'],
  LinkedAuthor: [LinkedAuthor, 'author'],
  LinkedBook: [LinkedBook, 'book'],
  DerivedBook: [DerivedBook, 'book'],
  ComputedBook: [ComputedBook, 'book'],
  KeylessBook: [KeylessBook, 'book'],
  Pair: [Pair, 'book'],
  Review: [Review, 'review'],
  ReviewOfRecent: [ReviewOfRecent, 'review'],
  Tag: [Tag, 'tag'],
  Note: [Note, 'note'],
} satisfies Record<string, [Class, string]>;

export type DtoName = keyof typeof dtos;
