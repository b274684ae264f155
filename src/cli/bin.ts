#!/usr/bin/env node
// eslint-disable-next-line import-x/order -- A statement has to run between the imports.
import Module from 'node:module';

// Node has it from 22.8 on, and it must come before TypeScript is loaded.
(Module as { enableCompileCache?: () => unknown }).enableCompileCache?.();

import { main } from './main';

// A reader such as `head` may leave before the report ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});
process.exitCode = main(process.argv.slice(2), {
  cwd: process.cwd(),
  stdout: (text) => process.stdout.write(text),
  stderr: (text) => process.stderr.write(text),
});
