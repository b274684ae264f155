const { runInAngular } = require('../support/angular');
const { DESK } = require('../support/desk');
const { generate } = require('../support/schematics');
const { createWorkspace, readFile, readFiles, writeFiles } = require('../support/workspace');

const BASE = { class: 'DeskComponent', file: 'src/case/shared/desk.component.ts' };

/** A plan as a team has stored it. Every later release has to follow it. */
const VERSION_1 = `{
  // Agreed in review.
  "version": 1,
  "bases": [
    {
      "class": "DeskComponent",
      "file": "src/case/shared/desk.component.ts",
      "concerns": [
        { "members": ["destroy$", "ngOnDestroy"], "home": "destroy-ref" },
        { "members": ["isLoading", "showLoader", "hideLoader"], "home": "service", "name": "Busy", "file": "src/case/state/busy.ts", "note": "ours" },
        { "members": ["price"], "home": "pipe" },
        { "members": ["say"], "home": "pipe", "name": "AloudPipe" },
        { "members": ["count"], "home": "function", "name": "describeCount", "file": "src/case/text/count.ts" },
        { "members": ["tax"], "home": "heirs" }
      ]
    }
  ]
}
`;

const planOf = (...concerns) => ({ version: 1, bases: [{ ...BASE, concerns }] });
const follow = (root, options) =>
  generate(root, 'migrate-base', { all: true, plan: 'plan.json', ...options });

describe('the plan file of migrate-base', () => {
  it('is written with a schema, and following it does what a run without it does', async () => {
    const [root, other] = [createWorkspace(DESK), createWorkspace(DESK)];
    const { changed, output } = await generate(root, 'migrate-base', { plan: 'plan.json' });
    const plan = JSON.parse(readFile(root, 'plan.json'));
    expect(changed).toEqual(['plan.json']);
    expect(output).toContain('--all --plan plan.json');
    expect(require(plan.$schema.replace('./node_modules/ng-lifeguard', '../..')).required).toEqual([
      'version',
      'bases',
    ]);
    expect(plan.bases[0].concerns).toContain({
      members: ['isLoading', 'showLoader', 'hideLoader'],
      home: 'service',
      name: 'LoaderService',
      file: 'src/case/shared/loader.service.ts',
    });
    await follow(root);
    await generate(other, 'migrate-base', { all: true });
    expect(readFiles(root, 'utf8', 'src')).toEqual(readFiles(other, 'utf8', 'src'));
  });

  describe('with choices', () => {
    let root, before, after, rewritten;
    beforeAll(async () => {
      root = createWorkspace({ ...DESK, 'plan.json': VERSION_1 });
      before = await runInAngular(root, ['case']);
      await generate(root, 'migrate-base', { plan: 'plan.json' });
      rewritten = readFile(root, 'plan.json');
    });
    beforeAll(async () => {
      await follow(root, { path: 'src/case/inbox' });
      await follow(root);
      after = await runInAngular(root, ['case']);
    });

    it('keeps them when it is written again, and adds the other members', () => {
      for (const kept of ['// Agreed in review.', '"note": "ours"', '"name": "AloudPipe"'])
        expect(rewritten).toContain(kept);
      expect(rewritten).toMatch(/"bell"\s*\],\s*"home": "inject"/);
    });

    it('is followed over two stages, and the application does the same', () => {
      expect(Object.keys(after.files).filter((name) => !(name in before.files))).toEqual(
        jasmine.arrayWithExactContents(
          [
            'state/busy.ts',
            'text/count.ts',
            'shared/price.pipe.ts',
            'shared/aloud.pipe.ts',
            'shared/bell-helper.service.ts',
          ].map((name) => `src/case/${name}`),
        ),
      );
      expect(after.files[BASE.file]).toBeUndefined();
      expect(after.files['src/case/stock/stock.component.ts']).toContain('describeCount(2)');
      expect(after.errors).toEqual([]);
      expect(after.traces).toEqual(before.traces);
    });

    it('makes a pipe pure only where that is the same', () => {
      expect(after.files['src/case/shared/price.pipe.ts']).toContain("@Pipe({ name: 'price' })");
      expect(after.files['src/case/shared/aloud.pipe.ts']).toContain('pure: false');
      expect(after.files['src/case/sales/sales.component.ts']).toContain(
        '{{ ((isBig ? 900 : 1) | price: "$") + "!" }} {{ "sales" | aloud }}',
      );
    });

    it('can stay once its base is gone', async () => {
      expect((await follow(root)).changed).toEqual([]);
    });
  });

  it('keeps a member with its users, and merges groups', async () => {
    const root = createWorkspace({
      ...DESK,
      'plan.json': planOf(
        { members: ['count'], home: 'keep' },
        { members: ['isLoading', 'say'], home: 'service', name: 'Desk' },
      ),
    });
    const { report } = await follow(root);
    expect(report.classes.find((each) => each.class === 'StockComponent').reason).toBe(
      'kept-by-plan',
    );
    expect(report.summary.freedHeirs).toBe(3);
    expect(readFile(root, 'src/case/shared/desk.service.ts')).toMatch(/showLoader[^]*say\(/);
  });

  describe('is refused with the place and the cause', () => {
    let root;
    beforeAll(() => (root = createWorkspace(DESK)));
    const one = (members, home, more) => planOf({ members, home, ...more });

    for (const [what, plan, message] of [
      ['broken JSON', '{\n"version": 1,\n"bases": [}', /^plan\.json:3: /],
      ['a later version', { version: 2, bases: [] }, /^plan\.json:2: This plan has version 2/],
      ['an empty file', '', /There is no plan/],
      [
        'a misspelt base',
        { version: 1, bases: [{ ...BASE, class: 'Dsek', concerns: [] }] },
        /:4: .*Is it DeskComponent/,
      ],
      [
        'a misspelt member',
        one(['prise'], 'function'),
        /^plan\.json:10: DeskComponent declares no member "prise"/,
      ],
      ['an unknown home', one(['price'], 'attic'), /^plan\.json:12: "home" has to be one of/],
      ['code as a name', one(['price'], 'function', { name: 'a; b' }), /is not a name/],
      [
        'a file outside',
        one(['price'], 'function', { file: '../x.ts' }),
        /has to be a \.ts source/,
      ],
      [
        'a file that exists',
        one(['isLoading'], 'service', { file: 'src/case/probe.ts' }),
        /probe\.ts is taken/,
      ],
      [
        'state as a function',
        one(['showLoader'], 'function'),
        /^plan\.json:8: `showLoader` cannot become a function, as it uses `isLoading`/,
      ],
      [
        'state in a root service',
        one(['isLoading'], 'root-service'),
        /cannot go to a root service/,
      ],
      ['the deletion of what is used', one(['price'], 'deleted'), /`price` cannot be deleted/],
      [
        'a split of shared state',
        planOf(
          { members: ['showLoader'], home: 'service' },
          { members: ['hideLoader'], home: 'service' },
        ),
        /`showLoader` and `hideLoader` share state/,
      ],
    ])
      it(`for ${what}`, async () => {
        writeFiles(root, { 'plan.json': plan });
        await expectAsync(follow(root)).toBeRejectedWithError(message);
      });
  });
});
