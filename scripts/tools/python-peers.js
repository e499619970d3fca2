// The Python environments that the Spark helper and the cluster examples are checked and run in.
import { python } from './peers.js';

/** @returns {string} an interpreter that has PySpark */
export const sparkPython = () => python('spark', ['pyspark==4.1.4']);

/** @returns {string} an interpreter that has mrjob, which still needs the `distutils` that setuptools provides */
export const mrjobPython = () => python('mrjob', ['mrjob==0.7.4', 'setuptools<80']);
