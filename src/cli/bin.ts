#!/usr/bin/env node
import { createRequire } from 'node:module';
import { preloadTypeScript } from './code-cache';

const storeCodeCache = preloadTypeScript();
const { main } = createRequire(__filename)('./main') as typeof import('./main');

// A reader such as `head` may leave before the report ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});
process.exitCode = main(process.argv.slice(2), {
  cwd: process.cwd(),
  stdout: (text) => process.stdout.write(text),
  stderr: (text) => process.stderr.write(text),
});
storeCodeCache();
