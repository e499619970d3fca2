/** A record with named fields. */
export type Fields = Record<string, unknown>;

/** Gives the name under which `holder` has the field that the user calls `wanted`, if it has. */
export type NameFinder = (holder: Fields, wanted: string) => string | undefined;

/**
 * The field at `path`, such as `address.city` or `tags.0`, or `undefined`. A field whose own name holds a dot comes
 * first. A path that meets `null` on its way gives `null`.
 */
export function followPath(record: unknown, path: string, findName: NameFinder): unknown {
  if (typeof record !== 'object' || record === null) return undefined;
  const fields = record as Fields;
  if (Object.hasOwn(fields, path)) return fields[path];
  for (let dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
    const name = findName(fields, path.slice(0, dot));
    if (name === undefined) continue;
    const inner = fields[name];
    const found = inner === null ? null : followPath(inner, path.slice(dot + 1), findName);
    if (found !== undefined) return found;
  }
  const name = findName(fields, path);
  return name === undefined ? undefined : fields[name];
}

/** In a sample, which is a value with the shape of a schema: the name that stands for every key of a map. */
export const ANY_NAME = '\0';

/** For following a path through a sample, whose arrays have one item. */
export const nameInSample: NameFinder = (holder, wanted) => {
  if (Array.isArray(holder) && /^\d+$/.test(wanted)) return '0';
  return [wanted, ANY_NAME].find((name) => Object.hasOwn(holder, name));
};

/** Whether `value` has named fields: it is no array, date or bytes. */
export function hasFields(value: unknown): value is Fields {
  if (typeof value !== 'object' || value === null) return false;
  return !Array.isArray(value) && !(value instanceof Date) && !ArrayBuffer.isView(value);
}

/** Sets an own field, even one named `__proto__`. */
export function setField(record: Fields, name: string, value: unknown): void {
  if (name !== '__proto__') record[name] = value;
  else Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true });
}
