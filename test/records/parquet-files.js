import { readFileSync, writeFileSync } from 'node:fs';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { build } from 'lookaside';
import { enrichFile } from 'lookaside/files';
import { enrichToText } from '../lookup/support.js';
import { scratch } from '../support/scratch.js';

const path = scratch();

/** The element of a column of text. */
export const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8' };

/** A Parquet file of flat columns, each given as its element and its values. */
export function parquetOf(columns, options) {
  const named = Object.entries(columns);
  const schema = [
    { name: 'root', num_children: named.length },
    ...named.map(([name, [{ encoding, ...element }]]) => ({ name, repetition_type: 'OPTIONAL', ...element })),
  ];
  const columnData = named.map(([name, [{ encoding }, data]]) => ({ name, data, encoding }));
  return Buffer.from(parquetWriteBuffer({ schema, columnData, ...options }));
}

/** The rows of a Parquet file as `enrich` prints them, and the warnings. */
export async function printed(bytes) {
  const warnings = [];
  writeFileSync(path('in.parquet'), bytes);
  await build(path('none.dict'), []);
  const lookups = [{ dictionary: path('none.dict'), on: '1' }];
  const { text } = await enrichToText(path('in.parquet'), lookups, { onWarning: (warning) => warnings.push(warning) });
  const lines = text.split('\n').slice(0, -1);
  return { rows: lines.map((line) => JSON.parse(line)).map(({ none, ...row }) => row), warnings };
}

/** What hyparquet makes of the Parquet that `enrichFile` writes. `types` has those of its leaves, by name. */
export async function enrichToParquet(inputs, lookups, options, output = path('out.parquet')) {
  await enrichFile(inputs, output, lookups, options);
  const bytes = new Uint8Array(readFileSync(output)).buffer;
  const { schema, row_groups: groups } = parquetMetadata(bytes);
  const leaves = schema.filter(({ type }) => type);
  const types = Object.fromEntries(leaves.map(({ name, type, converted_type: label }) => [name, label ?? type]));
  return { rows: await parquetReadObjects({ file: bytes, utf8: false }), types, schema, groups };
}
