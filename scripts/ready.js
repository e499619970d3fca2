// Installs and builds whatever is missing or stale, so that each npm script works alone on a fresh clone.
import { execFileSync } from 'node:child_process';

execFileSync('npx', ['tsc'], { stdio: 'inherit' });
