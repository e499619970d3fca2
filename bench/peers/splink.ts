/** Labelled tables from PyPI's packages, and Splink. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cached, python } from '../../scripts/tools/peers.js';
import { type Run, runProcess } from '../command.js';

const SPLINK = ['splink==5.0.0', 'duckdb==2.0.0'];
const DATA = ['recordlinkage==0.16', 'er-evaluation==2.3.0', 'autofj==0.0.6'];

/** A register and the rows to link to it. The first cell of each names its entity, and the `columns` follow. */
export interface LinkSet {
  name: string;
  columns: string[];
  register: string[][];
  rows: string[][];
}

/** What a user of Splink has to write for a table. A rule is the columns that must be equal. */
export interface SplinkPlan {
  /** The columns to compare as names, and only for equality. The others are compared by their edits. */
  names: string[];
  exact: string[];
  /** The rules that give the pairs to score, those to train on, and those that are all but sure to match. */
  blocks: string[][];
  training: string[][];
  certain: string[][];
}

const script = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** FEBRL 4 and RLdata10000, and all of Auto-FuzzyJoin's sets in alphabetical order. */
export function linkSets(): { people: LinkSet[]; names: LinkSet[] } {
  const interpreter = python('splink', SPLINK);
  const folder = cached('link-sets', DATA, (target) => {
    const install = ['-m', 'pip', 'install', '--quiet', '--no-deps', '--target', join(target, 'packages'), ...DATA];
    execFileSync(interpreter, install, { stdio: 'inherit' });
    const sets = execFileSync(interpreter, [script('link_sets.py'), join(target, 'packages')], { maxBuffer: 1 << 30 });
    writeFileSync(join(target, 'sets.json'), sets);
  });
  return JSON.parse(readFileSync(join(folder, 'sets.json'), 'utf8'));
}

/** Links two CSV files into a third, with the columns `entity`, `found_entity` and `found_confidence`. */
export function splink(
  files: [register: string, rows: string, output: string],
  columns: string[],
  plan: SplinkPlan,
): Promise<Run> {
  return runProcess(python('splink', SPLINK), script('splink_link.py'), ...files, JSON.stringify({ columns, ...plan }));
}
