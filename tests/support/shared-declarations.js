const ts = require('typescript');

const INSTALLED = require.resolve('typescript').replace(/typescript.lib.typescript\.js$/, '');
const parsed = new Map();

/** Hundreds of specs each build a program, and would each parse the same declarations of packages. */
function createSourceFile(path, text, ...settings) {
  const create = () => ts.createSourceFile(path, text, ...settings);
  if (!path.startsWith(INSTALLED) || !path.endsWith('.d.ts')) return create();
  const key = JSON.stringify([path, ...settings]);
  if (!parsed.has(key)) parsed.set(key, create());
  return parsed.get(key);
}

// The module's own exports cannot be replaced one by one.
require.cache[require.resolve('typescript')].exports = { ...ts, createSourceFile };
