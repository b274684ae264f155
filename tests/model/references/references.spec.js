const { escapesOf } = require('../../../dist/src/model/references/escapes');
const { isEscapingView } = require('../../../dist/src/model/references/escaping-views');
const { referencesToMember } = require('../../../dist/src/model/references/member-references');
const { templateFactsOf } = require('../../../dist/src/model/templates/template-facts');
const { codebaseOf } = require('../../support/codebase');

const CORE = `import { Component, Directive, HostListener, Input, TemplateRef, ViewChild, inject } from '@angular/core';`;

const REFERENCES = {
  tested: ['code read'],
  aliased: ['code write'],
  taken: ['code escape'],
  typed: ['type'],
  shown: ['template read', 'host read'],
  listed: ['metadata input'],
  onClick: ['metadata host-listener'],
  keyedSave: ['unknown computed-key'],
  direct: ['code call certain'],
  byRef: ['template call certain'],
  byName: ['code escape certain'],
  throughAny: ['code call guess'],
  inherited: ['code call', 'code call'],
  unused: [],
};

describe('the reference index', () => {
  let codebase, classes;

  beforeAll(() => {
    ({ codebase, classes } = codebaseOf({
      'src/card.ts': `${CORE}
        @Component({
          selector: 'app-card', inputs: ['listed: other'], host: { '[title]': 'shown.length' },
          template: '{{ shown }} <b title="unused">unused</b>',
        })
        export class Card {
          tested = 0; aliased = 0; taken = 0; typed = 0; shown = ''; listed = 0;
          copy: typeof this.typed = 0;
          @HostListener('click') onClick() {}
          keyedSave() {} direct() {} byRef() {} byName() {} throughAny() {} inherited() {} unused() {}
          run(action: string) {
            const self = this;
            const { taken } = self;
            if (this.tested) self.aliased = taken;
            self[\`keyed\${action}\`]();
            this.inherited();
          }
        }
        export class WideCard extends Card { inherited() { super.inherited(); } }
        @Component({ selector: 'app-quiet', template: '' }) export class Quiet { throughAny() {} }`,
      'src/far.ts': `export function poke(thing: any) { thing.throughAny(); }`,
      'src/page.ts': `${CORE} import { Card, Quiet } from './card'; import { poke } from './far';
        @Component({ imports: [Quiet], template: '<app-card #card (click)="card.byRef()" /><app-quiet />' })
        export class Page { show(card: Card) { card.direct(); later(card, 'byName'); } }`,
      'src/views.ts': `${CORE}
        @Directive({ selector: '[keeps]' }) export class Keeps { @Input() keeps: unknown; }
        @Directive({ selector: '[lends]' })
        export class Lends { @Input() set lends(value: unknown) { open(value); } }
        @Component({
          template: \`<i [keeps]="a" [lends]="b" (click)='open(c)' *ngIf="ok; else a"></i>
            <ng-template #a /><ng-template #b /><ng-template #c /><ng-template #d /><ng-template #e />\`,
        })
        export class Views {
          @ViewChild('d') given!: TemplateRef<unknown>;
          @ViewChild('e') tested!: TemplateRef<unknown>;
          show() { if (this.tested) open({ content: this.given }); }
        }`,
    }));
  });

  const describeReference = ({ in: place, access, role, why, outside }) =>
    [place, access ?? role ?? why, outside && (outside.isCertain ? 'certain' : 'guess')]
      .filter(Boolean)
      .join(' ');
  const referencesTo = (info, name) =>
    referencesToMember(codebase, info.members.get(name)).map(describeReference);

  for (const [name, expected] of Object.entries(REFERENCES))
    it(`lists the uses of ${name}`, () =>
      expect(referencesTo(classes.Card, name)).toEqual(expected));

  it('lets no untyped object be of a class whose instances do not escape', () => {
    expect(escapesOf(codebase, classes.Quiet)).toEqual([]);
    expect(referencesTo(classes.Quiet, 'throughAny')).toEqual([]);
  });

  it('tells which templates other code may show', () => {
    const escaping = templateFactsOf(codebase, classes.Views).views.filter((view) =>
      isEscapingView(codebase, classes.Views, view),
    );
    expect(escaping.map(({ anchor }) => anchor.references[0].name)).toEqual(['b', 'c', 'd']);
  });
});
