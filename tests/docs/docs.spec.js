const fs = require('node:fs');
const path = require('node:path');
const { spawnSync } = require('node:child_process');
const { RULES } = require('../../dist/src/audit/rules');
const { REASONS } = require('../../dist/src/migrate/reasons');
const { linkPackages } = require('../../scripts/linked-workspace');
const { auditFiles, LEAKY_FILES } = require('../support/audit');
const { filesOfCode } = require('../support/cases');
const { BIN } = require('../support/command');
const { run, succeed } = require('../support/real-cli');
const { generate } = require('../support/schematics');
const {
  createWorkspace,
  emptyFolder,
  PROJECT_ROOT,
  readFile,
  readFiles,
  TSCONFIG,
  writeFiles,
} = require('../support/workspace');

const page = (name) => readFile(PROJECT_ROOT, `docs/${name}.md`);
const sectionOf = (text, title) =>
  text.split(/^## /m).find((section) => section.startsWith(`${title}\n`));
const blocksIn = (text, language) =>
  [...text.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g'))].map(([, code]) => code);
const rowsIn = (text) =>
  [...text.matchAll(/^\| `.*/gm)].map(([row]) =>
    row
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );

describe('the manual', () => {
  for (const [name, schema] of [
    ['audit', 'builders/audit-super'],
    ['migrate-base', 'schematics/migrate-base'],
    ['migrate-destroyref', 'schematics/migrate-destroyref'],
    ['migrate-view-providers', 'schematics/migrate-view-providers'],
  ]) {
    it(`has the options and defaults of ${schema}`, () => {
      const { properties } = JSON.parse(readFile(PROJECT_ROOT, `${schema}/schema.json`));
      const expected = Object.entries(properties).map(([option, value]) => [
        `\`${option}\``,
        'default' in value ? `\`${value.default}\`` : '',
      ]);
      expect(rowsIn(sectionOf(page(name), 'Options')).map((row) => row.slice(0, 2))).toEqual(
        expected,
      );
    });
  }

  it('has every reason, as the migrations word it', () => {
    const expected = Object.entries(REASONS).map(([reason, { summary, advice, isTimingOnly }]) => [
      `\`${reason}\`${isTimingOnly ? ' †' : ''}`,
      `${summary}.`,
      advice,
    ]);
    const tables = fs
      .readdirSync(path.join(PROJECT_ROOT, 'docs'))
      .flatMap((file) => page(path.basename(file, '.md')).split('\n\n'))
      .filter((block) => block.startsWith('| Reason |'));
    expect(tables.flatMap(rowsIn)).toEqual(jasmine.arrayWithExactContents(expected));
  });

  for (const { name, severity } of RULES) {
    it(`has an example that ${name} reports`, async () => {
      const section = sectionOf(page('rules'), name);
      const files = filesOfCode(blocksIn(section, 'ts')[0]);
      const line =
        files['src/case/probe.ts'].split('\n').findIndex((text) => text.endsWith(`// ${name}`)) + 1;
      const level = severity === 'off' ? 'error' : severity;
      const rules = severity === 'off' ? { [name]: level } : {};
      expect(
        (await auditFiles(files, { rules })).findings.map((finding) => [
          finding.rule,
          finding.line,
          finding.severity,
        ]),
      ).toEqual([[name, line, level]]);
      expect(section.toLowerCase()).toContain(`\n\n${severity}.`);
    });
  }

  for (const [name, options] of [
    ['migrate-base', { all: true }],
    ['migrate-destroyref', {}],
    ['migrate-view-providers', { base: 'WindowSizeBase' }],
  ]) {
    it(`shows what ${name} writes`, async () => {
      const [before, after] = blocksIn(page(name), 'ts');
      const root = createWorkspace(filesOfCode(before));
      await generate(root, name, options);
      const written = Object.values(readFiles(root, 'utf8', 'src/case'))
        .reverse()
        .map((text) => text.replace(/^import .*\n/gm, '').trim());
      expect(`${written.join('\n\n')}\n`).toBe(after);
    });
  }

  it('has an ESLint config and a use of the API that work', () => {
    const [config, script] = blocksIn(page('audit'), 'js');
    const cwd = emptyFolder();
    writeFiles(cwd, {
      ...LEAKY_FILES,
      'tsconfig.json': TSCONFIG,
      'src/own.ts': 'export let mine: any;',
      'eslint.config.js': config,
      'script.js': script,
    });
    linkPackages(cwd);
    const node = (...args) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' }).stdout;
    expect(node('node_modules/eslint/bin/eslint.js', 'src')).toMatch(
      /@typescript-eslint\/no-explicit-any[^]*ng-lifeguard\/missing-super-call/,
    );
    expect(node('script.js')).toBe('1\n');
  });

  it('has recipes for CI and for a commit that fail on a new leak, and pass on an accepted one', () => {
    const cwd = emptyFolder();
    const clock = (body) =>
      filesOfCode(`@Component({ template: '' }) export class Clock { ${body} }`);
    const tick = (hook) => `${hook}() { interval(1).subscribe(); }`;
    writeFiles(cwd, { ...clock(tick('ngOnInit')), 'tsconfig.json': TSCONFIG });
    linkPackages(cwd);
    writeFiles(cwd, { 'node_modules/.bin/ng-lifeguard': `#!/bin/sh\nexec node "${BIN}" "$@"\n` });
    fs.chmodSync(path.join(cwd, 'node_modules/.bin/ng-lifeguard'), 0o755);
    const jobs = blocksIn(page('audit'), 'yaml').map((job) => /npx .*/.exec(job)[0]);
    const hook = blocksIn(page('command'), 'sh').at(-1);

    succeed(cwd, blocksIn(sectionOf(page('audit'), 'Accepting findings'), 'sh')[0]);
    succeed(cwd, jobs[0]);
    writeFiles(cwd, clock(tick('ngOnInit') + tick('ngAfterViewInit')));
    expect(jobs.map((job) => run(cwd, job).status)).toEqual([1, 1]);
    expect(JSON.parse(readFile(cwd, 'quality.json')).length).toBe(1);
    const commit = run(cwd, `git init -q && git add src\n${hook}`);
    expect(commit.status).not.toBe(0);
    expect(commit.stdout).toContain('subscription-never-ends');
  });

  it('never lets npx download a package of our name', () => {
    for (const name of fs.readdirSync(path.join(PROJECT_ROOT, 'docs')))
      expect(readFile(PROJECT_ROOT, `docs/${name}`)).not.toMatch(/npx (--no )?ng-lifeguard/);
  });

  it('has the section that each ESLint rule links to', () => {
    for (const [name, { meta }] of Object.entries(require('ng-lifeguard/eslint').rules)) {
      const url = new URL(meta.docs.url);
      expect(url.hash).toBe(`#${name}`);
      expect(fs.readFileSync(url, 'utf8')).toContain(`\n## ${name}\n`);
    }
  });

  it('has no broken link', () => {
    const pages = [
      'README.md',
      'CHANGELOG.md',
      ...fs.readdirSync(path.join(PROJECT_ROOT, 'docs')).map((name) => `docs/${name}`),
    ];
    const broken = pages.flatMap((name) =>
      [...readFile(PROJECT_ROOT, name).matchAll(/\]\(([^)#:]*)(?:#([\w-]+))?\)/g)]
        .filter(([, file, anchor]) => {
          const target = file
            ? path.join(PROJECT_ROOT, path.dirname(name), file)
            : path.join(PROJECT_ROOT, name);
          return (
            !fs.existsSync(target) ||
            (anchor &&
              !new RegExp(`^#+ ${anchor.replaceAll('-', '.')}$`, 'im').test(
                fs.readFileSync(target, 'utf8'),
              ))
          );
        })
        .map(([link]) => `${name} ${link}`),
    );
    expect(broken).toEqual([]);
  });
});
