const { filesOf, filesOfCode, readCases } = require('../support/cases');
const { generate } = require('../support/schematics');
const { createWorkspace, readFile, readFiles } = require('../support/workspace');

const caseNamed = (name) =>
  filesOf(readCases('providers', 'providers-families').filter((entry) => entry.name === name));
const SIMPLE = `import { Sized } from './sized';
@Component({ template: '{{ width }}' }) export class Probe extends Sized {}
--- sized.ts
export abstract class Sized { width = 1; grow() { this.width++; } }`;

async function migrate(files, options) {
  const root = createWorkspace(files);
  return { root, ...(await generate(root, 'migrate-view-providers', options)) };
}

describe('migrate-view-providers', () => {
  it('prints a plan and changes nothing when no base is named', async () => {
    const { output, changed } = await migrate(caseNamed('one-concern-of-many'));
    expect(changed).toEqual([]);
    expect(output.replaceAll('src/one-concern-of-many/', '')).toContain(
      [
        'SwissArmyBase  probe.ts:4  1 subclass',
        '  can move:  ng generate ng-lifeguard:migrate-view-providers --base SwissArmyBase --members clicks,countClick',
        '  held, angular-binding:  title (probe.ts:5)',
        '  held, overridden:  valid, canSave (probe.ts:7)',
      ].join('\n'),
    );
  });

  it('names the member and the line when it refuses, and what would work', () =>
    expectAsync(
      migrate(caseNamed('one-concern-of-many'), { base: 'SwissArmyBase' }),
    ).toBeRejectedWithError(/probe\.ts:5 {2}SwissArmyBase\.title[^]*--members clicks,countClick/));

  it('gives the provider only to the classes that use a concern', async () => {
    const { report } = await migrate(caseNamed('concern-with-a-dependency'), {
      base: 'Mixed',
      members: 'greet',
    });
    expect(report.classes.map((outcome) => outcome.class)).toEqual(['Mixed', 'Probe']);
  });

  it("names the file by the workspace's convention, and the class as asked", async () => {
    const dotted = {
      ...filesOfCode(SIMPLE),
      'src/cart.service.ts':
        "import { Injectable } from '@angular/core';\n@Injectable() export class Cart {}",
    };
    expect((await migrate(dotted, { base: 'Sized' })).changed).toContain(
      'src/case/sized.service.ts',
    );
    expect(
      (await migrate(filesOfCode(SIMPLE), { base: 'Sized', name: 'UIWidth' })).changed,
    ).toContain('src/case/ui-width.ts');
  });

  it('follows members into specs', async () => {
    const spec = `import { Probe } from './probe';
declare function spyOn<T>(target: T, name: keyof T): void;
export const test = (probe: Probe) => [spyOn(probe, 'grow'), probe.width, probe['width']];
`;
    const { root } = await migrate(
      { ...filesOfCode(SIMPLE), 'src/case/probe.spec.ts': spec },
      { base: 'Sized' },
    );
    expect(readFile(root, 'src/case/probe.spec.ts')).toContain(
      "[spyOn(probe.sized, 'grow'), probe.sized.width, probe.sized['width']]",
    );
  });

  it('checks templates before it writes', async () => {
    const root = createWorkspace(
      filesOfCode(`export abstract class Sized { width = 1; }
      @Component({ selector: 'app-box', template: '' }) export class Box extends Sized {}
      @Component({ selector: 'app-ruler', template: '' }) export class Ruler { @Input() of?: { width: number }; }
      @Component({ template: '<app-box #box /><app-ruler [of]="box" />', imports: [Box, Ruler] }) export class Probe {}`),
    );
    const before = readFiles(root);
    await expectAsync(
      generate(root, 'migrate-view-providers', { base: 'Sized' }),
    ).toBeRejectedWithError(/type-error[^]*'width' is missing/);
    expect(readFiles(root, 'utf8', 'src')).toEqual(
      jasmine.objectContaining({ 'src/case/probe.ts': before['src/case/probe.ts'] }),
    );
  });

  describe('with two bases of one name', () => {
    const files = filesOfCode(SIMPLE);
    for (const name of ['probe', 'sized'])
      files[`src/copy/${name}.ts`] = files[`src/case/${name}.ts`];

    it('takes file#Name', async () => {
      expect(
        (await migrate(files, { base: 'src/copy/sized.ts#Sized' })).changed.join(),
      ).not.toContain('src/case');
    });

    for (const [what, options, message] of [
      [
        'an ambiguous base',
        { base: 'Sized' },
        /Name one of:\n {2}src\/case\/sized\.ts#Sized\n {2}src\/copy\/sized\.ts#Sized/,
      ],
      ['an unknown base', { base: 'Typo' }, /class Typo\. The bases are:\n {2}src/],
      [
        'an unknown member',
        { base: 'src/copy/sized#Sized', members: 'typo' },
        /Its members are: width, grow/,
      ],
      ['members with no base', { members: 'width' }, /need the option base/],
      [
        'a name that is no class name',
        { base: 'src/copy/sized#Sized', name: 'my service' },
        /takes the name of a class/,
      ],
      ['a name that is taken', { base: 'src/copy/sized#Sized', name: 'Probe' }, /is taken/],
      [
        'a subclass outside the path',
        { base: 'src/copy/sized#Sized', path: 'src/copy/sized.ts' },
        /outside-scope/,
      ],
    ]) {
      it(`rejects ${what}`, () =>
        expectAsync(migrate(files, options)).toBeRejectedWithError(message));
    }
  });
});
