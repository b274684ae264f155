const fc = require('fast-check');
const { parseCases } = require('../support/cases');

/** How often a program has no hazard, one, two and three. */
const HAZARD_COUNTS = [3, 7, 8, 2];

const defaultOf = ({ plain }) => Object.keys(plain)[0];
const weighted = (pairs) =>
  fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const nameIn = (table) => fc.constantFrom(...Object.keys(table));

function harmlessPick(choice) {
  return weighted([
    [choice.defaultWeight ?? 1, fc.constant(defaultOf(choice))],
    [3, nameIn({ ...choice.plain, ...choice.free })],
  ]);
}

/** A recipe names the option of each key that does not take its default. */
function drawRecipes({ choices }, { count, seed }) {
  const keys = Object.entries(choices);
  const harmless = fc.record(
    Object.fromEntries(keys.map(([key, choice]) => [key, harmlessPick(choice)])),
  );
  const hazard = weighted(
    keys
      .filter(([, { hazards }]) => hazards)
      .map(([key, { hazards, weight = 1 }]) => [
        weight,
        fc.tuple(fc.constant(key), nameIn(hazards)),
      ]),
  );
  const hazards = weighted(
    HAZARD_COUNTS.map((weight, length) => [weight, fc.tuple(...Array(length).fill(hazard))]),
  );
  return fc
    .sample(fc.tuple(harmless, hazards), { seed, numRuns: count, unbiased: true })
    .map(([picks, added]) => Object.entries({ ...picks, ...Object.fromEntries(added) }))
    .map((picks) => picks.filter(([key, name]) => name !== defaultOf(choices[key])))
    .map(Object.fromEntries);
}

function describeRecipe(recipe) {
  const picks = Object.entries(recipe).map(([key, name]) => `${key}: ${name}`);
  return picks.join('; ') || 'the defaults';
}

function hazardsOf({ choices }, recipe) {
  return Object.fromEntries(
    Object.entries(recipe).filter(([key, name]) => name in (choices[key].hazards ?? {})),
  );
}

/** The program of a recipe, as a case. `text` is the same in the format of a file of cases. */
function caseOf({ choices, write }, recipe, id, name = `generated-${id}`) {
  const picked = Object.entries(choices).map(([key, choice]) => {
    const options = { ...choice.plain, ...choice.free, ...choice.hazards };
    return [key, options[recipe[key] ?? defaultOf(choice)]];
  });
  const { code, words = {}, save = (text) => text } = write(Object.fromEntries(picked), id);
  const isPlain = Object.entries(recipe).every(([key, option]) => option in choices[key].plain);
  const heading = Object.entries(words)
    .filter(([word, value]) => value && (isPlain || word !== 'gone'))
    .map(([word, value]) => ` ${word}=${value}`);
  const text = `### ${name}${heading.join('')}\n${code.trim()}\n`;
  const [entry] = parseCases(text);
  const files = Object.entries(entry.files).map(([file, content]) => [file, save(content)]);
  return { ...entry, files: Object.fromEntries(files), recipe, text };
}

module.exports = { caseOf, describeRecipe, drawRecipes, hazardsOf };
