const fs = require('node:fs');
const path = require('node:path');
const core = require('@angular/core');
const { outputToObservable, toObservable } = require('@angular/core/rxjs-interop');
const { TestBed } = require('@angular/core/testing');
const rx = require('rxjs');
const { CALLBACKS } = require('../../dist/src/known/callbacks');
const { CALLS, THROWING_CALLS } = require('../../dist/src/known/calls');
const { RESOURCES } = require('../../dist/src/known/resources');
const { DESTROYING_CALLS } = require('../../dist/src/known/destroying-calls');
const { rowFor } = require('../../dist/src/known/rows');
const { QUIET_WHEN_CREATED } = require('../../dist/src/known/services');
const { SCHEDULERS, SOURCES, SUBJECTS } = require('../../dist/src/known/sources');
const { PROJECT_ROOT } = require('../support/workspace');
require('../support/angular');

/** Every word in the declarations of an installed package, or of the language and the browser. */
function declaredWords(library) {
  const folder = path.join(
    PROJECT_ROOT,
    'node_modules',
    library.replace('built-in', 'typescript/lib'),
  );
  if (!fs.existsSync(folder)) return undefined;
  const files = fs
    .readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.d.ts'));
  return new Set(
    files.flatMap(
      (file) => fs.readFileSync(path.join(folder, file), 'utf8').match(/[\w$]+/g) ?? [],
    ),
  );
}

const namesOfKind = (kind) =>
  SOURCES.filter((row) => row.library === 'rxjs' && row.kind === kind).flatMap(
    ({ names }) => names,
  );

describe('the tables of libraries', () => {
  it('name only what the installed packages declare', () => {
    // Angular 20 renamed the first, and 22 added the second.
    const inOtherVersions = ['afterRender', 'debounced'];
    const rows = [
      ...SOURCES,
      ...SUBJECTS,
      ...CALLS,
      ...CALLBACKS,
      ...DESTROYING_CALLS,
      ...RESOURCES,
      ...THROWING_CALLS,
      ...QUIET_WHEN_CREATED,
    ];
    const missing = [...new Set(rows.map(({ library }) => library))].flatMap((library) => {
      const words = /^(@angular|rxjs|built-in)/.test(library) && declaredWords(library);
      return rows
        .filter((row) => words && row.library === library)
        .flatMap(({ names = [], holders = [], releasedBy = [] }) => [
          ...names,
          ...holders,
          ...releasedBy,
        ])
        .filter((name) => !words.has(name) && !inOtherVersions.includes(name));
    });
    expect(missing).toEqual([]);
  });

  it('never cover a whole package', () => {
    expect(
      [...CALLS, ...SOURCES, ...QUIET_WHEN_CREATED].filter(
        ({ names, holders }) => !names && !holders,
      ),
    ).toEqual([]);
  });

  it('are right that only the static functions of Day.js change its locale', () => {
    const dayjs = require('dayjs');
    require('dayjs/locale/de');
    const effectOf = (holder) =>
      rowFor(CALLS, { library: 'dayjs', holder, name: 'locale' })?.effect;
    dayjs().locale('de');
    expect([dayjs.locale(), effectOf('Dayjs')]).toEqual(['en', 'reads']);
    dayjs.locale('de');
    expect([dayjs.locale(), effectOf('dayjs')]).toEqual(['de', undefined]);
    dayjs.locale('en');
  });

  it('have every method that changes a Date', () => {
    const setters = Object.getOwnPropertyNames(Date.prototype).filter((name) =>
      /^set(?!Year)/.test(name),
    );
    const effectOf = (name) => rowFor(CALLS, { library: 'built-in', holder: 'Date', name }).effect;
    expect(setters.filter((name) => effectOf(name) !== 'changes')).toEqual([]);
  });

  it('have every scheduler of RxJS', () => {
    const schedulers = Object.keys(rx).filter((name) => rx[name]?.schedule);
    expect(SCHEDULERS[0].names).toEqual(jasmine.arrayWithExactContents(schedulers));
  });

  it('call immediate only the sources of RxJS that end at once', () => {
    for (const name of namesOfKind('immediate')) {
      const source =
        typeof rx[name] === 'function' ? rx[name](...(name === 'empty' ? [] : [2])) : rx[name];
      expect(source.subscribe({ error: () => {} }).closed)
        .withContext(name)
        .toBeTrue();
    }
  });

  it('know the sources that a timer drives', () => {
    for (const source of [rx.timer(0), rx.interval(0), rx.from(Promise.resolve())]) {
      const heard = jasmine.createSpy();
      source.subscribe(heard).unsubscribe();
      expect(heard).not.toHaveBeenCalled();
    }
    expect([...namesOfKind('once'), ...namesOfKind('clock')]).toEqual(
      jasmine.arrayContaining(['timer', 'interval']),
    );
  });

  it('know which sources Angular completes on destruction', () => {
    const injector = core.createEnvironmentInjector([], TestBed.inject(core.EnvironmentInjector));
    const sources = core.runInInjectionContext(injector, () => ({
      toObservable: toObservable(core.signal(1)),
      outputToObservable: outputToObservable(core.output()),
    }));
    const completed = [];
    for (const [name, source] of Object.entries(sources))
      source.subscribe({ complete: () => completed.push(name) });
    injector.destroy();
    const listed = SOURCES.filter((row) => row.completesOnDestroy).flatMap(({ names }) => names);
    expect(completed).toEqual(listed.filter((name) => name in sources));
    expect(completed.length).toBe(2);
  });

  it('are right that writing a signal tells no stream at once, and writing a model does', () => {
    const heard = [];
    TestBed.runInInjectionContext(() => {
      const [plain, bound] = [core.signal(0), core.model(0)];
      toObservable(plain).subscribe(() => heard.push('signal'));
      bound.subscribe(() => heard.push('model'));
      [plain, bound].forEach((one) => one.set(1));
    });
    expect(heard).toEqual(['model']);
  });
});
