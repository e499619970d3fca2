// The little YQL that the stand-in understands: CREATE TABLE, and a SELECT in key order.
import { Type_PrimitiveTypeId as Id } from '@ydbjs/api/value';

const TOKEN = /\s*(`(?:[^`\\]|\\.)*`|"[^"]*"|[$\w]+|\S)/gs;

class Tokens {
  constructor(text) {
    this.rest = Array.from(text.matchAll(TOKEN), (match) => match[1]);
  }

  /** Consumes these space-separated `words` if they come next. */
  accept(words) {
    const wanted = words.split(' ');
    if (wanted.some((word, i) => this.rest[i] !== word)) return false;
    this.rest.splice(0, wanted.length);
    return true;
  }

  expect(words) {
    if (!this.accept(words)) throw new SyntaxError(`Expected ${words} before ${this.rest.join(' ')}`);
  }

  /** Stricter than YQL, which takes many names bare: the connector has to quote them all. */
  name() {
    const token = this.rest.shift();
    if (!/^`.*`$/s.test(token)) throw new SyntaxError(`Expected a quoted name, not ${token}`);
    return token.slice(1, -1).replace(/\\(.)/gs, '$1');
  }

  list(item) {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  group(item) {
    this.expect('(');
    const items = this.list(item);
    this.expect(')');
    return items;
  }

  type() {
    const word = this.rest.shift();
    if (word === 'Decimal') {
      const [precision, scale] = this.group(() => Number(this.rest.shift()));
      return { type: { case: 'decimalType', value: { precision, scale } } };
    }
    const id = Id[word.replace('JsonDocument', 'Json_Document').toUpperCase()];
    if (id === undefined) throw new SyntaxError(`Unknown type ${word}`);
    return { type: { case: 'typeId', value: id } };
  }

  end() {
    this.expect(';');
    if (this.rest.length > 0) throw new SyntaxError(`Unexpected ${this.rest.join(' ')}`);
  }
}

/** Parses CREATE TABLE. `splits` are the literals of PARTITION_AT_KEYS, a list for each bound. */
export function parseCreateTable(text) {
  const tokens = new Tokens(text);
  const name = () => tokens.name();
  const literal = () => JSON.parse(tokens.rest.shift());
  tokens.expect('CREATE TABLE');
  const table = { path: name(), columns: [], primaryKey: [], splits: [], columnar: false };
  tokens.group(() => {
    if (tokens.accept('PRIMARY KEY')) table.primaryKey = tokens.group(name);
    else
      table.columns.push({
        name: name(),
        type: tokens.type(),
        notNull: tokens.accept('NOT NULL'),
        literal: tokens.accept('DEFAULT') ? literal() : undefined,
      });
  });
  if (tokens.accept('PARTITION BY HASH')) tokens.group(name);
  if (tokens.accept('WITH ( STORE = COLUMN )')) table.columnar = true;
  if (tokens.accept('WITH ( PARTITION_AT_KEYS =')) {
    table.splits = tokens.group(() => (tokens.rest[0] === '(' ? tokens.group(literal) : [literal()]));
    tokens.expect(')');
  }
  tokens.end();
  return table;
}

/** Parses `SELECT … FROM … [WHERE (columns) > (parameters)] ORDER BY … [LIMIT …]`, after its declarations. */
export function parseSelect(text) {
  const tokens = new Tokens(text);
  const name = () => tokens.name();
  const declared = new Map();
  while (tokens.accept('DECLARE')) {
    const parameter = tokens.rest.shift();
    tokens.expect('AS');
    declared.set(parameter, tokens.type());
    tokens.expect(';');
  }
  tokens.expect('SELECT');
  const query = { declared, columns: tokens.list(name) };
  tokens.expect('FROM');
  query.path = name();
  if (tokens.accept('WHERE')) {
    query.compared = tokens.group(name);
    tokens.expect('>');
    query.after = tokens.group(() => tokens.rest.shift());
  }
  tokens.expect('ORDER BY');
  query.order = tokens.list(name);
  if (tokens.accept('LIMIT')) query.limit = Number(tokens.rest.shift());
  tokens.end();
  return query;
}
