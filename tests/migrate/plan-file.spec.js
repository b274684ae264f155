const { runInAngular } = require('../support/angular');
const { filesOfCode } = require('../support/cases');
const { DESK } = require('../support/desk');
const { generate } = require('../support/schematics');
const { createWorkspace, readFile, readFiles, writeFiles } = require('../support/workspace');

const BASE = { class: 'DeskComponent', file: 'src/case/shared/desk.component.ts' };

/** A plan as a team has stored it. Every later release has to follow it. */
const VERSION_1 = `{
  // Agreed in review.
  "version": 1,
  "bases": [
    {
      "class": "DeskComponent",
      "file": "src/case/shared/desk.component.ts",
      "concerns": [
        { "members": ["destroy$", "ngOnDestroy"], "home": "destroy-ref" },
        { "members": ["isLoading", "showLoader", "hideLoader"], "home": "service", "name": "Busy", "file": "src/case/state/busy.ts", "note": "ours" },
        { "members": ["price"], "home": "pipe" },
        { "members": ["say"], "home": "pipe", "name": "AloudPipe" },
        { "members": ["count"], "home": "function", "name": "describeCount", "file": "src/case/text/count.ts" },
        { "members": ["tax"], "home": "heirs" }
      ]
    }
  ]
}
`;

const planOf = (...concerns) => ({ version: 1, bases: [{ ...BASE, concerns }] });
const follow = (root, options) =>
  generate(root, 'migrate-base', { all: true, plan: 'plan.json', ...options });

