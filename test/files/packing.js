import { zipSync } from 'fflate';

/** A ZIP archive of `files`, by their names. */
export function zip(files, options) {
  const entries = Object.entries(files).map(([name, content]) => [name, new Uint8Array(Buffer.from(content))]);
  return Buffer.from(zipSync(Object.fromEntries(entries), options));
}

/** A zstd frame of `blocks`: text is stored as it is, and a number is that many line ends, in four bytes. */
export function zstd(...blocks) {
  const packed = blocks.map((block, index) => {
    const run = typeof block === 'number';
    const bytes = Buffer.from(run ? '\n' : block);
    const head = Buffer.alloc(3);
    head.writeUIntLE(((run ? block : bytes.length) << 3) | (run ? 2 : 0) | (index === blocks.length - 1 ? 1 : 0), 0, 3);
    return Buffer.concat([head, bytes]);
  });
  return Buffer.concat([Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, 7 << 3]), ...packed]);
}

/** A cell of a workbook that holds a number of days, shown as a date. */
export const days = (count) => shown(count, 0);

/** A cell that holds a number, in one of the `formats` that its workbook is given, from 1. */
export const shown = (number, format) => ({ number, style: format + 1 });

function cellXml(cell, place) {
  if (cell === null) return '';
  if (typeof cell === 'string') return `<c r="${place}" t="inlineStr"><is><t xml:space="preserve">${cell}</t></is></c>`;
  if (typeof cell === 'boolean') return `<c r="${place}" t="b"><v>${Number(cell)}</v></c>`;
  return typeof cell === 'number'
    ? `<c r="${place}"><v>${cell}</v></c>`
    : `<c r="${place}" s="${cell.style}"><v>${cell.number}</v></c>`;
}

function rowXml(cells, index) {
  const xml = cells.map((cell, column) => cellXml(cell, String.fromCharCode(65 + column) + (index + 1)));
  return `<row r="${index + 1}">${xml.join('')}</row>`;
}

/** A workbook of `sheets`, by their names. Each is an array of rows, or their XML; or `null` for a chart. */
export function workbook(sheets, extras) {
  return zip(workbookParts(sheets, extras));
}

/** The files of such a workbook. `settings` and `afterRows` are XML, and so is each of the shared `strings`. */
export function workbookParts(sheets, { formats = [], hidden, strings = [], settings = '', afterRows = '' } = {}) {
  const each = (make) => Object.entries(sheets).map(([name, rows], index) => make(index + 1, name, rows));
  const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const listed = each(
    (n, name) =>
      `<sheet name="${name}" sheetId="${n}" r:id="r${n}" state="${name === hidden ? 'hidden' : 'visible'}"/>`,
  );
  const related = each((n, _, rows) => {
    const kind = rows === null ? 'chartsheet' : 'worksheet';
    return `<Relationship Id="r${n}" Type="${type}/${kind}" Target="${kind}s/sheet${n}.xml"/>`;
  });
  const parts = each((n, _, rows) => [
    `xl/worksheets/sheet${n}.xml`,
    `<worksheet><sheetData>${typeof rows === 'string' ? rows : rows?.map(rowXml).join('')}</sheetData>${afterRows}</worksheet>`,
  ]);
  const codes = formats.map(
    (code, n) => `<numFmt numFmtId="${164 + n}" formatCode="${code.replaceAll('"', '&quot;')}"/>`,
  );
  const styles = [0, 22, ...formats.map((_, n) => 164 + n)].map((id) => `<xf numFmtId="${id}"/>`);
  return {
    'xl/sharedStrings.xml': `<sst>${strings.map((xml) => `<si>${xml}</si>`).join('')}</sst>`,
    'xl/workbook.xml': `<workbook xmlns:r="${type}">${settings}<sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${related.join('')}</Relationships>`,
    'xl/styles.xml': `<styleSheet><numFmts>${codes.join('')}</numFmts><cellXfs>${styles.join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(parts),
  };
}
