import type { Execute, SqlOptions } from 'nestjs-apivalk/sql';
import type { Pool, PoolClient } from 'pg';

export function onPg(pool: Pool): Omit<SqlOptions, 'table'> {
  function on(client: Pool | PoolClient): Execute {
    return async (text, values) => (await client.query<object>(text, values)).rows;
  }
  return {
    dialect: 'postgres',
    database: pool,
    execute: on(pool),
    async transaction(work) {
      const client = await pool.connect();
      // A lost connection fails the statement. With no listener it would also end the process.
      const ignore = () => undefined;
      client.on('error', ignore);
      try {
        await client.query('BEGIN');
        const result = await work(on(client));
        await client.query('COMMIT');
        return result;
      } catch (error) {
        await client.query('ROLLBACK').catch(ignore);
        throw error;
      } finally {
        client.off('error', ignore).release();
      }
    },
  };
}
