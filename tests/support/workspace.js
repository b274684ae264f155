const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const PROJECT_ROOT = path.join(__dirname, '..', '..');
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'ng-lifeguard-')));
process.on('exit', () => {
  if (process.env.KEEP_WORKSPACES) console.log(`The workspaces are in ${scratch}`);
  else fs.rmSync(scratch, { recursive: true, force: true });
});

const TSCONFIG = {
  compilerOptions: {
    strict: true,
    noImplicitOverride: true,
    experimentalDecorators: true,
    useDefineForClassFields: false,
    skipLibCheck: true,
    target: 'ES2022',
    module: 'ES2022',
    moduleResolution: 'bundler',
    types: [],
  },
  angularCompilerOptions: { strictTemplates: true },
  include: ['src'],
};

const ANGULAR_JSON = {
  version: 1,
  projects: {
    app: {
      projectType: 'application',
      root: '',
      architect: { build: { builder: 'unused:build', options: { tsConfig: 'tsconfig.json' } } },
    },
  },
};

function emptyFolder() {
  return fs.mkdtempSync(path.join(scratch, 'workspace-'));
}

/** Values are text, bytes, or JSON. `null` writes nothing. */
function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    if (content === null) continue;
    const isData = typeof content === 'string' || Buffer.isBuffer(content);
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), isData ? content : JSON.stringify(content, null, 2));
  }
}

/** A workspace on disk with one project. It can import the packages that this project installs. */
function createWorkspace(files) {
  const root = emptyFolder();
  writeFiles(root, { 'tsconfig.json': TSCONFIG, 'angular.json': ANGULAR_JSON, ...files });
  const installed = path.join(PROJECT_ROOT, 'node_modules');
  const link = (name) =>
    fs.symlinkSync(path.join(installed, name), path.join(root, 'node_modules', name), 'junction');
  if (fs.existsSync(path.join(root, 'node_modules'))) {
    const wanted = [
      'rxjs',
      ...['core', 'compiler', 'compiler-cli'].map((name) => `@angular/${name}`),
    ];
    fs.mkdirSync(path.join(root, 'node_modules/@angular'), { recursive: true });
    wanted.filter((name) => !fs.existsSync(path.join(root, 'node_modules', name))).forEach(link);
  } else link('');
  return root;
}

function readFile(root, name) {
  return fs.readFileSync(path.join(root, name), 'utf8');
}

/** Every file below a folder by its relative path, outside node_modules and our own copies. Links are left out. */
function readFiles(root, encoding = 'utf8', folder = '') {
  const entries = fs.readdirSync(path.join(root, folder), { withFileTypes: true });
  return Object.assign(
    {},
    ...entries.map((entry) => {
      const name = path.posix.join(folder, entry.name);
      if (['node_modules', '.ng-lifeguard'].includes(entry.name) || entry.isSymbolicLink())
        return {};
      return entry.isDirectory()
        ? readFiles(root, encoding, name)
        : { [name]: fs.readFileSync(path.join(root, name), encoding) };
    }),
  );
}

module.exports = {
  ANGULAR_JSON,
  PROJECT_ROOT,
  TSCONFIG,
  createWorkspace,
  emptyFolder,
  readFile,
  readFiles,
  writeFiles,
};
