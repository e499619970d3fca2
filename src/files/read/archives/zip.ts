import { LookasideError } from '../../../errors.js';
import { listNames } from '../columns.js';
import { isAside } from '../format.js';
import type { Source } from '../text/source.js';
import type { SheetOptions } from '../workbook/options.js';
import { checkRatio } from './faults.js';
import { ZipArchive } from './zip-archive.js';

/** Replaces a ZIP archive with its one file of data, or a workbook with its sheet. */
export async function unzip(source: Source, options: SheetOptions): Promise<void> {
  const { name } = source;
  const archive = await ZipArchive.open(source);
  const { files } = archive;
  const isDocument = archive.find('[Content_Types].xml') ?? archive.find('META-INF/manifest.xml');
  const main = files.find(([path]) => (isDocument ? /^(xl\/)?workbook\d*\.xml$/i : /^xl\/workbook\.xml$/).test(path));
  if (main) {
    const unpacked = files.reduce((sum, [, entry]) => sum + entry.uncompressedSize, 0);
    checkRatio(name, archive.size, unpacked);
    return (await import('../workbook/read-sheet.js')).readSheet(source, archive, main[0], options);
  }
  if (isDocument) {
    const message = `${name} is an office document other than .xlsx. Save it as that, or as CSV.`;
    throw new LookasideError('BAD_FORMAT', message);
  }
  const data = files.length === 1 ? files : files.filter(([path]) => !path.split('/').some(isAside));
  if (data.length !== 1) {
    const held = listNames(data.map(([path]) => path));
    const message = `${name} must hold one file, but has ${held}. Unpack it, and name its files.`;
    throw new LookasideError('BAD_FORMAT', message);
  }
  const [[path, entry]] = data;
  checkRatio(name, archive.size, entry.uncompressedSize);
  await source.replace(archive.read(entry), path);
}
