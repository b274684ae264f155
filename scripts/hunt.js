// Migrates generated programs and compares their traces. See tests/generated/README.md.
const fs = require('node:fs');
const { parseArgs } = require('node:util');
require('@angular/compiler');
const { caseOf, describeRecipe, drawRecipes } = require('../tests/generated/recipes');
const { shrinkAndGroup } = require('../tests/generated/shrink');
const { tryRecipes } = require('../tests/generated/trial');

const BATCH = 250;

const OPTIONS = {
  generator: { type: 'string', default: 'destroyref' },
  count: { type: 'string', default: '1000' },
  seed: { type: 'string', default: '1' },
  with: { type: 'string', default: '' },
  shrink: { type: 'string', default: '25' },
  'check-inputs': { type: 'boolean', default: false },
  out: { type: 'string', default: 'finds.cases' },
};

function wholeNumber(values, name) {
  if (!/^\d+$/.test(values[name])) throw new Error(`--${name} takes a whole number.`);
  return Number(values[name]);
}

function asCase(generator, { recipe, symptom, detail, count }, index) {
  const [heading, ...code] = caseOf(generator, recipe, index, `${symptom}-${index}`).text.split(
    '\n',
  );
  const remarks = [`${count} like this. ${describeRecipe(recipe)}`, ...detail];
  const comments = remarks.map((remark) => `// ${remark.replaceAll('\n', ' ')}`);
  return [heading, ...comments, ...code].join('\n');
}

async function hunt() {
  const { values } = parseArgs({ options: OPTIONS });
  const [count, seed, limit] = ['count', 'seed', 'shrink'].map((name) => wholeNumber(values, name));
  const generator = require(`../tests/generated/${values.generator}`);
  const wanted = new RegExp(values.with);
  const recipes = drawRecipes(generator, { count, seed }).filter((recipe) =>
    wanted.test(describeRecipe(recipe)),
  );

  const finds = [];
  let migrated = 0;
  for (let start = 0; start < recipes.length; start += BATCH) {
    const batch = recipes.slice(start, start + BATCH);
    const results = await tryRecipes(generator, batch, { checksInputs: values['check-inputs'] });
    migrated += results.filter(({ isChanged }) => isChanged).length;
    finds.push(...results.filter(({ symptom }) => symptom));
    console.log(`${start + batch.length} programs, ${migrated} migrated, ${finds.length} finds`);
  }
  if (!finds.length) return;

  const groups = await shrinkAndGroup(generator, finds, limit);
  groups.sort((a, b) => a.symptom.localeCompare(b.symptom) || b.count - a.count);
  for (const { count, symptom, recipe } of groups) {
    console.log(`${String(count).padStart(5)} ${symptom}  ${describeRecipe(recipe)}`);
  }
  fs.writeFileSync(
    values.out,
    groups.map((find, index) => asCase(generator, find, index)).join('\n'),
  );
  console.log(`The ${groups.length} groups are in ${values.out}.`);
  process.exitCode = 1;
}

hunt().catch((error) => {
  console.error(error);
  process.exitCode = 2;
});
