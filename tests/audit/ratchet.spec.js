const fs = require('node:fs');
const path = require('node:path');
const { ESLint } = require('eslint');
const lifeguard = require('ng-lifeguard/eslint');
const { parser } = require('typescript-eslint');
const { auditAt, placesOf, runBuilder } = require('../support/audit');
const { createWorkspace, readFile, writeFiles } = require('../support/workspace');

const NAME = 'lifeguard-baseline.json';
const RATCHET = { rules: { 'retired-base': 'error' }, retiredBases: ['src/base#Base'] };
const page = (name, from = '../base') =>
  `import { Base } from '${from}';\nexport class ${name} extends Base {}\n`;

async function accepted(files) {
  const root = createWorkspace({ 'src/base.ts': 'export class Base {}', ...files });
  await auditAt(root, { ...RATCHET, updateBaseline: true });
  return root;
}

function move(root, from, to) {
  writeFiles(root, { [to]: readFile(root, from) });
  fs.rmSync(path.join(root, from));
}

describe('the ratchet', () => {
  it('is off by default, and fails the builder on a new subclass only', async () => {
    const root = await accepted({ 'src/a/old.ts': page('Old') });
    writeFiles(root, { 'src/a/new.ts': page('New') });
    expect(placesOf(await auditAt(root, { retiredBases: ['Base'] }))).toEqual([]);
    const { success, stdout } = await runBuilder(root, RATCHET);
    expect(success).toBeFalse();
    expect(stdout.match(/\w+ extends the retired base Base/g)).toEqual([
      'New extends the retired base Base',
    ]);
  });

  it('follows a renamed file and a moved class, but not a copy or a namesake', async () => {
    const root = await accepted({
      'src/a/list.ts': page('List'),
      'src/a/two.ts': `${page('One')}export class Two extends Base {}`,
    });
    move(root, 'src/a/list.ts', 'src/z/list.ts');
    writeFiles(root, {
      'src/b/other.ts': page('List'),
      'src/a/two.ts': page('Two'),
      'src/b/one.ts': page('One'),
      'src/b/copy.ts': page('Two'),
    });
    const result = await auditAt(root, RATCHET);
    expect(placesOf(result)).toEqual([
      'src/b/copy.ts:2 retired-base',
      'src/b/other.ts:2 retired-base',
    ]);
    expect(result.notices).toEqual([]);
  });

  it("rewrites a moved file's entry only in an update that runs the rule", async () => {
    const root = await accepted({ 'src/a/list.ts': page('List') });
    move(root, 'src/a/list.ts', 'src/b/all.ts');
    const filesAfter = async (options) => {
      await auditAt(root, { ...options, updateBaseline: true });
      return JSON.parse(readFile(root, NAME)).findings.map(({ file }) => file);
    };
    expect(await filesAfter({})).toEqual(['src/a/list.ts']);
    expect(await filesAfter(RATCHET)).toEqual(['src/b/all.ts']);
  });

  it('follows the leaks that an entry covers', async () => {
    const text = `import { interval, Subject, takeUntil } from 'rxjs';
      class Top { protected gone = new Subject<void>(); ngOnDestroy() { this.gone.next(); } }
      export class Page extends Top {
        ngOnInit() { interval(1).pipe(takeUntil(this.gone)).subscribe(); }
        ngOnDestroy() { alert(); }
      }`;
    const root = await accepted({ 'src/page.ts': text });
    expect(readFile(root, NAME)).toContain('src/page.ts#Page.ngOnInit');
    move(root, 'src/page.ts', 'src/moved.ts');
    const { findings, notices } = await auditAt(root);
    expect([...findings, ...notices]).toEqual([]);
  });

  it('works in ESLint, with the baseline', async () => {
    const cwd = await accepted({ 'src/a/old.ts': page('Old') });
    move(cwd, 'src/a/old.ts', 'src/b/older.ts');
    writeFiles(cwd, { 'src/b/new.ts': page('New') });
    const overrideConfig = [
      lifeguard.configs.recommended,
      {
        languageOptions: { parser },
        settings: { 'ng-lifeguard': { retiredBases: ['Base'] } },
        rules: { 'ng-lifeguard/retired-base': 'error' },
      },
    ];
    const eslint = new ESLint({ cwd, overrideConfigFile: true, overrideConfig });
    const messages = (await eslint.lintFiles('src')).flatMap((result) => result.messages);
    expect(messages.map(({ message }) => message)).toEqual([jasmine.stringMatching(/^New ext/)]);
    expect(lifeguard.configs.recommended.rules['ng-lifeguard/retired-base']).toBe('off');
  });

  it('refuses a bad entry of retiredBases, and notes one that names nothing', async () => {
    const root = createWorkspace({ 'src/base.ts': 'export class Base {}' });
    await expectAsync(auditAt(root, { retiredBases: ['src/base.ts'] })).toBeRejectedWithError(
      /retiredBases takes names such as .* but got "src\/base.ts"/,
    );
    const { notices } = await auditAt(root, { retiredBases: ['Base,Bsae', 'src/a.ts#Base'] });
    expect(notices.map(({ message }) => message)).toEqual([
      'The entry "Bsae" of retiredBases matches no class.',
      'The entry "src/a.ts#Base" of retiredBases matches no class.',
    ]);
  });
});
