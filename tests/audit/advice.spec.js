const { auditAt } = require('../support/audit');
const { filesOf, parseCases } = require('../support/cases');
const { generate } = require('../support/schematics');
const { createWorkspace } = require('../support/workspace');

const guarded = (stream, observer = 'log') =>
  `${stream}.pipe(takeUntil(this.gone)).subscribe(${observer});`;
const POLL = guarded('interval(1)');
const BODIES = {
  plain: `ngOnInit() { ${POLL} }`,
  'in-a-constructor': `constructor() { ${guarded('source$')} }`,
  'with-a-complete-handler': `ngOnInit() { ${guarded('interval(1)', '{ complete: log }')} }`,
  'with-a-write': `http = inject(HttpClient); ngOnInit() { ${POLL} ${guarded("this.http.post('/', 1)")} }`,
  'built-by-hand': `static make() { return new Page(); } ngOnInit() { ${POLL} }`,
  'harmless-beside-a-poll-that-stays': `own = new Subject<void>();
    ngOnInit() { ${guarded('this.own')} ${guarded('interval(1)', '{ complete: log }')} }`,
};

describe('for a notifier that never emits,', () => {
  const files = filesOf(
    Object.entries(BODIES).flatMap(([name, body]) =>
      parseCases(`### ${name}
        import { HttpClient } from '@angular/common/http';
        @Component({ template: '' }) export class Page { private gone = new Subject<void>(); ${body} }`),
    ),
  );
  const caseOf = ({ file }) => file.split('/')[1];
  let findings, report, output;

  beforeAll(async () => {
    const root = createWorkspace(files);
    ({ findings } = await auditAt(root));
    ({ report, output } = await generate(root, 'migrate-destroyref'));
  });

  it('the audit names the migration just where that skips nothing', () => {
    const advised = findings.filter(({ advice }) => advice.includes('migrate-destroyref'));
    expect(advised.map(caseOf)).toEqual(['in-a-constructor', 'plain']);
    expect(report.classes.filter(({ skips }) => !skips.length).map(caseOf)).toEqual(
      advised.map(caseOf),
    );
  });

  it('the audit says what firing it could cancel', () => {
    expect(findings.find((finding) => caseOf(finding) === 'with-a-write').advice).toContain(
      "could cancel `this.http.post('/', 1)`",
    );
  });

  it('the audit gives the command as Nx takes it', async () => {
    const result = await auditAt(createWorkspace({ ...files, 'nx.json': {} }));
    expect(result.findings[2].advice).toContain('run nx g ng-lifeguard:migrate-destroyref');
  });

  it('the migration says that a leak ends only where a leaking stream migrates', () => {
    const ended = report.classes.filter(({ notes }) => notes.join().includes('Ends a leak'));
    expect(ended.map(caseOf)).toEqual(['in-a-constructor', 'plain', 'with-a-write']);
    expect(output).toContain('This ends 3 leaks');
  });
});
