const { callersOf } = require('../../../dist/src/model/calls/call-graph');
const {
  directEntryPointsOf,
  entryPointsOf,
} = require('../../../dist/src/model/calls/entry-points');
const { canRun, isDead, isLive } = require('../../../dist/src/model/calls/reachability');
const { runsOnce } = require('../../../dist/src/model/calls/runs-once');
const { codebaseOf } = require('../../support/codebase');

const EDGES = {
  direct: ['now'],
  timed: ['entry later', 'later'],
  heard: ['entry listener', 'listener'],
  streamed: ['entry stream', 'stream'],
  looped: ['now'],
  handedOn: ['entry unknown uncertain', 'unknown'],
  clicked: ['entry user'],
  ngOnInit: ['entry view'],
  unused: ['entry unseen uncertain'],
};

describe('the call graph', () => {
  let codebase, classes;
  const codeOf = (owner, name) => classes[owner].members.get(name).code;
  const placeIn = (owner, name) => codeOf(owner, name).body;
  const chainOf = (name) => codebase.graph.chainOf(classes[name]);
  const kinds = (entryPoints) => entryPoints.map(({ kind }) => kind).sort();

  beforeAll(() => {
    ({ codebase, classes } = codebaseOf({
      'src/page.ts': `
        import { Component, inject, Injectable } from '@angular/core';
        import { interval } from 'rxjs';
        import { register } from 'some-package';
        @Injectable({ providedIn: 'root' })
        export class Store { put(item: number) {} }
        @Component({ template: '<b (click)="clicked()"></b>' })
        export class Page {
          private store = inject(Store);
          ngOnInit() {
            this.direct();
            setTimeout(this.timed);
            window.addEventListener('resize', this.heard);
            interval(5).subscribe(this.streamed);
            [1].forEach(this.looped);
            register(this.handedOn);
          }
          private direct() { this.store.put(7); }
          timed() {} heard() {} streamed() {} private looped() {} handedOn() {} clicked() {} unused() {}
        }
        export class Base {
          ngOnInit() { this.start(); }
          protected start() {}
          private forgotten() {}
        }
        export class Keeps extends Base { ngOnInit() { super.ngOnInit(); } }
        export class Skips extends Base { ngOnInit() {} }`,
    }));
  });

  for (const [name, expected] of Object.entries(EDGES)) {
    it(`has the edges into ${name}`, () => {
      const edges = callersOf(codebase, codeOf('Page', name)).map(
        ({ entryPoint, when, isCertain }) =>
          `${entryPoint ? `entry ${entryPoint.kind}` : when}${isCertain ? '' : ' uncertain'}`,
      );
      expect(edges).toEqual(expected);
    });
  }

  it('keeps the receiver and the arguments of a call', () => {
    const code = codeOf('Store', 'put');
    const [{ frame }] = callersOf(codebase, code);
    expect(frame.receiver.node.getText()).toBe('this.store');
    expect(frame.arguments.get(code.parameters[0]).node.getText()).toBe('7');
  });

  it('tells the entry points on the stack from those that only register a callback', () => {
    const places = [placeIn('Page', 'timed')];
    expect(kinds(entryPointsOf(codebase, places))).toEqual(['later', 'view']);
    expect(kinds(directEntryPointsOf(codebase, places))).toEqual(['later']);
  });

  it('takes a hook that an override skips to be possible, and not certain', () => {
    const place = placeIn('Base', 'start');
    expect(isLive(codebase, chainOf('Keeps'), place)).toBeTrue();
    expect(isLive(codebase, chainOf('Skips'), place)).toBeFalse();
    expect(canRun(codebase, classes.Skips, place)).toBeTrue();
  });

  it('finds dead code, and code that runs once', () => {
    const { Base } = classes;
    expect(isDead(codebase, Base, Base.members.get('forgotten'))).toBeTrue();
    expect(isDead(codebase, Base, Base.members.get('start'))).toBeFalse();
    expect(runsOnce(codebase, placeIn('Page', 'direct'))).toBeTrue();
    expect(runsOnce(codebase, placeIn('Page', 'looped'))).toBeFalse();
  });
});
