import { loader } from 'lookaside';

export default (key) => loader.get('names').get(key).id;
