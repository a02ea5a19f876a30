import type { Db } from '../../platform/drizzle/database';
import type { RelationFacts } from '../../platform/drizzle/relations';
import { renderSql } from '../../platform/drizzle/render-sql';
import { ColumnReference } from '../../query/conditions/column-reference';
import { Sql } from '../../query/conditions/sql';
import { DeclarationError } from '../../query/errors/errors';
import type { OrmModel } from '../orm/orm-model';
import { DriverValue } from '../sql/statement';

const ALIAS = 'apivalk_related';

/** Matches a placeholder, or a quoted column of the alias. Placeholders use NUL, which SQL never contains. */
const HOLE = new RegExp(`(\0\\d+\0|"${ALIAS}"\\."[^"]+"|\`${ALIAS}\`\\.\`[^\`]+\`)`);

/** A relation's `where` as Drizzle compiles it, with the target's columns left for each statement to name. */
export function relationCondition(
  db: Db,
  target: OrmModel,
  filter: NonNullable<RelationFacts['filter']>,
  relation: string,
): Sql | undefined {
  try {
    const condition = filter(ALIAS);
    if (!condition) return undefined;
    const { sql, params } = renderSql(db, condition, (index) => `\0${index}\0`);
    const pieces = sql.split(HOLE);
    const strings = pieces.filter((_, at) => at % 2 === 0);
    if (strings.some((text) => text.includes(ALIAS))) throw new Error('it uses the table as a whole');

    const values = pieces
      .filter((_, at) => at % 2 === 1)
      .map((hole) => {
        if (hole.startsWith('\0')) return new DriverValue(params[Number(hole.slice(1, -1))]);
        const name = hole.slice(ALIAS.length + 4, -1);
        const property = Object.keys(target.columns).find((each) => target.columns[each]!.name === name);
        if (property === undefined) throw new Error(`${target.name} has no column ${name}`);
        return new ColumnReference(property);
      });
    return new Sql(strings, values);
  } catch (error) {
    const problem = `its where cannot be applied (${(error as Error).message})`;
    throw new DeclarationError(
      relation,
      problem,
      "Use a relation without one, and put the condition in the related DTO's @RowScope",
    );
  }
}
