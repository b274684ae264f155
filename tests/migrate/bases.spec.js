const fs = require('node:fs');
const { migrateBase } = require('../../dist/src/migrate/extract/migrate-base');
const { Migration } = require('../../dist/src/migrate/migration');
const { disk } = require('../../dist/src/workspace/file-system');
const { filesOf, filesOfCode, readCases } = require('../support/cases');
const { generate } = require('../support/schematics');
const { createWorkspace, readFile, TSCONFIG } = require('../support/workspace');

const casesNamed = (...names) =>
  filesOf(readCases('bases', 'bases-targets').filter(({ name }) => names.includes(name)));

const SIZED =
  'export abstract class Sized { width = 1; grow() { this.width++; this.cap(); } cap() { this.width %= 9; } }';
const subclass = (name, from) => `import { Component } from '@angular/core';
import { Sized } from '${from}';
@Component({ template: '{{ width }}' })
export class ${name} extends Sized { poke() { this.grow(); } }
`;

async function migrate(files, options) {
  const root = createWorkspace(files);
  return { root, ...(await generate(root, 'migrate-base', options)) };
}

describe('migrate-base', () => {
  describe('with only --details', () => {
    let plan;
    beforeAll(async () => {
      plan = await migrate(casesNamed('swiss-army', 'three-levels', 'a-true-hierarchy'), {
        details: true,
      });
    });

    it('changes nothing, and starts with the base that frees the most subclasses', () => {
      expect(plan.changed).toEqual([]);
      expect(plan.output.replaceAll('src/swiss-army/', '').split('\n\n')[0].split('\n')).toEqual([
        'EverythingBase  everything-base.ts:5  2 of 2 subclasses freed, and the base goes',
        '  gone, ngOnDestroy  ->  DestroyRef',
        '  form  ->  deleted',
        '  isFormValid, price  ->  functions in everything-utils.ts, for 2 subclasses',
        '  analytics  ->  inject(), for 1 subclass',
        '  visits, trackVisit  ->  a declaration of its own, for 1 subclass',
        '  ng generate ng-lifeguard:migrate-base --base EverythingBase',
      ]);
    });

    it('names the bases above one in its command', () => {
      expect(plan.output).toContain('--base RootLevel,LoadingLevel,PageLevel\n');
    });

    it('gives what would stay its place, reason and advice, and no command', () => {
      expect(plan.report.bases.at(-1)).toEqual(
        jasmine.objectContaining({ class: 'WidgetBase', freed: 0, moves: [] }),
      );
      expect(plan.output).toMatch(
        /stays, true-hierarchy: {2}draw, refresh\..*a-true-hierarchy\/probe\.ts:10\)/,
      );
      expect(plan.output).toContain('true-hierarchy: Keep the base');
    });
  });

  it('imports a target by the alias that each file uses, through a barrel if need be', async () => {
    const paths = { '@shared/*': ['./src/shared/*'], '@kit': ['./src/shared/index.ts'] };
    const { root } = await migrate(
      {
        'tsconfig.json': { ...TSCONFIG, compilerOptions: { ...TSCONFIG.compilerOptions, paths } },
        'src/shared/sized.ts': SIZED,
        'src/shared/index.ts': "export * from './sized';\n",
        'src/app/deep/one.ts': subclass('One', '@shared/sized'),
        'src/app/deep/two.ts': subclass('Two', '@kit'),
        'src/app/deep/three.ts': subclass('Three', '@shared/index'),
      },
      { all: true },
    );
    const sourceOf = (name) => /SizedState \} from '(.*)'/.exec(readFile(root, name))[1];
    expect(['one', 'two', 'three'].map((name) => sourceOf(`src/app/deep/${name}.ts`))).toEqual([
      '@shared/sized-state',
      '@kit',
      '@shared/sized-state',
    ]);
    expect(readFile(root, 'src/shared/index.ts')).toBe(
      "export { SizedState } from './sized-state';\n",
    );
  });

  describe('in folders with odd contents', () => {
    const TALLY = 'export abstract class Tally { twice(n: number) { return n * 2; } }';
    const user = (from) => `import { Component } from '@angular/core';
import { Tally } from ${from};
@Component({ template: '' })
export class User extends Tally { four = this.twice(2); }
`;
    const NAMESAKES = {
      folder: 'tally-utils/index.ts',
      tsx: 'tally-utils.tsx',
      declaration: 'tally-utils.d.ts',
      script: 'tally-utils.js',
      capitals: 'Tally-Utils.ts',
    };
    const FOLDERS = [...Object.keys(NAMESAKES), 'link', 'alias'];
    let root, changed;
    beforeAll(async () => {
      const paths = {
        '@first/*': ['./src/alias/*', './src/fallback/*'],
        '@kit': ['./src/kit/index.ts'],
      };
      root = createWorkspace({
        'tsconfig.json': { ...TSCONFIG, compilerOptions: { ...TSCONFIG.compilerOptions, paths } },
        ...Object.fromEntries([
          ...Object.entries(NAMESAKES).map(([key, file]) => [`src/${key}/${file}`, 'export {};']),
          ...FOLDERS.flatMap((folder) => [
            [`src/${folder}/tally.ts`, TALLY],
            [`src/${folder}/user.ts`, user("'./tally'")],
          ]),
        ]),
        'src/fallback/tally-utils.ts': 'export const one = 1;',
        'src/fallback/reader.ts': "export { one } from '@first/tally-utils';",
        "src/bob's/tally.ts": TALLY,
        'src/single.ts': user('"./bob\'s/tally"'),
        'src/say "hi"/tally.ts': TALLY,
        'src/double.ts': user('\'./say "hi"/tally\'').replace(/'(@angular.core)'/, '"$1"'),
        "src/kit/ann's/tally.ts": TALLY,
        'src/kit/index.ts': "export * from './ann\\'s/tally';\n",
        'src/far/user.ts': user("'@kit'"),
      });
      fs.symlinkSync('nowhere.ts', `${root}/src/link/tally-utils.ts`);
      ({ changed } = await generate(root, 'migrate-base', { all: true }));
    });

    for (const folder of FOLDERS) {
      it(`gives a new file a name that hides nothing: ${folder}`, () => {
        expect(changed).toContain(`src/${folder}/twice-utils.ts`);
      });
    }

    it('escapes the quotes of a folder name', () => {
      expect(readFile(root, 'src/single.ts')).toContain("from './bob\\'s/tally-utils'");
      expect(readFile(root, 'src/double.ts')).toContain('from "./say \\"hi\\"/tally-utils"');
      expect(readFile(root, 'src/kit/index.ts')).toContain("from './ann\\'s/tally-utils'");
    });
  });

  it('blames an error in a template on the component that it uses but does not import', async () => {
    const core = "import { Component, Input, NgModule } from '@angular/core';\n";
    const { report } = await migrate(
      {
        'src/sized.ts': SIZED,
        'src/free.ts': subclass('Free', './sized'),
        'src/other.ts': subclass('Other', './sized'),
        'src/child.ts': `${core}import { Sized } from './sized';
          @Component({ selector: 'a-child', template: '', standalone: false })
          export class Child extends Sized { name = ''; }`,
        'src/meter.ts': `${core}@Component({ selector: 'a-meter', template: '', standalone: false })
          export class Meter { @Input() of?: { width: number }; }`,
        'src/parent.ts': `${core}
          @Component({ template: '<a-child #it /><a-meter [of]="it" />', standalone: false })
          export class Parent {}`,
        'src/module.ts': `${core}import { Child } from './child';
          import { Meter } from './meter';
          import { Parent } from './parent';
          @NgModule({ declarations: [Child, Meter, Parent] }) export class Module {}`,
      },
      { base: 'Sized' },
    );
    const skipped = report.classes.filter(({ reason }) => reason === 'type-error');
    expect(skipped.map((outcome) => outcome.class)).toContain('Child');
    expect(report.bases[0].freed).toBe(2);
  });

  it("takes a new file for no error where it lies outside a tsconfig's folder", async () => {
    const { report } = await migrate(
      {
        'angular.json': {
          version: 1,
          projects: {
            app: {
              root: '',
              architect: { build: { builder: 'a:b', options: { tsConfig: 'conf/tsconfig.json' } } },
            },
          },
        },
        'conf/tsconfig.json': {
          extends: '../tsconfig.json',
          compilerOptions: { outDir: '../out' },
          include: ['../src'],
        },
        'src/sized.ts': SIZED,
        'src/one.ts': subclass('One', './sized'),
        'src/two.ts': subclass('Two', './sized'),
        'src/three.ts': subclass('Three', './sized'),
      },
      { base: 'Sized' },
    );
    expect(report.bases[0].freed).toBe(3);
  });

  it('points at the line that would have a type error', async () => {
    const { report } = await migrate(
      {
        'src/sized.ts': SIZED,
        'src/box.ts': `import { Injectable } from '@angular/core';
          import { Sized } from './sized';
          @Injectable() export class Box extends Sized {}
          export type Measure = Pick<Box, 'width'>;`,
      },
      { base: 'Sized' },
    );
    expect(report.classes.flatMap(({ skips }) => skips)).toContain(
      jasmine.objectContaining({ reason: 'type-error', file: 'src/box.ts', line: 4 }),
    );
  });

  it('leaves a hierarchy alone whose top class cannot be found', async () => {
    const { changed, report } = await migrate(
      {
        'src/sized.ts': `import { Gone } from './gone';\n${SIZED.replace('Sized', 'Sized extends Gone')}`,
        'src/one.ts': subclass('One', './sized'),
      },
      { base: 'Sized' },
    );
    expect(changed).toEqual([]);
    expect(report.classes.map(({ reason }) => reason)).toContain('unresolved-base');
  });

  it('leaves services their inherited methods that others call, unless the base is named', async () => {
    const files =
      filesOfCode(`export abstract class Crud { rows: string[] = []; add(row: string) { this.rows.push(row); } clear() { this.rows = []; } }
@Injectable({ providedIn: 'root' }) export class Users extends Crud {}
@Injectable({ providedIn: 'root' }) export class Tags extends Crud {}
export const fill = (users: Users, tags: Tags) => [users.add('a'), tags.clear()];`);
    const { changed, report } = await migrate(files, { all: true });
    expect([changed, report.bases[0].held[0].reason]).toEqual([[], 'inherited-api']);
    expect((await migrate(files, { base: 'Crud' })).report.summary.freedHeirs).toBe(2);
  });

  it("keeps to the workspace's folders, its Prettier and its order of members", async () => {
    const page = (name) => `import { Component } from '@angular/core';
import { BasePage } from '../base-page/base-page';

@Component({ template: '' })
export class ${name} extends BasePage {
  title = '${name}';

  greet(): string {
    return this.announceToTheUser('Welcome back', this.title);
  }
}
`;
    const { root, changed } = await migrate(
      {
        '.prettierrc': '{ "singleQuote": true, "printWidth": 64 }',
        '.eslintrc.json': { rules: { '@typescript-eslint/member-ordering': 'error' } },
        'src/app/core/services/voice.service.ts': `import { Injectable } from '@angular/core';
@Injectable({ providedIn: 'root' }) export class VoiceService { tone = '!'; }`,
        'src/app/base-page/base-page.ts': `import { inject } from '@angular/core';
import { VoiceService } from '../core/services/voice.service';
export abstract class BasePage { voice = inject(VoiceService); announceToTheUser(a: string, b: string) { return a + b + this.voice.tone } }`,
        'src/app/pages/home.ts': page('Home'),
        'src/app/pages/help.ts': page('Help'),
      },
      { all: true },
    );
    const service = 'src/app/core/services/voice-helper.service.ts';
    expect(changed).toContain(service);
    for (const name of [service, 'src/app/pages/home.ts']) {
      const options = { singleQuote: true, printWidth: 64, filepath: name };
      expect(await require('prettier').check(readFile(root, name), options))
        .withContext(name)
        .toBeTrue();
    }
    expect(readFile(root, 'src/app/pages/home.ts')).toMatch(
      /title = 'Home';\s+private readonly voiceHelper/,
    );
  });

  it('follows members into specs, and takes along an error that the base had', async () => {
    const { root, report } = await migrate(
      {
        ...filesOfCode(`import { Sized } from './sized';
@Component({ template: '' }) export class Probe extends Sized {}
@Component({ template: '{{ width }}' }) export class Other extends Sized {}
--- sized.ts
import { Unit } from './generated';
export abstract class Sized { width = 1; unit?: Unit; grow() { this.width++; return this.unit; } half(n: number) { return n / 2; } }`),
        'src/case/probe.spec.ts': `import { Probe } from './probe';
export const test = (probe: Probe) => [probe.grow(), probe.half(2)];\n`,
      },
      { all: true },
    );
    expect(report.summary).toEqual(jasmine.objectContaining({ freedHeirs: 2, removedBases: 1 }));
    expect(readFile(root, 'src/case/probe.spec.ts')).toContain(
      '[probe.sizedState.grow(), probe.half(2)]',
    );
  });

  it('writes a standalone directive on Angular 16, and lists it in subclasses too', async () => {
    const files = filesOfCode(`@Directive() export abstract class Marked { @Input() mark = ''; }
@Component({ template: '', standalone: true }) export class Tile extends Marked {}
@Component({ template: '', standalone: true }) export class Wide extends Tile {}`);
    const migration = new Migration({ fs: disk, root: createWorkspace(files) });
    migration.angular = [16, 2, 0];
    const text = (await migrateBase(migration, { base: 'Marked' })).changes
      .map(({ after }) => after.text)
      .join();
    expect(text).toMatch(/@Directive\(\{\s+standalone: true,\s+\}\)/);
    expect(text.match(/hostDirectives/g).length).toBe(2);
  });

  for (const [what, options, message] of [
    ['an unknown base', { base: 'Sized,Typo' }, /extends a class Typo\. The bases are:\n {2}Sized/],
    ['base together with all', { base: 'Sized', all: true }, /either the option base or/],
  ]) {
    it(`rejects ${what}`, () =>
      expectAsync(
        migrate({ 'src/sized.ts': SIZED, 'src/one.ts': subclass('One', './sized') }, options),
      ).toBeRejectedWithError(message));
  }
});
