// Prints the URL of every script that importing the module in the argument loads.
import { Session } from 'node:inspector/promises';

await import(process.argv[2]);
const urls = [];
const session = new Session();
session.connect();
session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
await session.post('Debugger.enable');
console.log(JSON.stringify(urls));
