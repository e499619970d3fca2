// Each command's arguments and flags, without their help. After a change that is meant, run `npm run update-surface`.
import { expect, test } from 'vitest';
import { createProgram } from '../../dist/cli/program.js';
import { Terminal } from '../../dist/cli/terminal.js';

function describeInput(usage, { argChoices, defaultValue, mandatory }) {
  const notes = [
    mandatory && 'required',
    argChoices && `one of ${argChoices.join(', ')}`,
    defaultValue !== undefined && `default ${JSON.stringify(defaultValue)}`,
  ];
  return `  ${[usage, ...notes.filter(Boolean)].join('; ')}`;
}

function describeCommand(command, path) {
  const usageOf = (argument) => {
    const name = argument.name() + (argument.variadic ? '...' : '');
    return argument.required ? `<${name}>` : `[${name}]`;
  };
  return [
    path,
    ...command.registeredArguments.map((argument) => describeInput(usageOf(argument), argument)),
    ...command.options.map((option) => describeInput(option.flags, option)),
    ...command.commands.flatMap((child) => ['', ...describeCommand(child, `${path} ${child.name()}`)]),
  ];
}

test('the commands are as recorded', async () => {
  const lines = describeCommand(createProgram(new Terminal(process)), 'lookaside');
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('commands.snap');
});
