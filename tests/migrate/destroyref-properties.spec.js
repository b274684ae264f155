const fc = require('fast-check');
const { runInAngular } = require('../support/angular');
const { filesOf, parseCases } = require('../support/cases');
const { expectCase } = require('../support/expectations');
const { SAVED_FORMS } = require('../support/saved-forms');
const { generate } = require('../support/schematics');
const { createWorkspace } = require('../support/workspace');

const PATTERNS = {
  subject: {
    field: 'held = new Subject<void>();',
    end: 'this.held.next();',
    site: (stream, observer) => `${stream}.pipe(takeUntil(this.held)).subscribe(${observer});`,
  },
  replay: {
    field: 'held = new ReplaySubject<boolean>(1);',
    end: 'this.held.next(true);',
    site: (stream, observer) => `${stream}.pipe(takeUntil(this.held)).subscribe(${observer});`,
  },
  flag: {
    field: 'held = true;',
    end: 'this.held = false;',
    site: (stream, observer) =>
      `${stream}.pipe(takeWhile(() => this.held)).subscribe(${observer});`,
  },
  bag: {
    field: 'held = new Subscription();',
    end: 'this.held.unsubscribe();',
    site: (stream, observer) => `this.held.add(${stream}.subscribe(${observer}));`,
  },
  list: {
    field: 'held: Subscription[] = [];',
    end: 'this.held.forEach((one) => one.unsubscribe());',
    site: (stream, observer) => `this.held.push(${stream}.subscribe(${observer}));`,
  },
  single: {
    field: 'held?: Subscription;',
    end: 'this.held?.unsubscribe();',
    site: (stream, observer) => `this.held = ${stream}.subscribe(${observer});`,
  },
};
const STREAMS = [
  'source$',
  'source$.pipe(map((n) => n * 2))',
  "source$.pipe(finalize(() => log('finalized')))",
  'of(1).pipe(switchMap(() => source$))',
  'source$.pipe(toArray())',
];
const OBSERVERS = ['log', "(n) => log('got', n)", "{ next: log, complete: () => log('complete') }"];
const EXTRA = ['', '', "log('teardown');", 'source$.next(-1);'];

const method = (head, ...lines) =>
  `  ${head} {\n${lines
    .filter(Boolean)
    .map((line) => `    ${line}\n`)
    .join('')}  }\n`;
const HIERARCHIES = {
  own: (field, teardown, sites) =>
    `@Component({ template: '' })\nexport class Probe {\n  ${field}\n${sites}${method('ngOnDestroy()', ...teardown)}}`,
  base: (field, [before, end, after], sites) =>
    `@Directive()\nabstract class Base {\n  ${field}\n${method('ngOnDestroy()', end)}}\n` +
    `@Component({ template: '' })\nexport class Probe extends Base {\n${sites}${method('override ngOnDestroy()', before, 'super.ngOnDestroy();', after)}}`,
  middle: (field, [before, end, after], sites) =>
    `@Directive()\nabstract class Root {\n  ${field}\n${method('ngOnDestroy()', end, after)}}\n` +
    `@Directive()\nabstract class Middle extends Root {\n${sites}${method('override ngOnDestroy()', before, 'super.ngOnDestroy();')}}\n` +
    `@Component({ template: '' })\nexport class Probe extends Middle {}`,
  mixin: (field, teardown, sites) =>
    `function Ending<T extends new (...args: any[]) => object>(Parent: T) {\n return class extends Parent {\n  ${field}\n${method('ngOnDestroy()', ...teardown)}};\n}\n` +
    `@Component({ template: '' })\nexport class Probe extends Ending(class {}) {\n${sites}}`,
};
const FORMS = ['clean', 'a BOM', 'CRLF', 'tabs', 'no semicolons', 'double quotes'];

const oneOf = (values) => fc.constantFrom(...values);
const recipe = fc.record({
  pattern: oneOf(Object.keys(PATTERNS)),
  hierarchy: oneOf(Object.keys(HIERARCHIES)),
  form: oneOf(FORMS),
  place: oneOf(['ngOnInit()', 'ngAfterViewInit()', 'poke()']),
  stream: oneOf(STREAMS),
  observer: oneOf(OBSERVERS),
  before: oneOf(EXTRA),
  after: oneOf(EXTRA),
});

function caseFrom({ pattern, hierarchy, form, place, stream, observer, before, after }, index) {
  const { field, end, site } = PATTERNS[pattern];
  const code = HIERARCHIES[hierarchy](
    field,
    [before, end, after],
    method(place, site(stream, observer)),
  );
  const [entry] = parseCases(`### generated-${index}\n${code}`);
  const files = Object.entries(entry.files).map(([name, text]) => [name, SAVED_FORMS[form](text)]);
  const isPlain =
    STREAMS.indexOf(stream) < 2 &&
    !observer.includes('complete') &&
    !after.includes('next') &&
    (pattern !== 'single' || place !== 'poke()');
  return { ...entry, words: isPlain ? { gone: 'held' } : {}, files: Object.fromEntries(files) };
}

it('migrate-destroyref keeps the trace of generated components, and migrates the plain ones', async () => {
  const cases = fc.sample(recipe, { seed: 20262, numRuns: 250 }).map(caseFrom);
  const names = cases.map(({ name }) => name);
  const root = createWorkspace(filesOf(cases));
  const before = await runInAngular(root, names);
  const { report } = await generate(root, 'migrate-destroyref');
  const after = await runInAngular(root, names);
  for (const entry of cases) expectCase(entry, before, after);
  expect(report.classes.filter(({ reason }) => reason === 'type-error')).toEqual([]);
  expect((await generate(root, 'migrate-destroyref')).changed).toEqual([]);
});
