import { adopt } from '../../dictionary/loader.js';
import { openReader } from '../../dictionary/open.js';
import type { Listed } from '../messages.js';

/** By name, the `Listed` that is open here, as JSON. */
const adopted = new Map<string, string>();
let followed = '';

/** Moves this thread's `loader` to the dictionaries of a snapshot. One that cannot be opened fails only its own users. */
export function follow(listing: string): void {
  if (listing === followed) return;
  followed = listing;
  for (const listed of JSON.parse(listing) as Listed[]) {
    const [name, handle, options] = listed;
    const text = JSON.stringify(listed);
    if (adopted.get(name) === text || adopt(name, () => openReader(handle, options))) {
      adopted.set(name, text);
    } else {
      adopted.delete(name);
      followed = '';
    }
  }
}