describe('the plan file of migrate-base', () => {
  it('is written with a schema, and following it does what a run without it does', async () => {
    const [root, other] = [createWorkspace(DESK), createWorkspace(DESK)];
    const { changed, output } = await generate(root, 'migrate-base', { plan: 'plan.json' });
    const plan = JSON.parse(readFile(root, 'plan.json'));
    expect(changed).toEqual(['plan.json']);
    expect(output).toContain('--all --plan plan.json');
    expect(require(plan.$schema.replace('./node_modules/ng-lifeguard', '../..')).required).toEqual([
      'version',
      'bases',
    ]);
    expect(plan.bases[0].concerns).toContain({
      members: ['isLoading', 'showLoader', 'hideLoader'],
      home: 'service',
      name: 'LoaderService',
      file: 'src/case/shared/loader.service.ts',
    });
    await follow(root);
    await generate(other, 'migrate-base', { all: true });
    expect(readFiles(root, 'utf8', 'src')).toEqual(readFiles(other, 'utf8', 'src'));
  });

  describe('with choices', () => {
    let root, before, after, rewritten;
    beforeAll(async () => {
      root = createWorkspace({ ...DESK, 'plan.json': VERSION_1 });
      before = await runInAngular(root, ['case']);
      await generate(root, 'migrate-base', { plan: 'plan.json' });
      rewritten = readFile(root, 'plan.json');
    });
    beforeAll(async () => {
      await follow(root, { path: 'src/case/inbox' });
      await follow(root);
      after = await runInAngular(root, ['case']);
    });

    it('keeps them when it is written again, and adds the other members', () => {
      for (const kept of ['// Agreed in review.', '"note": "ours"', '"name": "AloudPipe"'])
        expect(rewritten).toContain(kept);
      expect(rewritten).toMatch(/"bell"\s*\],\s*"home": "inject"/);
    });

    it('is followed over two stages, and the application does the same', () => {
      expect(Object.keys(after.files).filter((name) => !(name in before.files))).toEqual(
        jasmine.arrayWithExactContents(
          [
            'state/busy.ts',
            'text/count.ts',
            'shared/price.pipe.ts',
            'shared/aloud.pipe.ts',
            'shared/bell-helper.service.ts',
          ].map((name) => `src/case/${name}`),
        ),
      );
      expect(after.files[BASE.file]).toBeUndefined();
      expect(after.files['src/case/stock/stock.component.ts']).toContain('describeCount(2)');
      expect(after.errors).toEqual([]);
      expect(after.traces).toEqual(before.traces);
    });

    it('makes a pipe pure only where that is the same', () => {
      expect(after.files['src/case/shared/price.pipe.ts']).toContain("@Pipe({ name: 'price' })");
      expect(after.files['src/case/shared/aloud.pipe.ts']).toContain('pure: false');
      expect(after.files['src/case/sales/sales.component.ts']).toContain(
        '{{ ((isBig ? 900 : 1) | price: "$") + "!" }} {{ "sales" | aloud }}',
      );
    });

    it('can stay once its base is gone', async () => {
      expect((await follow(root)).changed).toEqual([]);
    });
  });

  it('keeps a member with its users, and merges groups', async () => {
    const root = createWorkspace({
      ...DESK,
      'plan.json': planOf(
        { members: ['count'], home: 'keep' },
        { members: ['isLoading', 'say'], home: 'service', name: 'Desk' },
      ),
    });
    const { report } = await follow(root);
    expect(report.classes.find((each) => each.class === 'StockComponent').reason).toBe(
      'kept-by-plan',
    );
    expect(report.summary.freedHeirs).toBe(3);
    expect(readFile(root, 'src/case/shared/desk.service.ts')).toMatch(/showLoader[^]*say\(/);
  });

  it('is followed unchanged where a target shares the file of its base, or a member is redeclared', async () => {
    const root = createWorkspace(
      filesOfCode(`@Directive() export abstract class Base {
  unit = 'kg';
  level = 0;
  raise() { this.level++; }
  lower() { this.level--; }
}
@Component({ template: '{{ unit }}' }) export class Probe extends Base { override unit = 'g'; poke() { this.raise(); } }
@Component({ template: '' }) export class Other extends Base { poke() { this.lower(); } }`),
    );
    await generate(root, 'migrate-base', { plan: 'plan.json' });
    expect((await follow(root)).report.summary.removedBases).toBe(1);
  });

  it('is followed in stages where it gives names and no files', async () => {
    const root = createWorkspace({
      ...DESK,
      'plan.json': planOf(
        { members: ['say'], home: 'root-service', name: 'Voice' },
        { members: ['count'], home: 'function', name: 'describeCount' },
        { members: ['isLoading'], home: 'service', name: 'Busy' },
      ),
    });
    for (const path of ['src/case/inbox', 'src/case/sales', undefined])
      await follow(root, { path });
    expect(Object.keys(readFiles(`${root}/src/case/shared`))).toEqual([
      'bell.service.ts',
      'busy.service.ts',
      'desk.utils.ts',
      'voice.service.ts',
    ]);
  });

  describe('with pipes', () => {
    let files;
    const declared = (name) =>
      `@Component({ standalone: false, template: '{{ price(1) }}' }) export class ${name} extends Base {}`;
    beforeAll(async () => {
      const concerns = ['price', 'plus', 'run', 'age'].map((name) => ({
        members: [name],
        home: 'pipe',
      }));
      const root = createWorkspace({
        ...filesOfCode(`import { Base } from './base';
@Component({ template: \`@for (n of [1]; track price(n)) { {{ price(n) }} }
  <p i18n>{{ price(3) }}</p> {{plus(1,{a:1})}} {{ run(x => x + 1) }} {{ age(1) }}\` })
export class Probe extends Base {}
--- base.ts
export abstract class Base {
  price(n: number) { return '$' + n; }
  plus(n: number, more: { a: number }) { return n + more.a; }
  run(step: (n: number) => number) { return step(1); }
  age(born: number, now = Date.now()) { return now - born; }
}
--- shelf.ts
import { Base } from './base';
${declared('Listed')}
${declared('Rendered')}
@NgModule({ declarations: [Listed, Rendered] }) export class Shelf {}
--- shelf.spec.ts
import { TestBed } from '@angular/core/testing';
import { Listed, Rendered } from './shelf';
declare function render(type: unknown): void;
TestBed.configureTestingModule({ declarations: [Listed] }).createComponent(Listed);
render(Rendered);`),
        'plan.json': { version: 1, bases: [{ class: 'Base', file: 'src/case/base.ts', concerns }] },
      });
      await follow(root);
      files = readFiles(root, 'utf8', 'src/case');
    });

    it('leaves a call in track and in translated text', () => {
      expect(files['src/case/probe.ts']).toMatch(
        /track price\(n\)\) { {{ n \| price }}[^]*i18n>{{ price\(3\)/,
      );
    });

    it('puts an object and an arrow function in parentheses', () => {
      expect(files['src/case/probe.ts']).toContain(
        '{{1 | plus: ({a:1})}} {{ (x => x + 1) | run }}',
      );
    });

    it('is not pure if a default value reads the clock', () => {
      expect(files['src/case/age-pipe.ts']).toContain('pure: false');
    });

    it('imports it in modules and specs, and leaves the call where a spec could lack it', () => {
      expect(files['src/case/shelf.ts']).toMatch(
        /1 \| price[^]*price\(1\)[^]*imports: \[PricePipe]/,
      );
      expect(files['src/case/shelf.spec.ts']).toContain('imports: [PricePipe]');
    });
  });

  describe('is refused with the place and the cause', () => {
    let root;
    beforeAll(() => {
      root = createWorkspace({
        ...DESK,
        'src/case/debug.ts': `import { JsonPipe } from '@angular/common';
import { Component } from '@angular/core';
@Component({ imports: [JsonPipe], template: '{{ 1 | json }}' }) export class Debug {}`,
      });
    });
    const one = (members, home, more) => planOf({ members, home, ...more });

    for (const [what, plan, message] of [
      ['broken JSON', '{\n"version": 1,\n"bases": [}', /^plan\.json:3: /],
      ['a later version', { version: 2, bases: [] }, /^plan\.json:2: This plan has version 2/],
      ['an empty file', '', /There is no plan/],
      [
        'a misspelt base',
        { version: 1, bases: [{ ...BASE, class: 'Dsek', concerns: [] }] },
        /:4: .*Is it DeskComponent/,
      ],
      [
        'a misspelt member',
        one(['prise'], 'function'),
        /^plan\.json:10: DeskComponent declares no member "prise"/,
      ],
      ['an unknown home', one(['price'], 'attic'), /^plan\.json:12: "home" has to be one of/],
      ['code as a name', one(['price'], 'function', { name: 'a; b' }), /is not a name/],
      [
        'a file outside',
        one(['price'], 'function', { file: '../x.ts' }),
        /has to be a \.ts source/,
      ],
      [
        'a file that exists',
        one(['isLoading'], 'service', { file: 'src/case/probe.ts' }),
        /probe\.ts is taken/,
      ],
      [
        'state as a function',
        one(['showLoader'], 'function'),
        /^plan\.json:8: `showLoader` cannot become a function, as it uses `isLoading`/,
      ],
      [
        'state in a root service',
        one(['isLoading'], 'root-service'),
        /cannot go to a root service/,
      ],
      ['a helper as teardown', one(['price'], 'destroy-ref'), /`price` is not teardown/],
      [
        "the name of a package's pipe",
        one(['price'], 'pipe', { name: 'Json' }),
        /a pipe named json/,
      ],
      [
        'a member of another class',
        one(['prefix'], 'service', { name: 'Bells' }),
        /no member "prefix"/,
      ],
      ['the deletion of what is used', one(['price'], 'deleted'), /`price` cannot be deleted/],
      [
        'a split of shared state',
        planOf(
          { members: ['showLoader'], home: 'service' },
          { members: ['hideLoader'], home: 'service' },
        ),
        /`showLoader` and `hideLoader` share state/,
      ],
    ])
      it(`for ${what}`, async () => {
        writeFiles(root, { 'plan.json': plan });
        await expectAsync(follow(root)).toBeRejectedWithError(message);
      });
  });
});
