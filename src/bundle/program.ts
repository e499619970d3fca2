/** The command, as scripts/bundle.js makes a few files of it. Loading each module costs every thread a millisecond. */
export { run } from '../cli/program.js';
