#!/usr/bin/env node
import path from 'node:path';
import v8 from 'node:v8';
import { makeHelperThreadsGiveWay } from '../workspace/thread-priority';
import { CodeCache } from './code-cache';

// A run is over before deep inlining pays, and V8 would spend a third of the processor time on it.
v8.setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
makeHelperThreadsGiveWay();

const cache = new CodeCache();
const { main } = cache.load(path.join(__dirname, 'main.js')) as typeof import('./main');

// A reader such as `head` may leave before the report ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});
process.exitCode = main(process.argv.slice(2), {
  cwd: process.cwd(),
  stdout: (text) => process.stdout.write(text),
  stderr: (text) => process.stderr.write(text),
});
// These run no audit, and would leave little of the code that one needs.
if (!process.argv.some((arg) => /^(-h|--help|--version)$/.test(arg))) cache.store();
