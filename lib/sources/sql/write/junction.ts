import type { Field, Relation } from '../../../query/fields/contract';
import type { Row } from '../../../query/rows/row';
import { keyField, typeLike } from '../../key-field';
import type { Assignment } from '../../write/assignments';
import type { Found, Link } from '../../write/write-steps';
import { restrictions } from '../compile-condition';
import { positionIn, selectKeys } from '../keys';
import { Projection } from '../projection';
import { hasKeyAmong, ownKey, rowKey } from '../row-key';
import { rowReader } from '../row-reader';
import { whereClause } from '../statement';
import { TableRef } from '../table-ref';
import { bindStored } from './bind-stored';
import { writeDialectOf } from './dialects/write-dialect-of';
import { foundKey, positionOf } from './found-keys';
import { propertyOf, tableJoin } from './table-schema';
import { hasValuesAmong, inChunks, Unaliased, valuesClause } from './write-statements';

/** The statements on the junction table of a many-to-many relation. */
export class Junction {
  private readonly related: TableRef;
  private readonly between: TableRef;
  /** The junction's columns: the parent's, and then the related row's. */
  private readonly columns: string[];

  constructor(
    private readonly parent: TableRef,
    private readonly relation: Relation,
  ) {
    const { mapping, table } = parent.relation(relation);
    this.related = new TableRef(parent.statement, table);
    this.between = new Unaliased(parent.statement, mapping.through!);
    this.columns = [...Object.values(mapping.on), ...Object.keys(mapping.through!.on)];
  }

  /** @param conditions what the parents must match besides their keys. */
  select(parents: readonly Found[], among: readonly Found[] | undefined, conditions: readonly string[]) {
    const { parent, related, relation } = this;
    const { statement } = parent;
    const { on, through } = parent.relation(relation).mapping;
    const between = new TableRef(statement, through!);
    const [parentKey, relatedKey] = [ownKey(parent), rowKey(related, relation.target)];
    const projection = new Projection();
    const [parentAliases, relatedAliases] = [
      selectKeys(statement, projection, parentKey),
      selectKeys(statement, projection, relatedKey),
    ];
    const read = rowReader(
      related,
      { contract: relation.target, mode: 'view', fields: this.join.related, includes: [] },
      projection,
    );

    const pairs = (columns: typeof on, left: TableRef, right: TableRef) =>
      Object.entries(columns)
        .map(([own, other]) => `${left.column(own)} = ${right.column(other)}`)
        .join(' AND ');
    const from = `${parent.source} JOIN ${between.source} ON ${pairs(on, parent, between)} JOIN ${related.source} ON ${pairs(through!.on, between, related)}`;
    const where = whereClause([
      hasKeyAmong(parent, parentKey, parents.map(positionOf)),
      ...conditions,
      ...(among
        ? [hasKeyAmong(related, relatedKey, [...new Map(among.map((row) => [row.key, row])).values()].map(positionOf))]
        : []),
      ...restrictions(related, relation.target),
    ]);
    const { includedRows } = statement.query.limits;
    const byKey = new Map(parents.map((row) => [row.key, row]));
    return {
      text: `SELECT ${projection.columns} FROM ${from}${where}${Number.isFinite(includedRows) ? ` LIMIT ${includedRows + 1}` : ''}`,
      read: (row: Row): Link => ({
        parent: byKey.get(foundKey(positionIn(row, parentAliases)))!,
        related: { key: foundKey(positionIn(row, relatedAliases)), data: read(row, new Map(), 1) },
      }),
    };
  }

  /** A concurrent request may add the same link from the other side, which is not an error. */
  inserts(links: readonly Link[]): string[] {
    const { between, columns } = this;
    const { dialect } = between.statement;
    const rows = this.values(links).map((values) => new Map(columns.map((column, at) => [column, values[at]!])));
    const ending = writeDialectOf(dialect).unlessPresent(dialect.quote(columns[0]!));
    return inChunks(rows, columns.length).map(
      (chunk) => `INSERT INTO ${between.source} ${valuesClause(between, chunk, () => 'NULL')} ${ending}`,
    );
  }

  /** The rows of a join model, for its ORM to insert. */
  assignments(links: readonly Link[]): Assignment[][] {
    const { own, related } = this.join;
    const fields = [...own, ...related].map((field, at) =>
      keyField(propertyOf(this.between.table, this.columns[at]!), typeLike(field)),
    );
    return inOneOrder(links).map((link) => {
      const values = [
        ...own.map(({ name }) => link.parent.data[name]),
        ...related.map(({ name }) => link.related.data[name]),
      ];
      return fields.map((field, at) => ({ field, value: values[at] }));
    });
  }

  deletes(links: readonly Link[]): string[] {
    const { between, columns } = this;
    const named = columns.map((column) => between.column(column));
    return inChunks(this.values(links), columns.length).map(
      (chunk) => `DELETE FROM ${between.source} WHERE ${hasValuesAmong(named, chunk)}`,
    );
  }

  private get join() {
    return tableJoin(this.parent.table, this.parent.statement.query.contract, this.relation);
  }

  private values(links: readonly Link[]): string[][] {
    const bound = (ref: TableRef, fields: readonly Field[], { data }: Found) =>
      fields.map((field) => bindStored(ref.statement, ref.table, field, ref.storage(field), data[field.name]));
    return inOneOrder(links).map(({ parent, related }) => [
      ...bound(this.parent, this.join.own, parent),
      ...bound(this.related, this.join.related, related),
    ]);
  }
}

/** Sorts links in the same order for all requests, so that two requests cannot deadlock. */
function inOneOrder(links: readonly Link[]): Link[] {
  const order = ({ parent, related }: Link) => `${String(parent.key)}${String(related.key)}`;
  return links.toSorted((a, b) => (order(a) < order(b) ? -1 : 1));
}
