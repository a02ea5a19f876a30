import { QueryFailedError, type DataSource, type QueryRunner } from 'typeorm';
import { queryNamed } from '../../platform/drivers/named-statements';

/** TypeORM notifies query subscribers only from its own `query` method, which cannot name a statement. */
export function canPrepare({ options, subscribers }: DataSource): boolean {
  return options.type === 'postgres' && !subscribers.some((each) => 'beforeQuery' in each || 'afterQuery' in each);
}

/** Runs a named statement, and logs it as TypeORM logs its own. */
export async function queryPrepared(
  dataSource: DataSource,
  runner: QueryRunner,
  sql: string,
  parameters: unknown[],
): Promise<unknown[]> {
  const { logger, options } = dataSource;
  const client: unknown = await runner.connect();
  logger.logQuery(sql, parameters, runner);
  const start = performance.now();
  try {
    const rows = await queryNamed(client, dataSource, sql, parameters);
    const time = performance.now() - start;
    if (options.maxQueryExecutionTime && time > options.maxQueryExecutionTime)
      logger.logQuerySlow(time, sql, parameters, runner);
    return rows;
  } catch (error) {
    logger.logQueryError(error as Error, sql, parameters, runner);
    throw new QueryFailedError(sql, parameters, error as Error);
  }
}
