const fs = require('node:fs');
const path = require('node:path');
const { HIERARCHY, guardedSubclass, TEARDOWN_BASE } = require('../support/hierarchy');
const { forbid } = require('../support/forbid');
const { generate } = require('../support/schematics');
const { createWorkspace, readFile, TSCONFIG } = require('../support/workspace');

const DEEP = `${'['.repeat(3000)}${']'.repeat(3000)}`;
const chain = (operator, operand, length) => Array(length).fill(operand).join(` ${operator} `);

async function expectBaseKept(root, place) {
  await expectAsync(
    generate(root, 'migrate-view-providers', { base: 'Base' }),
  ).toBeRejectedWithError(new RegExp(`unreadable-file[^]*${place} may need it`));
  const { output } = await generate(root, 'migrate-destroyref');
  expect(output).toContain(`${place} is left as it is`);
  expect(readFile(root, 'src/base.ts')).toBe(TEARDOWN_BASE);
}

describe('a base is kept, and the file named, for a subclass that', () => {
  for (const [what, files, place] of [
    [
      'is nested too deeply',
      { 'src/odd.ts': guardedSubclass('Odd', { members: `a = ${DEEP};` }) },
      'src/odd.ts:1',
    ],
    [
      'is too long',
      { 'src/odd.ts': `${guardedSubclass('Odd')}//${'x'.repeat(5e6)}` },
      'src/odd.ts:1',
    ],
    [
      'has a syntax error, and knows the base under another name',
      {
        'src/index.ts': "export { Base as Parent } from './base';",
        'src/odd.ts': "import { Parent } from './index';\nclass Odd extends Parent { a( }",
      },
      'src/odd.ts:2',
    ],
    [
      'is JavaScript',
      {
        'src/main.ts': "import './odd.js';",
        'src/odd.js': "import { Base } from './base';\nexport class Odd extends Base {}",
      },
      'src/odd.js',
    ],
    [
      'is only declared',
      {
        'src/odd.d.ts': "import { Base } from './base';\nexport declare class Odd extends Base {}",
      },
      'src/odd.d.ts',
    ],
  ]) {
    it(what, () => expectBaseKept(createWorkspace({ ...HIERARCHY, ...files }), place));
  }

  for (const [what, forbidden, place] of [
    ['may not be read', 'src/more/odd.ts', 'src/more/odd.ts:1'],
    ['lies in a folder that may not be read', 'src/more', 'src/more:1'],
    ['has a template that may not be read', 'src/more/odd.html', 'src/more/odd.html'],
  ]) {
    it(what, () => {
      const root = createWorkspace({
        ...HIERARCHY,
        'src/more/odd.ts': guardedSubclass('Odd', { from: '../base' }).replace(
          "template: ''",
          "templateUrl: './odd.html'",
        ),
        'src/more/odd.html': '{{ gone }}',
      });
      forbid(root, forbidden);
      return expectBaseKept(root, place);
    });
  }

  it('is too large to be read at all', async () => {
    const root = createWorkspace({ ...HIERARCHY, 'src/odd.ts': guardedSubclass('Odd') });
    const odd = path.join(root, 'src/odd.ts');
    fs.truncateSync(odd, 700e6);
    const read = spyOn(fs, 'readFileSync').and.callThrough();
    await expectBaseKept(root, 'src/odd.ts:1');
    expect(read.calls.allArgs().map(([file]) => file)).not.toContain(odd);
  });

  it('extends it in the second project only', () => {
    const config = (base) => ({
      ...TSCONFIG,
      compilerOptions: { ...TSCONFIG.compilerOptions, paths: { parent: [base] } },
    });
    const root = createWorkspace({
      ...HIERARCHY,
      'tsconfig.json': config('./src/other.ts'),
      'tsconfig.spec.json': config('./src/base.ts'),
      'src/other.ts': 'class Other { protected gone: any; }\nexport { Other as Base };',
      'src/odd.ts': guardedSubclass('Odd', { from: 'parent' }),
    });
    return expectBaseKept(root, 'src/odd.ts');
  });
});

it("names the template that cannot be read, as the one cause of others' skips", async () => {
  const root = createWorkspace({
    ...HIERARCHY,
    'src/page.ts': guardedSubclass('Page').replace(
      '@Component({',
      "@Component({ selector: 'a-page',",
    ),
    'src/shell.ts': `import { Component } from '@angular/core';
import { Page } from './page';
declare const skin: string;
@Component({ imports: [Page], templateUrl: \`./\${skin}.html\` }) export class Shell {}`,
  });
  const { output } = await generate(root, 'migrate-destroyref');
  expect(output).toMatch(/on src\/shell.ts:4 .*\n +this template cannot be read/);
});

describe('a base goes', () => {
  it('despite the JavaScript that a compiler left beside a source', async () => {
    const root = createWorkspace({ ...HIERARCHY, 'src/page.js': "require('./base');" });
    const { changed } = await generate(root, 'migrate-destroyref');
    expect(changed.sort()).toEqual(['src/base.ts', 'src/page.ts']);
  });

  const files = {
    ...HIERARCHY,
    'src/sums.ts': guardedSubclass('Sums', {
      members: `text = ${chain('+', "'a'", 20_000)};
        check(a: boolean) { return ${chain('&&', 'a', 600)}; }
        count(a: number) { return ${chain('+ 1 -', 'a', 600)}; }`,
    }),
    'src/bystander.ts': `export const data = ${DEEP};`,
    'src/bystander-types.d.ts': `export type Data = ${DEEP};`,
  };

  for (const [name, options] of [
    ['migrate-destroyref', {}],
    ['migrate-view-providers', { base: 'Base' }],
  ]) {
    it(`by ${name}, despite long operator chains and deep bystanders`, async () => {
      const root = createWorkspace(files);
      const { output, changed } = await generate(root, name, options);
      expect(changed.sort()).toEqual(['src/base.ts', 'src/page.ts', 'src/sums.ts']);
      expect(output).toContain('src/bystander.ts:1 is left as it is');
    });
  }
});
