const {
  directivesBehind,
  directivesOn,
  elementsMatching,
  membersBoundBy,
  pipesNamed,
} = require('../../../dist/src/model/templates/matching');
const { readTemplate } = require('../../../dist/src/model/templates/read-template');
const {
  templateFactsOf,
  templateUsesOf,
  viewsAround,
} = require('../../../dist/src/model/templates/template-facts');
const { codebaseOf } = require('../../support/codebase');

const describeUse = ({ name = '?', access, binding, isBound, pipe, isInArrow }) =>
  [name, access, binding.kind, isBound && 'bound', pipe, isInArrow && 'arrow']
    .filter(Boolean)
    .join(' ');

const USES = {
  '<b (click)="save(item)"></b>': ['save call listener', 'item escape listener'],
  "<b (click)='this.n += 1'></b>": ['n write listener'],
  '<b on-click="$any(this).n = $event"></b>': ['n write listener'],
  '<b (click)="ask((n) => save(n))"></b>': ['ask call listener', 'save call listener arrow'],
  '<b [(value)]="n"></b>': ['n escape input bound', 'n write listener'],
  '<b [a]="ok ? pick.bind(this) : null"></b>': ['ok read input', 'pick escape input bound'],
  '<b [a]="{ width }" title="save()">save() <!-- {{ save() }} --></b>': ['width escape input'],
  '{{ items$ | async }} {{ cart.total + 1 }}': ['items$ escape text async', 'cart read text'],
  "{{ this['n'] }} {{ this[key] }}": ['n read text', '? read text', 'key read text'],
  '<b [owner]="this"></b>': ['this escape input'],
  '{{ box.value }} <input #box> @let n = size; {{ n }} {{ this.n }}': [
    'size escape block',
    'n read text',
  ],
  '<p *ngFor="let row of rows">{{ row }}</p> {{ row }}': [
    'rows escape input bound',
    'row read text',
  ],
  '<p *ngIf="open" (click)="close()"></p>': ['open read input', 'close call listener'],
  '@for (row of rows; track id(row)) { {{ $index }} } @empty { {{ row }} }': [
    'rows escape block',
    'row read text',
    'id call block',
  ],
  '@defer (when ready; prefetch when soon) { {{ a }} } @loading { {{ b }} }': [
    'ready read block',
    'soon read block',
    'a read text',
    'b read text',
  ],
  '<i i18n>{n, plural, =1 {{{ one }}} other {many}}</i>': ['n read text', 'one read text'],
  '<p ngNonBindable>{{ n }}</p>': [],
  'Write to me@example.com :-} or @if you like {{ n }}': ['n read text'],
};

describe('the facts of a template', () => {
  for (const [template, expected] of Object.entries(USES)) {
    it(`list the members in ${template}`, () => {
      const { uses, problem } = readTemplate(template);
      expect(problem).toBeUndefined();
      expect(uses.filter(({ receiver }) => receiver === 'this').map(describeUse)).toEqual(
        jasmine.arrayWithExactContents(expected),
      );
    });
  }

  it('give each element its views, and their conditions', () => {
    const { elements } = readTemplate(`
      <a-a><a-b /></a-a>
      @if (one) { <a-c *ngFor="let x of list" /> } @else if (two) {} @else { <a-d /> }
      @switch (tab) { @case (first) { <a-e /> } }
      <ng-template #later><a-f /></ng-template>
      @defer { <a-g /> }`);
    const describeView = ({ kind, conditions }) =>
      [kind, ...conditions.flatMap(({ uses }) => uses.map(({ name }) => name))].join(' ');
    expect(
      elements
        .filter(({ name }) => name !== 'ng-template')
        .map(({ name, view }) => `${name}: ${viewsAround(view).map(describeView).join(', ')}`),
    ).toEqual([
      'a-b: root',
      'a-a: root',
      'a-c: for list, if one, root',
      'a-d: if one two, root',
      'a-e: switch tab first, root',
      'a-f: template, root',
      'a-g: defer, root',
    ]);
  });

  it('are unknown where it cannot be parsed', () => {
    for (const template of ['<p></b>', '{{ a + }}', '@if (a) { <p>'])
      expect(readTemplate(template).problem).withContext(template).toBeDefined();
  });
});

describe('the templates of a workspace', () => {
  let codebase, classes;
  const names = (list) => list.map(({ name }) => name);

  beforeAll(() => {
    const core = `import { Component, Directive, HostListener, Input, Pipe, input, model } from '@angular/core';`;
    ({ codebase, classes } = codebaseOf({
      'src/names.ts': `export const TAG = 'app-' + 'card'; export const PART = '<app-card />{{ n }}';`,
      'src/parts.ts': `${core} import { TAG } from './names';
        @Directive({ inputs: ['inner: outer'] }) export class Base { inner = 0; }
        @Component({ selector: TAG, template: '' })
        export class Card extends Base { @Input('heading') title = ''; value = model(0); }
        @Directive({ selector: 'app-card[tip]:not(.plain)', exportAs: 'tip' })
        export class Tip { tip = input(''); }
        @Directive({ selector: '[listOf]' }) export class List {}
        @Pipe({ name: 'short' }) export class Short {}`,
      'src/page.html': `<app-card #a #b="tip" [heading]="x" [outer]="x" [tip]="x" [(value)]="x" />
        <app-card tip class="plain" *list="let row of rows" />`,
      'src/page.ts': `${core} import { PART } from './names';
        @Component({ templateUrl: './page.html', host: { '(window:resize)': 'x = "a"', role: 'x' } })
        export class Page { @HostListener('click', ['x']) onClick() {} }
        @Component({ template: \`<p>\${PART}</p>\` }) export class Joined {}
        @Component({ template: render() }) export class Computed {}`,
    }));
  });

  it('tell which classes are on an element, and what is bound to them', () => {
    const [card, plain, list] = templateFactsOf(codebase, classes.Page).elements;
    expect([card, plain, list].map((each) => names(directivesOn(codebase, each)))).toEqual([
      ['Card', 'Tip'],
      ['Card'],
      ['List'],
    ]);
    expect(
      card.bindings.flatMap((binding) => membersBoundBy(codebase, binding)).map(({ name }) => name),
    ).toEqual(['title', 'inner', 'tip', 'value', 'value']);
    expect(card.references.map((each) => names(directivesBehind(codebase, each)))).toEqual([
      ['Card'],
      ['Tip'],
    ]);
    expect(names(pipesNamed(codebase, 'short'))).toEqual(['Short']);
  });

  it('tell where a class may be rendered', () => {
    const places = (info) =>
      elementsMatching(codebase, info).map(({ host, element }) => `${host.name} ${element?.name}`);
    expect(places(classes.Card)).toEqual([
      'Page app-card',
      'Page app-card',
      'Joined app-card',
      'Computed undefined',
    ]);
    expect(places(classes.List).sort()).toEqual(['Computed undefined', 'Page ng-template']);
  });

  it('list the uses of a member, with those of the host and the unknown ones', () => {
    const onHost = templateUsesOf(codebase, classes.Page, 'x').filter(
      ({ source }) => source.in === 'host',
    );
    expect(onHost.map(({ use }) => `${use.binding.name} ${use.access}`)).toEqual([
      'resize write',
      'click read',
    ]);
    expect(templateUsesOf(codebase, classes.Joined, 'n')[0].use.access).toBe('read');
    expect(templateUsesOf(codebase, classes.Computed, 'any').map(({ use }) => use)).toEqual([
      undefined,
    ]);
  });
});
