/**
 * Cloning copies a string wherever it stands, but an object only once. So where `getMany` gives one long text many times,
 * it crosses between threads in a box. No stored value is a boxed string.
 */

const LONG = 4096;

/** Puts each long text among `values` in a box, which its repeats share. */
export function boxTexts(values: unknown[]): unknown[] {
  let boxes: Map<string, { valueOf(): string }> | undefined;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value !== 'string' || value.length < LONG) continue;
    boxes ??= new Map();
    // V8 hashes a very long string by its length alone, so texts of one length would all collide.
    const sample = `${value.length} ${value.slice(0, 64)}${value.slice(-64)}`;
    if (boxes.get(sample)?.valueOf() !== value) boxes.set(sample, Object(value));
    values[i] = boxes.get(sample);
  }
  return values;
}

/** Undoes `boxTexts`. */
export function unboxTexts(values: unknown[]): unknown[] {
  for (let i = 0; i < values.length; i++) if (values[i] instanceof String) values[i] = String(values[i]);
  return values;
}
