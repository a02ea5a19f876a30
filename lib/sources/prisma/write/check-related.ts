import { TRUE } from '../../../query/conditions/condition';
import type { SourceQuery } from '../../../query/source/source-query';
import { Statement } from '../../sql/statement';
import { TableRef } from '../../sql/table-ref';
import { tableReferences } from '../../sql/table-references';
import { reachSelect } from '../../sql/write/reach';
import type { RowStatements } from '../../sql/write/row-statements';
import type { Assignment } from '../../write/assignments';
import { keyText } from '../../write/find-rows';
import { violation } from '../../write/violation';

/** Under `relationMode = "prisma"`, neither the database nor Prisma refuses a key that leads to no row. */
export async function checkRelated(
  statements: RowStatements<unknown>,
  query: SourceQuery,
  rows: readonly (readonly Assignment[])[],
): Promise<void> {
  const { table, connection } = statements;
  for (const reference of tableReferences(table, query.contract)) {
    const { fields, unknownTo } = reference;
    const keys = rows
      .map((row) => fields.flatMap((field) => row.find((each) => each.field === field && each.value != null) ?? []))
      .filter((key) => key.length === fields.length);
    if (keys.length === 0 || unknownTo === 'source') continue;
    const statement = new Statement(connection.dialect, query);
    const distinct = [...new Map(keys.map((key) => [keyText(key), key])).values()];
    const reach = reachSelect(new TableRef(statement, table), reference, distinct, TRUE);
    const text = statements.mustReadLatest ? reach.text + connection.dialect.readLatest : reach.text;
    if (reach.read(await statements.select(statement, text)) === 'missing') throw violation('reference', fields);
  }
}
