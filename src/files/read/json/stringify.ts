import { asBuffer } from '../text/bytes.js';

/**
 * JSON for other programs to read, with no tags: a `bigint` keeps its digits, a date becomes ISO 8601 text, and bytes
 * become Base64 text.
 */
export function plainJson(value: unknown): string {
  if (typeof value === 'bigint' || Number.isFinite(value)) return String(value);
  if (typeof value !== 'object' || value === null || value instanceof Date) return JSON.stringify(value) ?? 'null';
  if (value instanceof Uint8Array) return `"${asBuffer(value).toString('base64')}"`;
  if (Array.isArray(value) || value instanceof Float32Array) return `[${Array.from(value, plainJson).join(',')}]`;
  let text = '';
  for (const name of Object.keys(value)) {
    text += `,${JSON.stringify(name)}:${plainJson((value as Record<string, unknown>)[name])}`;
  }
  return `{${text.slice(1)}}`;
}

/** A value as a cell or a line of text: like `plainJson`, but text has no quotes around it. */
export function plainText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value !== 'object') return String(value);
  const json = plainJson(value);
  return json.startsWith('"') ? json.slice(1, -1) : json;
}
