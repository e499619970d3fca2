// A program that reads every entry of a dictionary, says so, and stays until its parent disconnects.
import { open } from 'lookaside';

const dictionary = open(process.argv[2]);
const keys = Array.from({ length: dictionary.size }, (_, n) => `key${n}`);
process.send(keys.filter((key) => dictionary.get(key) !== undefined).length);
process.on('disconnect', () => dictionary.close());
