import type { MappedDictionary } from '../dictionary/dictionary.js';

/** The flags that say how a dictionary's keys and values are shown. */
export interface ReadingFlags {
  keys?: 'text' | 'bytes';
  values?: 'text' | 'bytes';
}

/** Opens a dictionary for `use`. Keys and values that are not UTF-8 come as bytes, so that none stops a command. */
export async function withDictionary<T>(
  path: string,
  { keys, values }: ReadingFlags,
  use: (dictionary: MappedDictionary) => Promise<T>,
): Promise<T> {
  const [{ MappedDictionary }, { openReader }] = await Promise.all([
    import('../dictionary/dictionary.js'),
    import('../dictionary/open.js'),
  ]);
  const reading = (form: ReadingFlags['keys']) => (form === 'bytes' ? form : 'auto');
  const dictionary = new MappedDictionary(openReader(path, { keys: reading(keys), values: reading(values) }));
  try {
    return await use(dictionary);
  } finally {
    dictionary.close();
  }
}
