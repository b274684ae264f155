const { audit } = require('ng-lifeguard');
const { execute } = require('../../dist/builders/audit-super/builder');
const { createWorkspace } = require('./workspace');

const BASE = `export class Base { timer = setInterval(alert); ngOnDestroy() { clearInterval(this.timer); } }\n`;

/** A class whose hook skips that of its base, and so leaks a timer: an error that can be fixed. */
function leaky(name, from = './base') {
  return `import { Base } from '${from}';\nexport class ${name} extends Base {\n  ngOnDestroy() { console.log('own'); }\n}\n`;
}

const LEAKY_FILES = { 'src/base.ts': BASE, 'src/page.ts': leaky('Page') };

function auditAt(workspaceRoot, options) {
  return audit({ workspaceRoot, tsConfig: 'tsconfig.json', ...options });
}

function auditFiles(files, options) {
  return auditAt(createWorkspace(files), options);
}

function placesOf({ findings }) {
  return findings.map(({ file, line, rule }) => `${file}:${line} ${rule}`);
}

/** Runs the builder with as much of a context as it asks of the CLI. */
async function runBuilder(workspaceRoot, options = {}, project = 'app') {
  const [stdout, stderr] = [[], []];
  const result = await execute(options, {
    workspaceRoot,
    target: { project, target: 'audit-super' },
    logger: { info: (text) => stdout.push(text), warn: (text) => stderr.push(text) },
    getTargetOptions: () => Promise.reject(new Error('No such target.')),
  });
  return { ...result, stdout: stdout.join('\n'), stderr: stderr.join('\n') };
}

module.exports = { auditAt, auditFiles, BASE, leaky, LEAKY_FILES, placesOf, runBuilder };
