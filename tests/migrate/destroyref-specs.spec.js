const { filesOf, parseCases } = require('../support/cases');
const { migrate } = require('../support/destroyref');
const { readFiles } = require('../support/workspace');

const base = (more = '') => `--- base.ts
@Component({ template: '' })
export class Base {
  ${more}
  private readonly ended = new Subject<void>();
  protected readonly gone = this.ended.asObservable();
  ngOnDestroy() { this.ended.next(); }
}`;
const page = (more = '') => `import { Base } from './base';
@Component({ template: '' })
export class Probe extends Base {
  ngOnInit() { source$.pipe(takeUntil(this.gone)).subscribe(log); }
  ${more}
}`;
const spec = (tests, above = '') => `--- base.spec.ts
import { TestBed } from '@angular/core/testing';
import { Base } from './base';
${above}
describe('Base', () => {
  let component: Base;
  beforeEach(() => { component = TestBed.createComponent(Base).componentInstance; });
  ${tests}
});`;
const CREATES = `it('is created', () => { expect(component).toBeTruthy(); });`;
const emits = (more = '') => `it('emits', () => {
    const heard: unknown[] = [];
    component['gone'].subscribe((value) => heard.push(value));
    component.ngOnDestroy();
    expect(heard.length).toBe(1); ${more}
  });`;
const piped = (template, more = '') => `${more}
@Component({ template: '${template}' })
export class Probe {
  private gone = new Subject<void>();
  count$ = source$.pipe(takeUntil(this.gone));
  ngOnDestroy() { this.gone.next(); }
}`;

const inEffect = (last) => `import { createEffect } from '@ngrx/effects';
import { defaultIfEmpty } from 'rxjs';
@Injectable({ providedIn: 'root' })
export class Api {
  private gone = new Subject<void>();
  load() { return timer(1).pipe(takeUntil(this.gone)); }
  ngOnDestroy() { this.gone.next(); console.log('gone'); }
}
@Injectable()
export class Effects {
  private api = inject(Api);
  load$ = createEffect(() => source$.pipe(switchMap(() => this.api.load().pipe(${last}))));
}`;

const CASES = `### whole-spec
${page()}
${base()}
${spec(CREATES + emits(), `class Open extends Base { isGone = this.gone.pipe(map(() => true)); }`)}

### one-test
${page()}
${base(`title = '';`)}
${spec(`${CREATES}\n  describe('teardown', () => {\n  ${emits()}\n  });`)}

### test-with-its-own-object
${page()}
${base(`title = '';`)}
${spec(`${CREATES}
  it('completes', () => {
    const fixture = TestBed.createComponent(Base);
    const next = spyOn((fixture.componentInstance as any).ended, 'next');
    fixture.destroy();
    expect(next).toHaveBeenCalled();
  });`)}

### test-of-another-object
${page()}
${base(`title = '';`)}
${spec(emits('expect(chart.destroy).toHaveBeenCalled();'), 'declare const chart: { destroy(): void };')}

### test-of-more
${page()}
${base(`title = '';`)}
${spec(emits(`expect(component.title).toBe('');`))}

### teardown-that-stays
${page(`override ngOnDestroy() { of(1).pipe(takeUntil(this.gone)).subscribe(log); super.ngOnDestroy(); }`)}
${base()}
${spec(emits())}

### helper-with-a-spec
import { watch } from './watch';
@Component({ template: '' })
export class Probe {
  private gone = new Subject<void>();
  ngOnInit() { watch(this.gone); }
  ngOnDestroy() { this.gone.next(); }
}
--- watch.ts
export function watch(until: Subject<void>) { source$.pipe(takeUntil(until)).subscribe(log); }
--- watch.spec.ts
import { watch } from './watch';
it('watches', () => watch(new Subject() as never));

### push-pipe
${piped('{{ count$ | push }}')}

### let-directive
${piped('<p *rxLet="count$; let count">{{ count }}</p>')}

### effect
${inEffect('map((at) => ({ type: "loaded", at }))')}

### effect-that-acts-on-completion
${inEffect('defaultIfEmpty({ type: "cancelled" })')}

### other-pipe
${piped('{{ count$ | pushed }}')}
`;

describe('migrate-destroyref, with code that the cases cannot run,', () => {
  const before = filesOf(parseCases(CASES));
  let after;

  beforeAll(async () => {
    after = readFiles((await migrate(before)).root);
  });

  const expectUnchanged = (...paths) => {
    for (const path of paths) expect(after[`src/${path}`]).toBe(before[`src/${path}`]);
  };

  it('deletes the spec of a base that is nothing but teardown, with the base', () => {
    const left = Object.keys(after).filter((path) => path.startsWith('src/whole-spec/'));
    expect(left).toEqual(['src/whole-spec/probe.ts']);
  });

  it('removes only the tests of the teardown from the spec of a base that stays', () => {
    expect(after['src/one-test/probe.ts']).toContain('takeUntilDestroyed');
    expect(after['src/one-test/base.spec.ts']).toContain(CREATES);
    expect(after['src/one-test/base.spec.ts']).not.toMatch(/emits|teardown/);
    expect(after['src/test-with-its-own-object/base.spec.ts']).not.toContain('completes');
  });

  it('keeps a test that checks more than the teardown, and what it uses', () => {
    expectUnchanged('test-of-more/base.spec.ts', 'test-of-more/base.ts');
    expectUnchanged('test-of-another-object/base.spec.ts', 'test-of-another-object/base.ts');
  });

  it('keeps the spec of teardown that a subclass still needs', () => {
    expect(after['src/teardown-that-stays/probe.ts']).toContain('takeUntilDestroyed');
    expectUnchanged('teardown-that-stays/base.spec.ts', 'teardown-that-stays/base.ts');
  });

  it('keeps the parameters of a helper that a spec calls', () => {
    expectUnchanged('helper-with-a-spec/watch.ts', 'helper-with-a-spec/probe.ts');
  });

  it('knows that an NgRx effect does nothing when its stream completes', () => {
    expect(after['src/effect/probe.ts']).toContain('takeUntilDestroyed');
    expectUnchanged('effect-that-acts-on-completion/probe.ts');
  });

  it("knows that RxAngular's pipe and directives subscribe as the async pipe does", () => {
    expect(after['src/push-pipe/probe.ts']).toContain('takeUntilDestroyed');
    expect(after['src/let-directive/probe.ts']).toContain('takeUntilDestroyed');
    expectUnchanged('other-pipe/probe.ts');
  });
});
