const { ESLint } = require('eslint');
const lifeguard = require('ng-lifeguard/eslint');
const { parser } = require('typescript-eslint');
const { parseArguments } = require('../../dist/src/cli/arguments');
const { auditAt, runBuilder } = require('../support/audit');
const { ANGULAR_JSON, createWorkspace } = require('../support/workspace');

const resources = {
  '@acme/maps/lite#createMap': 'dispose',
  '@acme/bus#Bus.events$': 'stream',
  Poller: ['stop', 'cancel'],
  'Locks.take': 'give',
  'Feed.lines': 'stream',
};

const PAGE = `import { Component, inject } from '@angular/core';
import { Bus } from '@acme/bus';
import { createMap } from '@acme/maps';
import { connect } from 'opaque';
import { take } from 'rxjs';
class Poller { stop() {} cancel() {} }
class Locks { take() { return connect(); } }
class Feed { lines() { return connect(); } }
@Component({ template: '' }) export class Page {
  private kept = new Poller();
  constructor(locks: Locks, feed: Feed) {
    createMap().draw();
    inject(Bus).events$.subscribe();
    new Poller();
    locks.take();
    feed.lines().subscribe();
    feed.lines().pipe(take(1)).subscribe();
    inject(Bus).other$.subscribe();
  }
  ngOnDestroy() { this.kept.cancel(); }
}`;
const LINES = [12, 13, 14, 15, 16];

describe('the option resources', () => {
  let root;
  const linesOf = ({ findings }) => findings.map(({ line }) => line);

  beforeAll(() => {
    const { app } = ANGULAR_JSON.projects;
    const target = { builder: 'ng-lifeguard:audit-super', options: { resources } };
    const architect = { ...app.architect, 'audit-super': target };
    root = createWorkspace({
      'angular.json': { ...ANGULAR_JSON, projects: { app: { ...app, architect } } },
      'src/page.ts': PAGE,
    });
  });

  it("adds the streams and resources of packages and of the workspace's own code", async () => {
    expect(linesOf(await auditAt(root))).toEqual([]);
    expect(linesOf(await auditAt(root, { resources }))).toEqual(LINES);
    const { stdout } = await runBuilder(root, { resources, format: 'json' });
    expect(linesOf(JSON.parse(stdout))).toEqual(LINES);
  });

  it("reaches ESLint from the project's target", async () => {
    const overrideConfig = [lifeguard.configs.recommended, { languageOptions: { parser } }];
    const eslint = new ESLint({ cwd: root, overrideConfigFile: true, overrideConfig });
    const [{ messages }] = await eslint.lintFiles('src/page.ts');
    expect(linesOf({ findings: messages })).toEqual(LINES);
  });

  it('is a flag of the command', () => {
    const args = ['--resources', '@acme/maps#createMap=dispose', '--resources={"A":["b","c"]}'];
    expect(parseArguments(args).resources).toEqual({
      '@acme/maps#createMap': 'dispose',
      A: ['b', 'c'],
    });
  });

  it('names a bad entry', async () => {
    for (const bad of [{ 'a.b.c': 'stop' }, { A: 'stop()' }, { A: [] }, { A: true }])
      await expectAsync(auditAt(root, { resources: bad })).toBeRejectedWithError(
        new RegExp(`^The entry "${Object.keys(bad)}": .* of resources must give`),
      );
    await expectAsync(auditAt(root, { resources: ['A'] })).toBeRejectedWithError(/takes an object/);
  });
});
