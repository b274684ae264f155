const { filesOfCode } = require('../support/cases');
const { component, migrate, PROBE } = require('../support/destroyref');
const { ANGULAR_JSON, readFile, TSCONFIG } = require('../support/workspace');

const SPEC = 'src/case/probe.spec.ts';
const kept = (modifier) => `@Component({ template: '' })
export class Probe {
  feed = { news$: source$ };
  ${modifier} watch!: Subscription;
  ngOnInit() { this.watch = this.feed.news$.subscribe(log); }
  ngOnDestroy() { this.watch.unsubscribe(); }
}`;

describe('migrate-destroyref,', () => {
  describe('with a spec in a tsconfig of its own', () => {
    const withSpec = (body, code = component()) =>
      migrate({
        ...filesOfCode(code),
        'tsconfig.json': { ...TSCONFIG, exclude: ['**/*.spec.ts'] },
        'tsconfig.spec.json': TSCONFIG,
        [SPEC]: `import { TestBed } from '@angular/core/testing';
import { Probe } from './probe';
export function test() {
  const fixture = TestBed.createComponent(Probe);
  const component = fixture.componentInstance;
  ${body}
}
`,
      });

    it('destroys the fixture in place of a plain call of the hook', async () => {
      const { root, changed } = await withSpec('component.ngOnDestroy();');
      expect(changed).toEqual([SPEC, PROBE]);
      expect(readFile(root, SPEC)).toContain('  fixture.destroy();\n}');
    });

    it('finds the fixture behind an untyped alias', async () => {
      const { root } = await withSpec('const loose: any = component;\n  loose.ngOnDestroy();');
      expect(readFile(root, SPEC)).toContain('  fixture.destroy();\n}');
    });

    it('goes past a subclass that the spec gives to TestBed, but not one that it builds', async () => {
      const heir = 'class Double extends Probe { override ngOnDestroy() {} }';
      const withRequest = component().replace('source$', 'timer(1)');
      const given = await withSpec(`}\n${heir}\n{ TestBed.createComponent(Double);`, withRequest);
      expect(readFile(given.root, PROBE)).toContain('takeUntilDestroyed');
      expect(readFile(given.root, SPEC)).not.toContain('override');
      const built = await withSpec(`}\n${heir}\n{ new Double();`, withRequest);
      expect(built.changed).toEqual([]);
    });

    it('adds no pipe to a stream that the spec replaces with a bare object', async () => {
      const mock = (name) => `(component as any).feed = { ${name}: { subscribe() {} } };`;
      const textAfter = async (body) =>
        readFile((await withSpec(body, kept('private'))).root, PROBE);
      expect(await textAfter(mock('news$'))).toMatch(/onDestroy[^]*this\.feed\.news\$\.subscribe/);
      expect(await textAfter(mock('other$'))).toContain('.pipe(takeUntilDestroyed');
    });

    for (const [body, reason] of [
      ['component.ngOnDestroy();\n  fixture.detectChanges();', 'hook-called-by-hand'],
      ["component['gone'].subscribe();", 'notifier-escapes'],
      ['(component as any).gone.next();', 'notifier-escapes'],
      ['new Probe().start();', 'built-with-new'],
    ]) {
      it(`skips the class for ${body}`, async () => {
        const { report, changed } = await withSpec(body);
        expect([changed, report.classes[0].reason]).toEqual([[], reason]);
      });
    }
  });

  describe("with a class in a library's public API", () => {
    const inLibrary = (code) =>
      migrate({
        ...filesOfCode(code),
        'angular.json': {
          ...ANGULAR_JSON,
          projects: { app: { ...ANGULAR_JSON.projects.app, projectType: 'library' } },
        },
        'src/public-api.ts': "export * from './case/probe';\n",
      });

    it('goes on filling a public field, and moves only its release', async () => {
      const text = readFile((await inLibrary(kept('public'))).root, PROBE);
      expect(text).toContain('this.watch = this.feed.news$.subscribe(log)');
      expect(text).toContain('onDestroy(() => this.watch?.unsubscribe())');
    });

    it('says that an exported class loses its hook', async () => {
      const { report } = await inLibrary(kept('private'));
      expect(report.classes[0].notes.join()).toContain('loses `ngOnDestroy`');
    });

    it('removes a private field', async () => {
      expect(readFile((await inLibrary(kept('private'))).root, PROBE)).not.toContain('watch');
    });

    it('leaves the field and the hook of a class that others may extend', async () => {
      const { changed, report } = await inLibrary(
        kept('private').replace('export', 'export abstract'),
      );
      expect([changed, report.classes[0].reason]).toEqual([[], 'public-api']);
    });

    it('says why a public notifier stays', async () => {
      const { report } = await inLibrary(component().replace('private ', ''));
      expect(report.classes[0].notes).toEqual([jasmine.stringContaining("library's public API")]);
    });
  });

  it('goes on filling a field whose hook is outside the path', async () => {
    const { root } = await migrate(
      filesOfCode(`import { Base } from './shared/base';
@Component({ template: '' })
export class Other extends Base implements OnDestroy { override ngOnDestroy() { super.ngOnDestroy(); } }
--- shared/base.ts
@Directive()
export abstract class Base {
  private watch!: Subscription;
  ngOnInit() { this.watch = source$.subscribe(log); }
  ngOnDestroy() { this.watch.unsubscribe(); }
}`),
      { path: 'src/case/shared' },
    );
    expect(readFile(root, 'src/case/shared/base.ts')).toContain('this.watch = source$.subscribe');
  });
});
