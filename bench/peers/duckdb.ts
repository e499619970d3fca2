/** A process that loads a TSV file into DuckDB, then joins a CSV file to it for each message that it gets. */
import { DuckDBInstance } from '@duckdb/node-api';
import { seconds } from '../harness.js';

const [table, input, output] = process.argv.slice(2).map((path) => `'${path.replaceAll("'", "''")}'`);
const database = await (await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })).connect();
await database.run(`CREATE TABLE users AS FROM read_csv(${table}, delim = '\t', header = true, all_varchar = true)`);

const join = `COPY (
  SELECT orders.*, users.value AS users
  FROM read_csv(${input}, header = true, all_varchar = true) orders LEFT JOIN users ON orders.customer = users.key
) TO ${output}`;
process.on('message', async () => process.send?.(await seconds(() => database.run(join))));
process.send?.('ready');
