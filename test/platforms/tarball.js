import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from '../package/consumer.js';

const { name, version } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));

/** What `npm run pack:all` has written. */
export const TARBALL = join(checkout, `${name}-${version}.tgz`);
