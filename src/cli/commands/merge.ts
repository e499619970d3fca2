import type { Command } from 'commander';
import { counted } from '../../files/read/faults.js';
import { addBuildOptions, type BuildFlags, buildOptions, describeBuilt } from '../build-options.js';
import { interruptible } from '../interrupt.js';
import { addExamples, paths } from '../options.js';
import type { Terminal } from '../terminal.js';

/** Adds `lookaside merge`. */
export function registerMerge(program: Command, terminal: Terminal): void {
  const command = program
    .command('merge')
    .summary('combine dictionaries, or convert one')
    .description('Combine dictionaries of any readable format into one. With a single input, this converts it.')
    .argument('<dict...>', 'the dictionaries, in the order that --duplicates goes by', paths);
  addExamples(
    addBuildOptions(command, 'as the inputs'),
    'lookaside merge all.dict today.dict -o all.dict --duplicates last',
    'lookaside merge side-input.spi -o searchable.dict --fold case',
  ).action(async (inputs: string[], flags: BuildFlags) => {
    const { merge } = await import('../../build/merge.js');
    const built = await interruptible((signal) =>
      merge(flags.output, inputs, {
        ...buildOptions(flags, terminal, signal),
        onProgress: ({ phase, done, total }) =>
          terminal.progress(phase === 'read' ? 'Reading' : 'Writing', total ? done / total : undefined),
      }),
    );
    terminal.tell(
      `Merged ${counted(inputs.length, 'dictionary', 'dictionaries')} into ${describeBuilt(flags.output, built)}.`,
    );
  });
}
