const { generate } = require('./schematics');
const { createWorkspace } = require('./workspace');

const PROBE = 'src/case/probe.ts';
const component = (body = '', hook = 'this.gone.next();') => `@Component({ template: '' })
export class Probe {
  private gone = new Subject<void>();
  start() {
    source$.pipe(takeUntil(this.gone)).subscribe(log);
  }
  ${body}
  ngOnDestroy() {
    ${hook}
  }
}`;

async function migrate(files, options) {
  const root = createWorkspace(files);
  return { root, ...(await generate(root, 'migrate-destroyref', options)) };
}

module.exports = { component, migrate, PROBE };
