/** Everything in an async iterable, as an array. */
export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** `make(0)` to `make(count - 1)`. */
export function times(count, make) {
  return Array.from({ length: count }, (_, i) => make(i));
}
