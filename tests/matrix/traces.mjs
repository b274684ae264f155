// Prints, as JSON, the trace of each compiled case in the Angular that is installed in the working folder.
import console from 'node:console';
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import process from 'node:process';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { JSDOM } from 'jsdom';
import clock from '../support/clock.js';

const compiled = `${process.cwd()}/out/src`;
const names = readdirSync(compiled).filter((name) => name !== 'bus.js');
const outfile = `${process.cwd()}/out/cases.mjs`;
buildSync({
  stdin: {
    contents: [
      "export * as bus from './bus';",
      ...names.map((name, index) => `export { Probe as probe${index} } from './${name}/probe';`),
    ].join('\n'),
    resolveDir: compiled,
  },
  bundle: true,
  format: 'esm',
  packages: 'external',
  outfile,
});

const installed = createRequire(`${process.cwd()}/`);
const load = (name) => import(pathToFileURL(installed.resolve(name)).href);
const { window } = new JSDOM('<!doctype html><body></body>');
Object.assign(globalThis, { window, document: window.document, Node: window.Node });
await load('@angular/compiler');
const ng = await load('@angular/core');
const { createApplication } = await load('@angular/platform-browser');
const { bus, ...probes } = await load(outfile);
const { source$, trace, log } = bus;

async function liveThrough(probe, application, wait) {
  trace.length = 0;
  try {
    const ref = ng.createComponent(probe, { environmentInjector: application.injector });
    ref.changeDetectorRef.detectChanges();
    source$.next(1);
    ref.instance.poke?.();
    ref.location.nativeElement.querySelectorAll('button').forEach((button) => button.click());
    source$.next(2);
    ref.changeDetectorRef.detectChanges();
    ref.destroy();
  } catch (error) {
    log('threw', error.message);
  }
  log('destroyed');
  await wait(5).catch((error) => log('threw', error.message));
  source$.next(3);
  log('leaks:', source$.observers.length);
  const seen = [...trace];
  application.destroy();
  [...source$.observers].forEach((observer) => observer.unsubscribe());
  await wait(1).catch(() => {});
  return seen;
}

const print = console.log;
console.log = console.warn = () => {};
const traces = {};
for (const [index, name] of names.entries()) {
  const application = await createApplication({
    providers: [{ provide: ng.NgZone, useClass: ng.ɵNoopNgZone }],
  });
  traces[name] = await clock.withStoppedClock((wait) =>
    liveThrough(probes[`probe${index}`], application, wait),
  );
}
print(JSON.stringify(traces));
