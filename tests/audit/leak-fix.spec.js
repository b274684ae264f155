const ts = require('typescript');
const { auditAt } = require('../support/audit');
const { filesOf, parseCases } = require('../support/cases');
const { createWorkspace, readFile, TSCONFIG } = require('../support/workspace');

const component = (body) => `@Component({ template: '' })\nexport class Page {\n${body}\n}`;
const FIELD = '  private readonly destroyRef = inject(DestroyRef);\n\n';

const FIXED = {
  'in-a-constructor': [
    '  constructor() {\n    source$.subscribe(log);\n  }',
    '  constructor() {\n    source$.pipe(takeUntilDestroyed()).subscribe(log);\n  }',
  ],
  'two-in-a-hook': [
    '  ngOnInit() {\n    source$\n      .subscribe(log);\n    interval(5).pipe(map(String)).subscribe(log);\n  }',
    `${FIELD}  ngOnInit() {\n    source$\n      .pipe(takeUntilDestroyed(this.destroyRef))\n      .subscribe(log);\n    interval(5).pipe(map(String), takeUntilDestroyed(this.destroyRef)).subscribe(log);\n  }`,
  ],
  'with-its-own-reference': [
    '  private ref = inject(DestroyRef);\n  ngOnInit() {\n    source$.subscribe(log);\n  }',
    '  private ref = inject(DestroyRef);\n  ngOnInit() {\n    source$.pipe(takeUntilDestroyed(this.ref)).subscribe(log);\n  }',
  ],
  intervals: [
    '  id?: number;\n  ngOnInit() {\n    setInterval(log, 5);\n    setInterval(log, 9);\n    this.id = window.setInterval(log, 5);\n  }',
    `${FIELD.trimEnd()}\n  id?: number;\n  ngOnInit() {\n    const timer = setInterval(log, 5);\n    this.destroyRef.onDestroy(() => clearInterval(timer));\n    const timer2 = setInterval(log, 9);\n    this.destroyRef.onDestroy(() => clearInterval(timer2));\n    this.id = window.setInterval(log, 5);\n    this.destroyRef.onDestroy(() => window.clearInterval(this.id));\n  }`,
  ],
  listeners: [
    "  ngOnInit() {\n    window.addEventListener('blur', this.on.bind(this));\n    document.addEventListener('keyup', this.on, { capture: true });\n  }\n  on() {}",
    `${FIELD}  ngOnInit() {\n    const listener = this.on.bind(this);\n    window.addEventListener('blur', listener);\n    this.destroyRef.onDestroy(() => window.removeEventListener('blur', listener));\n    document.addEventListener('keyup', this.on, { capture: true });\n    this.destroyRef.onDestroy(() => document.removeEventListener('keyup', this.on, true));\n  }\n  on() {}`,
  ],
  renderer: [
    "  constructor(renderer: Renderer2) {\n    renderer.listen('window', 'blur', () => log());\n  }",
    `${FIELD}  constructor(renderer: Renderer2) {\n    this.destroyRef.onDestroy(renderer.listen('window', 'blur', () => log()));\n  }`,
  ],
};

const LEFT = {
  'a-complete-handler': '  ngOnInit() { source$.subscribe({ next: log, complete: log }); }',
  'a-finalizer': '  ngOnInit() { source$.pipe(finalize(log)).subscribe(log); }',
  'a-pending-value': '  ngOnInit() { source$.pipe(debounceTime(5)).subscribe(log); }',
  'a-write-in-flight':
    "  http = inject(HttpClient);\n  ngOnInit() { source$.pipe(switchMap(() => this.http.post('/', 1))).subscribe(); }",
  'a-start-that-may-follow-destruction':
    '  ngOnInit() { setTimeout(() => source$.subscribe(log)); }',
  'a-class-that-is-built-by-hand':
    '  static make() { return new Page(); }\n  ngOnInit() { source$.subscribe(log); }',
};

describe('the fix of a leak', () => {
  let root, before, after;
  const codeOf = (name) =>
    readFile(root, `src/${name}/probe.ts`)
      .replace(/^import .*\n/gm, '')
      .trim();

  beforeAll(async () => {
    const imports =
      "import { HttpClient } from '@angular/common/http';\nimport { Renderer2 } from '@angular/core';";
    const cases = [
      ...Object.entries(FIXED).map(([name, [body]]) => [name, body]),
      ...Object.entries(LEFT),
    ];
    root = createWorkspace(
      filesOf(
        cases.flatMap(([name, body]) => parseCases(`### ${name}\n${imports}\n${component(body)}`)),
      ),
    );
    before = await auditAt(root);
    after = await auditAt(root, { fix: true });
  });

  for (const [name, [, fixed]] of Object.entries(FIXED))
    it(`is written ${name}`, () => expect(codeOf(name)).toBe(component(fixed)));

  for (const [name, body] of Object.entries(LEFT))
    it(`is not written for ${name}`, () => expect(codeOf(name)).toBe(component(body)));

  it('leaves just the findings that have none', () => {
    expect(after.summary.fixed).toBe(before.findings.filter(({ fixable }) => fixable).length);
    expect(after.findings.map(({ file }) => file.split('/')[1])).toEqual(Object.keys(LEFT).sort());
  });

  it('gives code that compiles', () => {
    const paths = Object.keys(FIXED).map((name) => `${root}/src/${name}/probe.ts`);
    const program = ts.createProgram(
      paths,
      ts.convertCompilerOptionsFromJson(TSCONFIG.compilerOptions, root).options,
    );
    const errors = paths.flatMap((path) =>
      program.getSemanticDiagnostics(program.getSourceFile(path)),
    );
    expect(errors.map(({ messageText }) => messageText)).toEqual([]);
  });
});
