const path = require('node:path');
const esbuild = require('esbuild');
const { JSDOM } = require('jsdom');
const { emptyFolder, readFiles } = require('./workspace');

const { TestBed } = require('@angular/core/testing');
const {
  BrowserTestingModule,
  platformBrowserTesting,
} = require('@angular/platform-browser/testing');

const { window } = new JSDOM('<!doctype html><body></body>');
Object.assign(globalThis, { document: window.document, Node: window.Node });
TestBed.initTestEnvironment(BrowserTestingModule, platformBrowserTesting());

/** Compiles a workspace ahead of time, with its own strict options, and gives the errors by file. */
function compile(root, outDir) {
  const { readConfiguration, createCompilerHost, NgtscProgram } = require('@angular/compiler-cli');
  const ts = require('typescript');
  const { rootNames, options } = readConfiguration(path.join(root, 'tsconfig.json'), {
    outDir,
    rootDir: root,
  });
  const program = new NgtscProgram(rootNames, options, createCompilerHost({ options }));
  const diagnostics = [
    ...program.getTsSyntacticDiagnostics(),
    ...program.getTsSemanticDiagnostics(),
    ...program.getNgSemanticDiagnostics(),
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
async function liveThrough(probe, { source$, trace, log }) {
  const { config } = require('rxjs');
  config.onUnhandledError = (error) => log('unhandled', error.message);
  TestBed.resetTestingModule();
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
  await new Promise((resolve) => setTimeout(resolve, 5));
  source$.next(3);
  log('leaks:', source$.observers.length);
  [...source$.observers].forEach((observer) => observer.unsubscribe());
  return [...trace];
}

/** The compiler's errors, and the trace that the `Probe` of each case leaves in real Angular. */
async function runInAngular(root, names) {
  const outDir = emptyFolder();
  const errors = compile(root, outDir);
  const { bus, probes } = load(root, outDir, names);
  const traces = {};
  for (const name of names) traces[name] = await liveThrough(probes[name], bus);
  return { errors, traces, files: readFiles(root) };
}

module.exports = { runInAngular };
