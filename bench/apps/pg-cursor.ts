import { Controller, Get, StreamableFile, type ModuleMetadata } from '@nestjs/common';
import { stringify, type Stringifier } from 'csv-stringify';
import { once } from 'node:events';
import { Pool } from 'pg';
import { poolOptions, urlOf } from '../database';

/** An export from a database cursor, with the batch size and the CSV library of ours. */
export default function pgCursor(name: string): Promise<ModuleMetadata> {
  const pool = new Pool({ connectionString: urlOf('postgres'), ...poolOptions(name) });

  async function writeSales(csv: Stringifier): Promise<void> {
    const client = await pool.connect();
    try {
      await client.query('BEGIN; DECLARE sales NO SCROLL CURSOR FOR SELECT * FROM bench_sale ORDER BY id');
      for (let rows; ({ rows } = await client.query('FETCH 1000 FROM sales')).rows.length > 0;)
        for (const row of rows) if (!csv.write(row)) await once(csv, 'drain');
    } finally {
      await client.query('ROLLBACK').finally(() => client.release());
    }
    csv.end();
  }

  @Controller()
  class SalesController {
    @Get('sales/export') export() {
      const cast = { date: (date: Date) => date.toISOString() };
      const csv = stringify({ bom: true, header: true, record_delimiter: 'windows', cast });
      writeSales(csv).catch((error: Error) => csv.destroy(error));
      return new StreamableFile(csv, { type: 'text/csv; charset=utf-8' });
    }
  }

  return Promise.resolve({ controllers: [SalesController] });
}
