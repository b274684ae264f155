const { describeRecipe, hazardsOf } = require('./recipes');
const { tryRecipes } = require('./trial');

/** How many finds shrink side by side. Each may explain others, which then need no shrinking. */
const SIDE_BY_SIDE = 13;

const sizeOf = ({ recipe }) => Object.keys(recipe).length;
const without = (recipe, keys) =>
  Object.fromEntries(Object.entries(recipe).filter(([key]) => !keys.includes(key)));

function explains(smaller, find) {
  return (
    smaller.symptom === find.symptom &&
    Object.entries(smaller.recipe).every(([key, name]) => find.recipe[key] === name)
  );
}

/** Yields the recipes that it wants tried, is given their results, and returns the smallest find. */
function* shrinking(generator, find) {
  const failing = (results) => results.filter(({ symptom }) => symptom === find.symptom);
  const smallest = (results) => failing(results).sort((a, b) => sizeOf(a) - sizeOf(b))[0];

  // The hazards and the first key, which is the pattern, are most often enough.
  const hazards = hazardsOf(generator, find.recipe);
  const leading = Object.fromEntries(Object.entries(find.recipe).slice(0, 1));
  let best = smallest([find, ...(yield [hazards, { ...leading, ...hazards }])]);
  for (;;) {
    const { recipe } = best;
    const keys = Object.keys(recipe);
    const results = yield keys.map((key) => without(recipe, [key]));
    const spare = keys.filter((_, index) => results[index].symptom === find.symptom);
    if (!spare.length) return best;
    best = smallest(yield spare.map((_, index) => without(recipe, spare.slice(0, index + 1))));
  }
}

/** Shrinks several finds in step, as a run costs much the same for one program as for dozens. */
async function shrinkTogether(generator, finds) {
  const known = new Map();
  const runsTwice = finds.some(({ symptom }) => symptom === 'changes-again');
  const checksInputs = finds.some(({ symptom }) => symptom === 'bad-input');
  const searches = finds.map((find) => shrinking(generator, find));
  let steps = searches.map((search) => search.next());
  while (steps.some(({ done }) => !done)) {
    const wanted = steps.flatMap(({ done, value }) => (done ? [] : value));
    const fresh = new Map(wanted.map((recipe) => [describeRecipe(recipe), recipe]));
    for (const key of known.keys()) fresh.delete(key);
    if (fresh.size) {
      const results = await tryRecipes(generator, [...fresh.values()], { runsTwice, checksInputs });
      for (const result of results) known.set(describeRecipe(result.recipe), result);
    }
    const resultsOf = (recipes) => recipes.map((recipe) => known.get(describeRecipe(recipe)));
    steps = steps.map((step, index) =>
      step.done ? step : searches[index].next(resultsOf(step.value)),
    );
  }
  return steps.map(({ value }) => value);
}

/** Gives one find for each group of like finds, with their `count`. At most `limit` are shrunk. */
async function shrinkAndGroup(generator, finds, limit) {
  const hazardCount = ({ recipe }) => Object.keys(hazardsOf(generator, recipe)).length;
  let waiting = [...finds].sort((a, b) => hazardCount(a) - hazardCount(b) || sizeOf(a) - sizeOf(b));
  const groups = [];
  const adopt = (example) => {
    const others = waiting.filter((find) => !explains(example, find));
    const count = waiting.length - others.length;
    if (count) groups.push({ ...example, count });
    waiting = others;
  };
  for (let shrunk = 0; waiting.length && shrunk < limit; shrunk += SIDE_BY_SIDE) {
    const chosen = waiting.slice(0, Math.min(SIDE_BY_SIDE, limit - shrunk));
    (await shrinkTogether(generator, chosen)).forEach(adopt);
  }
  while (waiting.length) adopt(waiting[0]);
  return groups;
}

module.exports = { shrinkAndGroup };
