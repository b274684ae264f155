const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { emptyFolder, PROJECT_ROOT, readFile, writeFiles } = require('../support/workspace');

describe('the cache of compiled code', () => {
  it('is made once, and mended or left out without a word', () => {
    const root = emptyFolder();
    const script = `const cache = new (require('./code-cache').CodeCache)();
      console.log(cache.load(require.resolve('./main.js')).version);
      cache.store();`;
    const install = (version) =>
      writeFiles(root, { 'node_modules/typescript/index.js': `exports.version = '${version}';` });
    const run = () =>
      spawnSync(process.execPath, ['-e', script], { cwd: root, encoding: 'utf8' }).output.join('');
    writeFiles(root, {
      'code-cache.js': readFile(PROJECT_ROOT, 'dist/src/cli/code-cache.js'),
      'main.js': "module.exports = require('./inner');",
      'inner/index.js': "module.exports = require('typescript');",
    });
    install('1');
    expect([run(), run()]).toEqual(['1\n', '1\n']);

    const folder = path.join(root, 'node_modules/.cache/ng-lifeguard');
    const stored = path.join(folder, fs.readdirSync(folder)[0]);
    for (const damage of [
      (bytes) => bytes.subarray(0, -40),
      (bytes) => Buffer.from(bytes).fill(7, 60),
    ]) {
      const damaged = damage(fs.readFileSync(stored));
      fs.writeFileSync(stored, damaged);
      expect(run()).toBe('1\n');
      expect(fs.readFileSync(stored).equals(damaged)).toBeFalse();
    }

    install('2');
    expect(run()).toBe('2\n');
    fs.rmSync(folder, { recursive: true });
    fs.writeFileSync(folder, '');
    expect(run()).toBe('2\n');
  });

  it('is renewed by a much longer run, which has compiled more', () => {
    const root = emptyFolder();
    writeFiles(root, {
      'code-cache.js': readFile(PROJECT_ROOT, 'dist/src/cli/code-cache.js'),
      'node_modules/typescript/index.js': '',
    });
    const storedAfter = (effort) => {
      const script = `process.cpuUsage = () => ({ user: ${effort} });
        const cache = new (require('./code-cache').CodeCache)();
        cache.load(require.resolve('typescript'));
        cache.store();`;
      spawnSync(process.execPath, ['-e', script], { cwd: root });
      const folder = 'node_modules/.cache/ng-lifeguard';
      return fs.readFileSync(path.join(root, folder, fs.readdirSync(path.join(root, folder))[0]));
    };
    const first = storedAfter(10);
    expect(storedAfter(15).equals(first)).toBeTrue();
    expect(storedAfter(50).equals(first)).toBeFalse();
  });
});
