const generator = require('./bases');
const { describeRecipe, drawRecipes } = require('./recipes');
const { tryRecipes } = require('./trial');

it('migrate-base keeps the trace of generated programs, and removes the plain bases', async () => {
  const recipes = drawRecipes(generator, { count: 20, seed: 7 });
  const results = await tryRecipes(generator, recipes, { runsTwice: false });
  const finds = results
    .filter(({ symptom }) => symptom)
    .map(({ symptom, recipe, detail }) => [symptom, describeRecipe(recipe), ...detail].join('\n'));

  expect(finds).toEqual([]);
  expect(results.filter(({ isChanged }) => isChanged).length).toBeGreaterThan(15);
});
