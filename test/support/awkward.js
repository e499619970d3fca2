/** Texts, names and values on either side of every line that a fast path draws. */
import fc from 'fast-check';

const PIECES = [
  ...'ab ,;\t"\\\n\r=+-@.07e\0\x1f\x7fé東🙂－\u00a0\u2028\ufeff\ufffd',
  '-1',
  '2.5',
  'some words',
  'x'.repeat(300),
];

/** Well-formed text. */
export const awkwardText = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join(''));

/** The name of a field. */
export const awkwardName = fc.constantFrom(
  'a',
  'b',
  'c',
  '2',
  '1',
  'é',
  'q"',
  'a.b',
  'constructor',
  '__proto__',
  '__keys__',
);

const scalar = fc.oneof(
  { weight: 6, arbitrary: awkwardText },
  fc.double(),
  fc.integer(),
  fc.integer({ min: -999, max: 999 }).map((cents) => cents / 100),
  fc.constantFrom(null, true, false, 1e21, 1e-7, -0, 2n ** 60n, 2n ** 70n, new Date(1e12), Uint8Array.of(1), '\ud800'),
);

const objectOf = (field) => fc.array(fc.tuple(awkwardName, field), { maxLength: 4 }).map(Object.fromEntries);

/** A value that a dictionary can hold, mostly a flat object. */
export const awkwardValue = fc.oneof(
  { weight: 6, arbitrary: objectOf(scalar) },
  objectOf(fc.oneof(scalar, fc.constant(undefined), fc.array(scalar, { maxLength: 2 }), objectOf(scalar))),
  scalar,
);
