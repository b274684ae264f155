const { runInAngular } = require('../support/angular');
const { basesIn, filesOf, filesOfCode, readCases } = require('../support/cases');
const { DESK } = require('../support/desk');
const { expectCase } = require('../support/expectations');
const { generate } = require('../support/schematics');
const { createWorkspace, readFile, readFiles, writeFiles } = require('../support/workspace');

const BASE = 'src/case/shared/desk.component.ts';

const stage = (root, folder) =>
  generate(root, 'migrate-base', { base: 'DeskComponent', path: `src/case/${folder}` });

/** Imports and fields may come in another order. */
const sortedLines = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.split('\n').sort()]));

describe('migrate-base in stages', () => {
  let root, before, first, afterFirst, last;
  beforeAll(async () => {
    root = createWorkspace(DESK);
    before = await runInAngular(root, ['case']);
    first = await stage(root, 'inbox');
    afterFirst = await runInAngular(root, ['case']);
  });
  beforeAll(async () => {
    for (const folder of ['stock', 'orders', 'sales']) last = await stage(root, folder);
  });

  it('frees the subclasses in the path, and leaves the others as they are', () => {
    expect(first.changed.map((path) => path.slice('src/case/'.length)).sort()).toEqual([
      'inbox/inbox.component.ts',
      'shared/bell-helper.service.ts',
      'shared/desk.component.ts',
      'shared/desk.utils.ts',
      'shared/loader.service.ts',
    ]);
    expect(first.report.summary.freedHeirs).toBe(1);
    expect(afterFirst.errors).toEqual([]);
    expect(afterFirst.traces).toEqual(before.traces);
  });

  it('has the base call its functions and root services, and names what exists twice', () => {
    expect(afterFirst.files[BASE]).toContain('/** In whole units. */');
    expect(afterFirst.files[BASE]).toContain('return price(cents, sign);');
    expect(afterFirst.files[BASE]).toContain('return this.bellHelper.say(text);');
    expect(first.output).toContain('Keeps its own copy of isLoading, showLoader, hideLoader');
  });

  it('ends as one whole run does', async () => {
    const whole = createWorkspace(DESK);
    await generate(whole, 'migrate-base', { all: true });
    expect(last.report.summary.removedBases).toBe(1);
    expect(sortedLines(readFiles(root))).toEqual(sortedLines(readFiles(whole)));
    const after = await runInAngular(root, ['case']);
    expect(after.errors).toEqual([]);
    expect(after.traces).toEqual(before.traces);
  });
});

describe('migrate-base, stage by stage in Angular', () => {
  const cases = readCases('stages');
  const names = cases.map(({ name }) => name);
  let root, before, after;
  beforeAll(async () => {
    root = createWorkspace(filesOf(cases));
    before = await runInAngular(root, names);
  });
  beforeAll(async () => {
    for (const { name, files, words } of cases) {
      const base = words.base && basesIn(files, words).join();
      for (const path of words.path?.split(',') ?? [''])
        await generate(root, 'migrate-base', { base, all: !base, path: `src/${name}/${path}` });
    }
    after = await runInAngular(root, names);
  });

  for (const entry of cases) it(entry.name, () => expectCase(entry, before, after));

  it('leaves the files that one whole run does', async () => {
    const whole = createWorkspace(filesOf(cases));
    await generate(whole, 'migrate-base', { all: true });
    const listed = (folder) => Object.keys(readFiles(folder, 'utf8', 'src/three-stages'));
    expect(listed(root)).toEqual(listed(whole));
  });
});

describe('a later run of migrate-base', () => {
  const gauge = (service, user = 'providers: [GaugeService] }) export class Dial') =>
    filesOfCode(`import { GaugeBase } from './gauge-base';
import { GaugeService } from './gauge-service';
@Component({ template: '', ${user} { gauge = inject(GaugeService); }
@Component({ template: '{{ level() }}' }) export class Probe extends GaugeBase {}
--- gauge-base.ts
@Directive()
export class GaugeBase { protected level = signal(0); ngOnInit() { this.level.set(5); } }
--- gauge-service.ts
@Injectable()
export class GaugeService {
  ${service}
}`);
  const SAME =
    '// Set at the start.\n  level = signal(0)\n  init() {\n    this.level.set((5))\n  }';
  const CASES = {
    same: gauge(SAME),
    edited: gauge(SAME.replace('5', '6')),
    extended: gauge(`${SAME}\n  constructor() { log('made'); }`),
    'from-a-parent': gauge(SAME, '}) export class Dial'),
  };
  let root;
  beforeAll(async () => {
    root = createWorkspace({});
    for (const [folder, files] of Object.entries(CASES))
      for (const [name, text] of Object.entries(files))
        writeFiles(root, {
          [name.replace('/case/', `/${folder}/`)]: text.replaceAll(
            'level',
            `level${folder.length}`,
          ),
        });
    await generate(root, 'migrate-base', { all: true });
  });

  it('uses a service with the same code, however it is laid out', () => {
    expect(readFile(root, 'src/same/probe.ts')).toMatch(/class Probe [^]*this\.gauge\w*\.init\(\)/);
  });

  for (const folder of ['edited', 'extended', 'from-a-parent'])
    it(`does not use one that is ${folder}`, () => {
      expect(readFile(root, `src/${folder}/probe.ts`)).toMatch(
        /class Probe [^]*this\.level\d+\.set\(5\)/,
      );
    });
});
