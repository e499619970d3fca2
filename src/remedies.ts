/**
 * A remedy is an option for a program, and a flag for someone at the command line. A message is written once, with both
 * wordings between control characters, and whoever shows it picks one. As it stays a string, it can be put inside
 * another message, sent to another thread, or come from the addon (`either` in native/io/error.h).
 */

// biome-ignore lint/suspicious/noControlCharactersInRegex: text from the input is escaped in messages, so it has none
const BOTH = /\x02([^\x02\x03\x1f]*)\x1f([^\x02\x03\x1f]*)\x03/g;

/** The flags that are not their option's name in kebab case. */
const FLAGS = new Map([
  ['memoryBytes', 'memory'],
  ['dictionary', 'dict'],
]);

const wordings = new WeakMap<object, string>();

type Setting = string | number | boolean | readonly string[];

/** Part of a message that reads as `inCode` to a program, and as `inCommand` at the command line. */
export function either(inCode: string, inCommand: string): string {
  return `\x02${inCode}\x1f${inCommand}\x03`;
}

/**
 * Names an option in a message, with the value to give it if there is one.
 *
 * @example
 * option('maxEdits'); //       `maxEdits`        or  --max-edits
 * option('format', 'dump'); // `format: 'dump'`  or  --format dump
 * option('header', false); //  `header: false`   or  --no-header
 */
export function option(name: string, value?: Setting): string {
  if (value === undefined) return either(`\`${name}\``, `--${flagOf(name)}`);
  const flag = typeof value === 'boolean' ? `${value ? '' : 'no-'}${flagOf(name)}` : `${flagOf(name)} ${typed(value)}`;
  return either(`\`${name}: ${literal(value)}\``, `--${flag}`);
}

/** The start of a sentence: `Set kind to 'fst' or 'hash'`, or `Pass --kind fst or hash`. */
export function setOption(name: string, ...values: Setting[]): string {
  const anyOf = (words: string[]) => [words.slice(0, -1).join(', '), words.at(-1)].filter(Boolean).join(' or ');
  return either(`Set ${name} to ${anyOf(values.map(literal))}`, `Pass --${flagOf(name)} ${anyOf(values.map(typed))}`);
}

/** A message as a program gets it. */
export function forCode(wording: string): string {
  return wording.replace(BOTH, '$1');
}

/** A message as the command prints it. */
export function forCommand(wording: string): string {
  return wording.replace(BOTH, '$2');
}

/** A message about a lookup's table, where the options that `names` lists are its `input` or start with `--dict-`. */
export function forTable(wording: string, names: readonly string[]): string {
  const inCode = new RegExp(`\`(${names.join('|')})(: .*)?\`|(?<=^Set )(${names.join('|')})\\b`);
  const inCommand = new RegExp(`(?<!\\S)--(?=(no-)?(${names.map(flagOf).join('|')})(?!\\S))`, 'g');
  const nested = (_: string, name?: string, value?: string, bare?: string) =>
    bare ? `input.${bare}` : value ? `\`input: { ${name}${value} }\`` : `\`input.${name}\``;
  return wording.replace(BOTH, (_, code: string, command: string) =>
    either(code.replace(inCode, nested), command.replace(inCommand, '--dict-')),
  );
}

/** Keeps both wordings of `error`, whose own message is `forCode(wording)`. */
export function keepWording(error: Error, wording: string): void {
  wordings.set(error, wording);
}

/** An error's message with both wordings: to put inside another message, send to another thread, or print. */
export function wordingOf(error: Error): string {
  return wordings.get(error) ?? error.message;
}

/** Options that make no sense together, or for this input: a `TypeError` in code, and exit status 2 in the command. */
export class WrongUsage extends TypeError {
  constructor(wording: string) {
    super(forCode(wording));
    keepWording(this, wording);
  }
}

function flagOf(name: string): string {
  return FLAGS.get(name) ?? name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

function literal(value: Setting): string {
  if (typeof value === 'object') return `[${value.map(literal).join(', ')}]`;
  if (typeof value !== 'string') return String(value);
  return `'${JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'")}'`;
}

/** A value as it is typed into a shell. */
function typed(value: Setting): string {
  if (typeof value === 'object') return value.length === 0 ? 'none' : typed(value.join(','));
  const text = value === '\t' ? 'tab' : value === ' ' ? 'space' : JSON.stringify(String(value)).slice(1, -1);
  return /^\w[\w.,-]*$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
