const { outlives } = require('../../../dist/src/model/lifetimes/outlives');
const index = require('../../../dist/src/model/providers/provider-index');
const { codebaseOf } = require('../../support/codebase');

const IMPORTS = `import { Component, createEnvironmentInjector as scope, Directive, forwardRef, inject,
  Injectable, InjectionToken, Injector, NgModule, Service } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { open, provideStore } from 'some-package';
`;
const services = (names) =>
  names
    .split(' ')
    .map((name) => `@Injectable() export class ${name} {}`)
    .join('\n');

function indexOf(text, files) {
  const { codebase, classes } = codebaseOf({ 'src/app.ts': IMPORTS + text, ...files });
  return {
    codebase,
    classes,
    injectors: (name) =>
      index
        .injectorsCreating(codebase, classes[name])
        .map(({ kind, host }) => (host ? `${kind} ${host.name}` : kind))
        .sort()
        .join(),
    lasts: (name) => index.isApplicationWide(codebase, classes[name]),
    outlives: (first, second, link) => outlives(codebase, classes[first], classes[second], link).is,
  };
}

describe('The provider index', () => {
  let app;
  beforeAll(() => {
    app = indexOf(
      `import { shared as common } from './lists';
      ${services('Own Hidden InModule ForRoot Routed Manual Created Configured Made Value Given Lost Chosen')}
      export abstract class Api {}
      @Injectable({ providedIn: 'root' }) export class Root {}
      @Injectable({ providedIn: 'platform' }) export class Platform {}
      @Injectable({ providedIn: 'any' }) export class Any {}
      @Injectable({ providedIn: null }) export class Nowhere {}
      @Injectable({ providedIn: forwardRef(() => Feature) }) export class OfModule {}
      @Service() export class Automatic {}
      @Service({ autoProvided: false }) export class Listed {}
      export const TOKEN = new InjectionToken('token', { factory: () => inject(Root) });
      @Directive({ providers: [Listed] }) export class Behaviour {}
      @Component({
        hostDirectives: [{ directive: Behaviour }],
        providers: [Own, ...common([Given]), provideStore(Chosen), { provide: Api, useExisting: TOKEN }],
        viewProviders: [{ provide: 'a', useClass: Hidden }, { provide: 'b', useFactory: () => new Made() }],
      }) export class Page {}
      @NgModule({ providers: [InModule].concat([{ provide: 'c', useValue: new Value() }]) })
      export class Feature { static forRoot() { return { ngModule: Feature, providers: [ForRoot] }; } }
      export const routes = [{ path: '', providers: [Routed], canActivate: [Root] }];
      const config = { providers: [Configured] };
      bootstrapApplication(Page, config);
      scope([Manual], null);
      Injector.create({ providers: [Created] });
      open(Lost);`,
      {
        'src/lists.ts': `import { Injectable } from '@angular/core';
          @Injectable() export class Shared {}
          export function shared(more) { return more ? [Shared, more] : []; }`,
      },
    );
  });

  const INJECTORS = {
    Own: 'element Page',
    Shared: 'element Page',
    Given: 'element Page',
    Chosen: 'element Page',
    Listed: 'element Behaviour',
    Hidden: 'view Page',
    Made: 'view Page',
    InModule: 'module',
    Value: 'module',
    ForRoot: 'module',
    OfModule: 'module',
    Routed: 'route',
    Manual: 'manual',
    Created: 'manual',
    Configured: 'root',
    Root: 'root',
    Platform: 'root',
    Automatic: 'root',
    Any: 'unknown',
    Lost: 'unknown',
    Nowhere: '',
  };
  for (const [name, expected] of Object.entries(INJECTORS))
    it(`finds the injector of ${name}`, () => expect(app.injectors(name)).toBe(expected));

  it('follows aliases, and host directives', () => {
    const { codebase, classes } = app;
    expect(index.classesProvidedFor(codebase, classes.Api.node)).toContain(classes.Root);
    expect(index.hostsOf(codebase, classes.Listed).map(({ info }) => info.name)).toEqual([
      'Behaviour',
      'Page',
    ]);
  });

  it('takes an entry that it cannot follow for any provider that code can reach', () => {
    const open = indexOf(`${services('Picked Filtered Pushed Private')}
      const registry = { a: [Picked] };
      const list = [];
      list.push(Pushed);
      @Component({ providers: [registry[window.name], [Filtered].filter(Boolean), list] }) export class Page {}
      @Component({ providers: [Private] }) export class Other {}`);
    for (const name of ['Picked', 'Filtered', 'Pushed'])
      expect(open.injectors(name)).toBe('element Page,unknown');
    expect(open.injectors('Private')).toBe('element Other');
  });

  it("lets a route's providers last, unless the router cleans them up", () => {
    expect(['Routed', 'InModule', 'Manual', 'Own'].filter(app.lasts)).toEqual([
      'Routed',
      'InModule',
    ]);
    const cleaned = indexOf(`import * as router from '@angular/router';
      ${services('Routed')}
      router.provideRouter([{ path: '', providers: [Routed] }], router.withAutoCleanupInjectors());`);
    expect(cleaned.lasts('Routed')).toBeFalse();
  });
});

describe('outlives', () => {
  let app;
  beforeAll(() => {
    app = indexOf(`${services('Draft Scoped')}
      @Injectable({ providedIn: 'root' }) export class Session {}
      @Component({ selector: 'a-row', template: '' }) export class Row {}
      @Component({ selector: 'a-title', template: '' }) export class Title {}
      @Component({ selector: 'a-button', template: '' }) export class Button {}
      @Component({ template: '<a-button />' }) export class Dialog {}
      @Component({ providers: [Draft], template: '<a-title /> @if (isOpen) { <a-row /> }' })
      export class Page { isOpen = false; edit() { this.isOpen = !this.isOpen; open(Dialog); } }
      @Component({ providers: [{ provide: Session, useFactory: () => inject(Session, { skipSelf: true }) }] })
      export class Borrower {}
      scope([Scoped], null);`);
  });

  for (const [first, second, link, expected] of [
    ['Session', 'Page', 'serves', 'yes'],
    ['Session', 'Borrower', 'serves', 'unknown'],
    ['Draft', 'Page', 'serves', 'no'],
    ['Draft', 'Row', 'serves', 'yes'],
    ['Draft', 'Title', 'serves', 'unknown'],
    ['Title', 'Page', 'serves', 'no'],
    ['Scoped', 'Page', 'serves', 'unknown'],
    ['Dialog', 'Session', 'injects', 'no'],
    ['Row', 'Draft', 'injects', 'no'],
    ['Dialog', 'Draft', 'injects', 'unknown'],
    ['Button', 'Draft', 'injects', 'unknown'],
    ['Page', 'Scoped', 'injects', 'unknown'],
  ])
    it(`says ${expected} where ${first} ${link} ${second}`, () =>
      expect(app.outlives(first, second, link)).toBe(expected));
});
