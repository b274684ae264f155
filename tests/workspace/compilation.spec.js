const path = require('node:path');
const ts = require('typescript');
const { disk } = require('../../dist/src/workspace/file-system');
const { Workspace } = require('../../dist/src/workspace/workspace');
const { emptyFolder, writeFiles } = require('../support/workspace');

const config = (options, rest) => ({
  compilerOptions: { module: 'preserve', noLib: true, types: [], ...options },
  files: ['main.ts'],
  ...rest,
});
const modules = (...names) => Object.fromEntries(names.map((name) => [name, 'export {};']));
const importing = (...specifiers) => specifiers.map((name) => `import '${name}';\n`).join('');

const LAYOUTS = {
  'imports after tricky code': {
    'tsconfig.json': config(),
    'main.ts': `/// <reference path="ref.ts" />\n${importing('./slash', './tick', './late', './forms', './quoted', './unsure', './slashes')}`,
    'slash.ts': "const end = /\\/*$/; export const route = () => import('./a');",
    'tick.ts': 'const tick = /`/; export const route = () => import(/* lazy */ `./b`);',
    'late.ts': "const x = 1;\nexport * as c from './c';\nexport type { D } from/**/'./d';",
    'forms.ts':
      "import { /* one */ e } from './e';\nimport f = require('./f');\nlet g: import('./g').G;",
    'unsure.ts': "if (name) /`/.test(name); export const route = () => import('./h'); /`/;",
    'slashes.ts':
      "let a = (1 + 2) / 3, b = `${{ c: '`' }.c} ${import('./i')}` / 2; a! / 2; void /'/, [...import('./j')]; a.import('./unused'); /'/;",
    ...modules('h.ts', 'i.ts', 'j.ts'),
    'quoted.ts': "export const help = `import x from './unused'`; // import('./unused')",
    ...modules('a.ts', 'b.ts', 'c.ts', 'd.ts', 'e.ts', 'f.ts', 'g.ts', 'ref.ts', 'unused.ts'),
  },
  'declarations and JavaScript on the way': {
    'tsconfig.json': config({ allowJs: true, types: ['./typings/global'] }),
    'main.ts': importing('./types', './script.js', './old.cjs', './written.js'),
    'types.d.ts': "export * from './a';",
    'script.js': "const tick = /`/; export const load = () => import('./b');",
    'old.cjs': "module.exports = require('./c');",
    'typings/global.d.ts': "declare const d: import('../d').D;",
    ...modules('a.ts', 'b.ts', 'c.ts', 'd.ts', 'written.ts', 'written.js.ts'),
  },
  "a referenced project's own paths": {
    'tsconfig.json': config(
      { paths: { '@own/*': ['./app/*'] } },
      { references: [{ path: 'lib' }] },
    ),
    'main.ts': importing('./lib/api', '@own/base'),
    'lib/tsconfig.json': config(
      { composite: true, paths: { '@own/*': ['./*'] } },
      { files: ['api.ts', 'base.ts'] },
    ),
    'lib/api.ts': importing('@own/base'),
    ...modules('app/base.ts', 'lib/base.ts'),
  },
  moduleSuffixes: {
    'tsconfig.json': config({ moduleSuffixes: ['.web', ''], paths: { '@/*': ['./*'] } }),
    'main.ts': importing('./a', '@/b', './c'),
    ...modules('a.ts', 'a.web.ts', 'b.ts', 'b.web.ts', 'c.ts'),
  },
  "Node's conditions": {
    'tsconfig.json': config({ module: 'node16' }),
    'package.json': {
      name: 'self',
      imports: {
        '#io': { node: { import: './esm.ts', require: './cjs.ts' }, default: './web.ts' },
      },
      exports: { './parts/*': './parts/*.ts' },
    },
    'main.ts': importing('#io', 'self/parts/a', './modern.mjs', 'kit'),
    'modern.mts': importing('#io'),
    'node_modules/kit/package.json': { exports: { node: './node.d.ts', default: './web.d.ts' } },
    ...modules(
      'esm.ts',
      'cjs.ts',
      'web.ts',
      'parts/a.ts',
      'node_modules/kit/node.d.ts',
      'node_modules/kit/web.d.ts',
    ),
  },
  'baseUrl, rootDirs and overlapping aliases': {
    'tsconfig.json': config({
      baseUrl: 'src',
      rootDirs: ['.', 'made'],
      paths: { '@/*': ['none/*', 'x/*'], '@/deep/*': ['y/*'], exact: ['y/index.ts'] },
    }),
    'main.ts': importing('plain', 'x/a', '@/b', '@/deep/c', 'exact', './generated'),
    ...modules(
      'src/plain.tsx',
      'src/x/a.ts',
      'src/x/b.ts',
      'src/x/deep/c.ts',
      'src/y/c.ts',
      'src/y/index.ts',
      'made/generated.ts',
    ),
  },
};

function open(files) {
  const root = emptyFolder();
  writeFiles(root, files);
  return new Workspace({ fs: disk, root, tsConfigs: [path.join(root, 'tsconfig.json')] });
}

function programOf({ configs: [{ path: tsConfig }] }) {
  const { fileNames, options, projectReferences } = ts.getParsedCommandLineOfConfigFile(
    tsConfig,
    { jsx: ts.JsxEmit.Preserve },
    ts.sys,
  );
  const host = {
    ...ts.createCompilerHost(options),
    useSourceOfProjectReferenceRedirect: () => true,
  };
  return ts.createProgram({ rootNames: fileNames, options, projectReferences, host });
}

describe("a workspace has the files and resolutions of TypeScript's program, with", () => {
  for (const [what, files] of Object.entries(LAYOUTS)) {
    it(what, () => {
      const workspace = open(files);
      const program = programOf(workspace);
      const compiled = program
        .getSourceFiles()
        .filter(({ fileName }) => !fileName.includes('node_modules'));
      expect(
        [...workspace.sources, ...workspace.otherCode].map((file) => file.path).sort(),
      ).toEqual(compiled.map(({ fileName }) => fileName).sort());
      for (const source of compiled) {
        for (const specifier of source.imports) {
          expect(workspace.resolve(specifier.text, workspace.file(source.fileName)))
            .withContext(`${specifier.text} in ${source.fileName}`)
            .toBe(
              program.getResolvedModuleFromModuleSpecifier(specifier, source).resolvedModule
                .resolvedFileName,
            );
        }
      }
    });
  }
});

describe("a package's JavaScript is found through", () => {
  for (const [what, exports] of Object.entries({
    'a wildcard': {
      './*': './wrong/*.js',
      './ui/*': { types: './t/*.d.ts', default: './js/*.mjs' },
    },
    'the node condition': { './ui/base': [{ node: './js/base.mjs' }] },
  })) {
    it(what, () => {
      const workspace = open({
        'tsconfig.json': config(),
        'node_modules/kit/package.json': { exports },
        ...modules('main.ts', 'node_modules/kit/js/base.mjs', 'node_modules/kit/wrong/ui/base.js'),
      });
      expect(workspace.resolveScript('kit/ui/base', workspace.sources[0])).toMatch(
        /js\/base\.mjs$/,
      );
    });
  }
});
