// Takes the reference decoder of zstd out of the package zstddec, which has it as Base64, for src/values/zstd.ts.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';

const PACKAGE = 'node_modules/zstddec';

// Every WebAssembly module starts with "\0asm".
const [base64] = readFileSync(`${PACKAGE}/dist/zstddec-stream.mjs`, 'utf8').match(/AGFzbQ[\w+/=]+/) ?? [];
if (base64 === undefined) throw new Error(`${PACKAGE} holds no WebAssembly module.`);
writeFileSync('dist/values/zstd.wasm', Buffer.from(base64, 'base64'));
copyFileSync(`${PACKAGE}/LICENSE`, 'dist/values/zstd.LICENSE');
