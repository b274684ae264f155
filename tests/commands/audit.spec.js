const { auditFiles, BASE, leaky, LEAKY_FILES, runBuilder } = require('../support/audit');
const { commandAsJson } = require('../support/command');
const { forbid } = require('../support/forbid');
const { createWorkspace } = require('../support/workspace');

describe('a file that cannot be audited fails the run, and is not counted:', () => {
  async function expectFailure(root, kind, file) {
    const { status, summary, notices } = commandAsJson(root);
    expect([status, summary.files, notices]).toEqual([
      1,
      1,
      [jasmine.objectContaining({ kind, file })],
    ]);
    expect((await runBuilder(root)).error).toBe('1 file could not be audited.');
  }

  for (const [what, text] of Object.entries({
    'a subclass that lost a brace': leaky('Odd').slice(0, -2),
    'a bystander that lost a bracket': 'export const all = [1, 2;',
    'a bystander that lost a value': 'export const all = ;',
    'a bystander with an open template': 'export const all = `a;',
    'a bystander that lost a comma': 'export const all = { a: 1 b: 2 };',
    'a method that no rule reads': `${leaky('Odd').slice(0, -2)}  other() {\n${'    let a = 1 2;\n'.repeat(9)}  }\n}\n`,
    'a merge conflict': '<<<<<<< ours\nlet a;\n=======\nlet b;\n>>>>>>> theirs\n',
  })) {
    it(what, () =>
      expectFailure(
        createWorkspace({ 'src/base.ts': BASE, 'src/odd.ts': text }),
        'syntax-error',
        'src/odd.ts',
      ),
    );
  }

  for (const name of ['src/more/odd.ts', 'src/more']) {
    it(`${name}, which may not be read`, () => {
      const root = createWorkspace({
        'src/base.ts': BASE,
        'src/more/odd.ts': leaky('Odd', '../base'),
      });
      forbid(root, name);
      return expectFailure(root, 'unreadable', name);
    });
  }
});

describe('an entry that matches nothing gets a note', () => {
  it('in exclude and in methods', async () => {
    const { notices } = await auditFiles(
      {
        ...LEAKY_FILES,
        'src/stores.ts': `import { Subject } from 'rxjs';
          class Store { close() {} }
          export class Shop extends Store {}
          export class Bus extends Subject<void> {}`,
      },
      {
        exclude: ['src/page.ts', 'src/pages'],
        methods: ['close', 'Shop.close', 'Subject.complete', 'asObservable', 'clsoe', 'Base.close'],
      },
    );
    expect(notices.map(({ kind, message }) => `${kind} ${message}`)).toEqual([
      'unused-option The entry "src/pages" of exclude matches no file that would be audited.',
      'unused-option The entry "clsoe" of methods matches no method.',
      'unused-option The entry "Base.close" of methods matches no method.',
    ]);
  });
});
