// Spark on the loopback interface, in a time zone that has summer time.
import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { sparkPython } from '../../../scripts/tools/python-peers.js';

export const python = sparkPython();
const home = execFileSync(python, ['-c', 'import pyspark; print(pyspark.__path__[0], end="")']).toString();

/** Two executor processes. */
export const TWO_EXECUTORS = 'local-cluster[2,1,1024]';

/** The environment in which `spark-submit` has these settings. It keeps its files in `folder`, which it makes. */
export function sparkEnvironment(folder, settings) {
  const defaults = {
    'spark.driver.host': '127.0.0.1',
    'spark.driver.bindAddress': '127.0.0.1',
    'spark.ui.enabled': false,
    'spark.task.maxFailures': 2,
    'spark.sql.shuffle.partitions': 2,
    // Short runs are over before the second compiler pays.
    'spark.driver.extraJavaOptions': '-XX:TieredStopAtLevel=1',
    'spark.executor.extraJavaOptions': '-XX:TieredStopAtLevel=1',
    ...settings,
  };
  mkdirSync(folder);
  const lines = Object.entries(defaults).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(`${folder}/spark-defaults.conf`, lines.join(''));
  // The workers of a local cluster write under Spark's home.
  for (const name of ['bin', 'jars', 'python']) symlinkSync(`${home}/${name}`, `${folder}/${name}`);
  return {
    PYTHONDONTWRITEBYTECODE: '1',
    PYSPARK_PYTHON: python,
    SPARK_HOME: folder,
    SPARK_CONF_DIR: folder,
    SPARK_LOCAL_IP: '127.0.0.1',
    SPARK_LOCAL_HOSTNAME: '127.0.0.1',
    TZ: 'Europe/Warsaw',
  };
}
