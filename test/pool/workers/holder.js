import { loader } from 'lookaside';

const held = new Map(['first', 'second', 'untouched'].map((name) => [name, loader.get(name)]));

export default (name) => held.get(name).get('a');
export const exit = () => process.exit(1);
