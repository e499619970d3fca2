// An autocomplete server that forgives typos, and moves to a rebuilt dictionary without dropping a request.
//
//   lookaside build cities.csv -o cities.dict --weight population --fold case,accents --duplicates collect
//   node examples/autocomplete-server.js cities.dict 8080
//   curl 'http://127.0.0.1:8080/complete?q=krak&limit=5'
import { createServer } from 'node:http';
import { createPool } from 'lookaside';

const MAX_LIMIT = 100;

const [path, port = '8080'] = process.argv.slice(2);
if (path === undefined) {
  console.error('Usage: node autocomplete-server.js DICTIONARY [PORT]');
  process.exit(2);
}

// Queries run in the workers, so a page that has to come from the disk never holds up other requests.
const pool = createPool({
  dictionaries: { words: path },
  watch: {
    onReload: () => console.log(`Reloaded ${path}`),
    onError: (error) => console.error(`Kept the old dictionary: ${error.message}`),
  },
});
const words = pool.dictionary('words');

/**
 * @param {string} target The request's path and query.
 * @returns {Promise<[status: number, body: string]>}
 */
async function answer(target) {
  const url = URL.parse(target, 'http://127.0.0.1');
  if (url?.pathname !== '/complete') return [404, JSON.stringify({ error: 'Try /complete?q=PREFIX' })];
  const prefix = url.searchParams.get('q');
  const limit = Number(url.searchParams.get('limit') ?? 10);
  if (prefix === null || !Number.isInteger(limit) || limit < 1 || limit > MAX_LIMIT) {
    return [400, JSON.stringify({ error: `Give q, and a limit from 1 to ${MAX_LIMIT}` })];
  }
  return [200, JSON.stringify(await words.complete(prefix, { maxEdits: 'auto', limit }))];
}

const server = createServer(async (request, response) => {
  const [status, body] = await answer(request.url ?? '').catch((error) => {
    console.error(error);
    return /** @type {const} */ ([500, JSON.stringify({ error: 'The search failed' })]);
  });
  response.writeHead(status, { 'content-type': 'application/json' }).end(body);
});

server.listen(Number(port), '127.0.0.1', () => {
  const address = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`Listening on http://127.0.0.1:${address.port}`);
});

process.once('SIGTERM', () => server.close(() => pool.close()));
