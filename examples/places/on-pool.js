// Runs count-places.js on this machine's cores.
//   node examples/places/on-pool.js places.dict examples/places/texts.txt
import { open } from 'node:fs/promises';
import { mapReduce } from 'lookaside/jobs';

const [places, texts] = process.argv.slice(2);
const lines = (await open(texts)).readLines();
const worker = new URL('count-places.js', import.meta.url);

for await (const [place, count] of mapReduce(lines, { worker, dictionaries: { places } })) {
  console.log(`${place}\t${count}`);
}
