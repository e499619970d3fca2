/** A seeded source of integers: `random(n)` is one from 0 up to `n`. */
export function seeded(seed) {
  let state = seed >>> 0;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0;
    return Math.floor((mixed / 2 ** 32) * below);
  };
}

/** `text` after `edits` random edits, with new characters from `alphabet`. */
export function misspell(text, edits, random, alphabet = [...'aeé東🙂']) {
  const chars = [...text];
  for (let i = 0; i < edits; i++) {
    const at = random(chars.length + 1);
    const kind = random(4);
    if (kind === 3) chars.splice(at, 2, ...chars.slice(at, at + 2).reverse());
    else chars.splice(at, kind === 0 ? 0 : 1, ...(kind === 1 ? [] : [alphabet[random(alphabet.length)]]));
  }
  return chars.join('');
}
