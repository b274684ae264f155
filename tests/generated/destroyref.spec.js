const generator = require('./destroyref');
const { describeRecipe, drawRecipes } = require('./recipes');
const { tryRecipes } = require('./trial');

describe('migrate-destroyref on generated programs', () => {
  for (const seed of [1, 2]) {
    it(`keeps their traces and migrates the plain ones, with seed ${seed}`, async () => {
      const recipes = drawRecipes(generator, { seed, count: 75 });
      const results = await tryRecipes(generator, recipes, { checksInputs: true });
      for (const { symptom, recipe, detail = [], text } of results) {
        expect(symptom)
          .withContext([describeRecipe(recipe), ...detail, text].join('\n'))
          .toBeUndefined();
      }
      expect(results.filter(({ isChanged }) => isChanged).length).toBeGreaterThan(25);
    });
  }
});
