import type { Execute, SqlOptions } from 'nestjs-apivalk/sql';
import type { Connection, Pool as MysqlPool } from 'mysql2/promise';

export function onMysql2(pool: MysqlPool): Omit<SqlOptions, 'table'> {
  function on(connection: Connection): Execute {
    return async (text, values) => (await connection.query(text, values))[0];
  }
  return {
    dialect: 'mysql',
    database: pool,
    execute: on(pool),
    async transaction(work) {
      const connection = await pool.getConnection();
      try {
        await connection.beginTransaction();
        const result = await work(on(connection));
        await connection.commit();
        return result;
      } catch (error) {
        await connection.rollback().catch(() => connection.destroy());
        throw error;
      } finally {
        connection.release();
      }
    },
  };
}
