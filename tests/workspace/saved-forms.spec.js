const { auditAt } = require('../support/audit');
const { SAVED_FORMS } = require('../support/saved-forms');
const { generate } = require('../support/schematics');
const { createWorkspace, readFiles } = require('../support/workspace');

const FOLDER = 'src/café menu';
const NOTE = 'Café, 5 € 🛟 救';
const FILES = {
  [`${FOLDER}/base.ts`]: `// ${NOTE}

import { Directive } from '@angular/core';
import { Subject } from 'rxjs';

@Directive()
export abstract class Base {
  protected gone = new Subject<void>();
  price = 5;

  ngOnDestroy(): void {
    this.gone.next();
  }
}
`,
  [`${FOLDER}/page.ts`]: `// ${NOTE}

import { Component } from '@angular/core';
import { interval, takeUntil } from 'rxjs';
import { Base } from './base';

@Component({
  templateUrl: './page.html',
})
export class Page extends Base {
  ngOnInit(): void {
    interval(1000).pipe(takeUntil(this.gone)).subscribe();
  }

  override ngOnDestroy(): void {
    alert('${NOTE}');
  }
}
`,
  [`${FOLDER}/page.html`]: `<!-- ${NOTE} -->\n<p>\n  ${NOTE} {{ price }}\n</p>\n`,
  [`${FOLDER}/untouched.ts`]: `// ${NOTE}\nexport const untouched = 'é';\n`,
};

const ACTIONS = {
  'the fix': (root) => auditAt(root, { fix: true }),
  'migrate-destroyref': (root) => generate(root, 'migrate-destroyref'),
  'migrate-view-providers': (root) => generate(root, 'migrate-view-providers', { base: 'Base' }),
};

describe('files as people save them:', () => {
  const saved = (files, save) =>
    Object.fromEntries(Object.entries(files).map(([name, text]) => [name, save(text)]));
  const sources = (root, encoding) => readFiles(root, encoding, 'src');
  const placesIn = async (root) =>
    (await auditAt(root)).findings.map(({ file, line, rule, severity }) => [
      file,
      line,
      rule,
      severity,
    ]);
  const clean = {};

  beforeAll(async () => {
    for (const [name, action] of Object.entries(ACTIONS)) {
      const root = createWorkspace(FILES);
      await action(root);
      clean[name] = sources(root, 'utf8');
    }
  });

  for (const [form, save] of Object.entries(SAVED_FORMS)) {
    it(`${form} gives the same findings`, async () => {
      expect(await placesIn(createWorkspace(saved(FILES, save)))).toEqual([
        [`${FOLDER}/page.ts`, 15, 'missing-super-call', 'error'],
      ]);
    });

    for (const [name, action] of Object.entries(ACTIONS)) {
      it(`${form} is kept by ${name}`, async () => {
        const root = createWorkspace(saved(FILES, save));
        await action(root);
        expect(clean[name]).not.toEqual(FILES);
        expect(sources(root, 'latin1')).toEqual(
          saved(clean[name], (text) => save(text).toString('latin1')),
        );
      });
    }
  }
});
