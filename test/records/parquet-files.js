import { readFileSync, writeFileSync } from 'node:fs';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { ByteWriter, parquetWriteBuffer } from 'hyparquet-writer';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js';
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

/** Text as the PLAIN encoding has it. */
export const plainTexts = (...texts) =>
  Buffer.concat(
    texts.flatMap((text) => [Buffer.from(Uint32Array.of(Buffer.byteLength(text)).buffer), Buffer.from(text)]),
  );

/**
 * A Parquet file of any `schema`, with one page for each leaf. A leaf has its `path`, its `levels` (those of repetition and
 * then of definition, where it has them) and its encoded `values`. `page` may change a page and add to its header.
 */
export function rawParquet(schema, rows, leaves, { codec = 'UNCOMPRESSED', page = (bytes) => ({ bytes }) } = {}) {
  const out = new ByteWriter();
  out.appendBytes(Buffer.from('PAR1'));
  const columns = leaves.map(({ path, levels = [], values, encoding = 0 }) => {
    // Each level is a run of its own.
    const runs = levels.map((each) => Buffer.from([2 * each.length, 0, 0, 0, ...each.flatMap((level) => [2, level])]));
    const plain = Buffer.concat([...runs, values]);
    const { bytes, ...more } = page(plain);
    const [start, count] = [out.offset, levels[0]?.length ?? rows];
    const about = { field_1: count, field_2: encoding, field_3: 3, field_4: 3 };
    serializeTCompactProtocol(out, {
      field_1: 0,
      field_2: plain.length,
      field_3: bytes.length,
      ...more,
      field_5: about,
    });
    out.appendBytes(bytes);
    const [offset, size] = [start, out.offset - start].map(BigInt);
    const { type } = schema.findLast(({ name }) => name === path.at(-1));
    const sizes = { total_compressed_size: size, total_uncompressed_size: size, data_page_offset: offset };
    const meta = { type, encodings: ['PLAIN'], path_in_schema: path, codec, num_values: BigInt(count), ...sizes };
    return { file_offset: offset, meta_data: meta };
  });
  const groups = [{ columns, total_byte_size: 0n, num_rows: BigInt(rows) }];
  writeMetadata(out, { version: 1, schema, num_rows: BigInt(rows), row_groups: groups });
  return Buffer.concat([out.getBytes(), Buffer.from('PAR1')]);
}
