const generator = require('./destroyref');
const { verdictsThatDiffer } = require('./disguises');
const { caseOf, drawRecipes } = require('./recipes');

it('migrate-destroyref judges a program the same under other names, in another order and in other text', async () => {
  const cases = drawRecipes(generator, { seed: 3, count: 30 }).map((recipe, id) =>
    caseOf(generator, recipe, id),
  );
  const differing = await verdictsThatDiffer(cases);
  expect(
    differing.map(({ disguise, was, is, files }) =>
      [disguise, was, is, ...Object.values(files)].join('\n'),
    ),
  ).toEqual([]);
});
