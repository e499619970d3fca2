// The Python environments that the Spark helper and the cluster examples are checked and run in.
import { execFileSync } from 'node:child_process';
import { python } from './peers.js';

/** @returns {string} an interpreter that has PySpark */
export const sparkPython = () => python('spark', ['pyspark==4.1.4']);

/** @returns {string} an interpreter that has mrjob, which still needs the `distutils` that setuptools provides */
export const mrjobPython = () => python('mrjob', ['mrjob==0.7.4', 'setuptools<80']);

/** @returns {string} a folder with pyarrow, which is kept apart so that Spark can also run without it */
export function pyarrowFolder() {
  const script = 'import sysconfig; print(sysconfig.get_path("purelib"), end="")';
  return execFileSync(python('pyarrow', ['pyarrow==26.0.1']), ['-c', script], { encoding: 'utf8' });
}

/** @returns {string} an interpreter that has the libraries which write people's tables, and SymSpell's word lists */
export const tablesPython = () =>
  python('tables', [
    'pyarrow==26.0.1',
    'duckdb==2.0.0',
    'pandas==3.1.1',
    'polars==2.1.0',
    'openpyxl==3.1.5',
    'xlsxwriter==3.3.1',
    'symspellpy==6.10.1',
  ]);
