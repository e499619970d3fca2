/** What people do not see around a key: white space of every kind, zero-width spaces and the NULs of padded fields. */
const STRAY = /[\s\0\u200b]/;

/**
 * Marks the UTF-8 lead bytes of characters that may be stray or may change under NFC. Plain and accented Latin,
 * Cyrillic and Han have none, so most keys need not become strings to be known tidy.
 */
const DOUBTFUL = new Uint8Array(256).fill(1, 0xcc).fill(0, 0xd0, 0xd2).fill(0, 0xe4, 0xea).fill(1, 0xc2, 0xc3);

/** `key` without stray characters around it. */
export function trimKey(key: string): string {
  let start = 0;
  let end = key.length;
  while (start < end && STRAY.test(key[start])) start++;
  while (start < end && STRAY.test(key[end - 1])) end--;
  return key.slice(start, end);
}

/** Whether a key that is not empty begins or ends with an ASCII space or control character. */
export function hasStrayEdge(bytes: Uint8Array, start: number, end: number): boolean {
  return bytes[start] <= 0x20 || bytes[end - 1] <= 0x20;
}

/** Whether a key holds characters beyond ASCII that `trimKey` or NFC might change. */
export function isDoubtful(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (DOUBTFUL[bytes[at]] === 1) return true;
  return false;
}

/** Whether a key is ASCII with nothing stray around it or its parts, and so has no other spelling. */
export function isPlain(bytes: Uint8Array, start: number, end: number): boolean {
  if (hasStrayEdge(bytes, start, end)) return false;
  for (let at = start; at < end; at++) {
    if (bytes[at] >= 0x80 || (bytes[at] === 0 && (bytes[at - 1] <= 0x20 || bytes[at + 1] <= 0x20))) return false;
  }
  return true;
}

/**
 * The spelling to look a key's `parts` up by: the first that the dictionary `has` of them as they are, trimmed,
 * composed and decomposed; or else the trimmed and composed one, from which typos are best counted.
 */
export function respell(parts: string[], trim: boolean, has: (parts: string[]) => boolean): string[] {
  const trimmed = trim ? parts.map(trimKey) : parts;
  const composed = trimmed.map((part) => part.normalize('NFC'));
  const decomposed = trimmed.map((part) => part.normalize('NFD'));
  if (parts.every((part, index) => part === composed[index] && part === decomposed[index])) return parts;
  return [parts, trimmed, composed, decomposed].find((spelling) => has(spelling)) ?? composed;
}
