/** Runs each message as SQL, and answers with its outcome or its error. */
import { DuckDBInstance } from '@duckdb/node-api';

const database = await (await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })).connect();
process.on('message', async (sql: string) => {
  const start = performance.now();
  try {
    const rows = (await database.runAndReadAll(sql)).getRowsJson();
    process.send?.({ seconds: (performance.now() - start) / 1000, rows });
  } catch (error) {
    process.send?.(String(error));
  }
});
process.send?.('ready');
