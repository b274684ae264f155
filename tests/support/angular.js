const path = require('node:path');
const esbuild = require('esbuild');
const { JSDOM } = require('jsdom');
const { withStoppedClock } = require('./clock');
const { emptyFolder, readFiles } = require('./workspace');

const { TestBed } = require('@angular/core/testing');
const {
  BrowserTestingModule,
  platformBrowserTesting,
} = require('@angular/platform-browser/testing');

const { window } = new JSDOM('<!doctype html><body></body>');
Object.assign(globalThis, { document: window.document, Node: window.Node });
TestBed.initTestEnvironment(BrowserTestingModule, platformBrowserTesting());

const declarationFiles = new Map();

/** Parsing the packages' declarations takes longer than compiling a few cases, so it is done once. */
function sharingDeclarations(host) {
  const { getSourceFile } = host;
  host.getSourceFile = (name, ...rest) => {
    if (!/\/node_modules\/.*\.d\.ts$/.test(name)) return getSourceFile(name, ...rest);
    if (!declarationFiles.has(name)) declarationFiles.set(name, getSourceFile(name, ...rest));
    return declarationFiles.get(name);
  };
  return host;
}

/** Compiles a workspace ahead of time, with its own strict options, and gives the errors by file. */
function compile(root, outDir, checksTypes) {
  const { readConfiguration, createCompilerHost, NgtscProgram } = require('@angular/compiler-cli');
  const ts = require('typescript');
  const { rootNames, options } = readConfiguration(path.join(root, 'tsconfig.json'), {
    outDir,
    rootDir: root,
  });
  const host = sharingDeclarations(createCompilerHost({ options }));
  const program = new NgtscProgram(rootNames, options, host);
  const diagnostics = [
    ...program.getTsSyntacticDiagnostics(),
    ...(checksTypes ? program.getTsSemanticDiagnostics() : []),
    ...(checksTypes ? program.getNgSemanticDiagnostics() : []),
  ];
  program.emit({ forceEmit: true });
  return diagnostics
    .filter(({ category }) => category === ts.DiagnosticCategory.Error)
    .map(
      ({ file, messageText }) =>
        `${path.relative(root, file.fileName)}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
}

function load(root, outDir, names) {
  const probes = names.map(
    (name) => `${JSON.stringify(name)}: () => require('./src/${name}/probe').Probe`,
  );
  const outfile = path.join(root, `${path.basename(outDir)}.cjs`);
  const { outputFiles } = esbuild.buildSync({
    stdin: {
      contents: `exports.bus = require('./src/bus'); exports.probes = { ${probes} };`,
      resolveDir: outDir,
    },
    bundle: true,
    format: 'cjs',
    platform: 'node',
    packages: 'external',
    write: false,
    outfile,
  });
  const bundle = {};
  new Function('exports', 'require', outputFiles[0].text)(bundle, require);
  return bundle;
}

/** Takes a component through its whole life, and returns all that could be seen of it. */
async function liveThrough(probe, { source$, trace, log }, wait) {
  const { config } = require('rxjs');
  config.onUnhandledError = (error) => log('unhandled', error.message);
  trace.length = 0;
  try {
    const fixture = TestBed.createComponent(probe());
    const render = () => {
      fixture.componentRef.changeDetectorRef.markForCheck();
      fixture.detectChanges(false);
    };
    render();
    source$.next(1);
    fixture.componentInstance.poke?.();
    fixture.nativeElement.querySelectorAll('button').forEach((button) => button.click());
    source$.next(2);
    render();
    log('text:', fixture.nativeElement.textContent.trim(), fixture.nativeElement.title);
    fixture.destroy();
  } catch (error) {
    log('threw', error.message);
  }
  log('destroyed');
  await wait(5).catch((error) => log('threw', error.message));
  source$.next(3);
  log('leaks:', source$.observers.length);
  const seen = [...trace];
  // What is still running ends here, and not in the trace of the next component.
  TestBed.resetTestingModule();
  [...source$.observers].forEach((observer) => observer.unsubscribe());
  await wait(0);
  source$.observers.length = 0;
  source$.currentObservers = null;
  return seen;
}

/** The compiler's errors, and the trace that the `Probe` of each case leaves in real Angular. */
async function runInAngular(root, names, { checksTypes = true } = {}) {
  const outDir = emptyFolder();
  const errors = compile(root, outDir, checksTypes);
  // A case with errors might not bundle, which would take the others with it.
  const sound = names.filter((name) => !errors.some((error) => error.startsWith(`src/${name}/`)));
  const { bus, probes } = load(root, outDir, sound);
  const traces = Object.fromEntries(names.map((name) => [name, ['does not compile']]));
  for (const name of sound) {
    traces[name] = await withStoppedClock((wait) => liveThrough(probes[name], bus, wait));
  }
  return { errors, traces, files: readFiles(root) };
}

module.exports = { runInAngular };
