#!/usr/bin/env node
import path from 'node:path';
import { tuneForShortRun } from '../workspace/short-run';
import { CodeCache } from './code-cache';

tuneForShortRun();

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
