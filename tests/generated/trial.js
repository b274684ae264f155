const fs = require('node:fs');
const { isDeepStrictEqual } = require('node:util');
const { runInAngular } = require('../support/angular');
const { filesOf } = require('../support/cases');
const { filesIn } = require('../support/expectations');
const { createWorkspace, readFiles } = require('../support/workspace');
const { caseOf } = require('./recipes');

const isOf =
  ({ name }) =>
  (path) =>
    path.startsWith(`src/${name}/`);

async function inWorkspace(files, use) {
  const root = createWorkspace(files);
  try {
    return await use(root);
  } finally {
    fs.rmSync(root, { recursive: true });
  }
}

/** Angular warns of components that look alike and of late outputs, which these programs are full of. */
async function run(cases, checksTypes) {
  if (!cases.length) return { errors: [], traces: {} };
  const { warn } = console;
  const names = cases.map(({ name }) => name);
  console.warn = () => {};
  try {
    return await inWorkspace(filesOf(cases), (root) => runInAngular(root, names, { checksTypes }));
  } finally {
    console.warn = warn;
  }
}

/** Adds to each case what the schematic makes of it. If that throws, halving finds the culprits. */
async function migrateAll(generator, cases, runsTwice) {
  try {
    return await inWorkspace(filesOf(cases), async (root) => {
      const { report, changed } = await generator.migrate(root, cases);
      const files = readFiles(root);
      const again = runsTwice ? (await generator.migrate(root, cases)).changed : [];
      return cases.map((entry) => ({
        ...entry,
        output: filesIn(files, entry.name),
        outcomes: report.classes.filter(({ file }) => isOf(entry)(file)),
        isChanged: changed.some(isOf(entry)),
        changesAgain: again.some(isOf(entry)),
      }));
    });
  } catch (error) {
    if (cases.length === 1) return [{ ...cases[0], output: {}, outcomes: [], crash: error.stack }];
    const half = cases.length >> 1;
    return [
      ...(await migrateAll(generator, cases.slice(0, half), runsTwice)),
      ...(await migrateAll(generator, cases.slice(half), runsTwice)),
    ];
  }
}

function isSubsequence(part, whole) {
  let index = 0;
  for (const line of whole) if (line === part[index]) index++;
  return index >= part.length;
}

/** All is the same up to destruction, and nothing new happens after it. */
function onlyEndsALeak(before, after) {
  const end = before.indexOf('destroyed') + 1;
  const leaks = (trace) => Number(trace.at(-1).split(' ')[1]);
  return (
    isDeepStrictEqual(before.slice(0, end), after.slice(0, end)) &&
    isSubsequence(after.slice(end, -1), before.slice(end, -1)) &&
    leaks(after) <= leaks(before)
  );
}

/** The worst thing that is wrong with a migrated case, as a symptom and its detail. */
function faultOf(entry, before, after) {
  const [was, is] = [before.traces[entry.name], after.traces[entry.name]];
  const thrown = was?.filter((line) => line.startsWith('threw')) ?? [];
  const inputErrors = [...before.errors.filter(isOf(entry)), ...thrown];
  const outputErrors = after.errors.filter(isOf(entry));
  const skips = entry.outcomes.flatMap((outcome) => outcome.skips);
  const reasons = skips.map(({ reason, message }) => `${reason}: ${message}`);
  const namesALeak = entry.outcomes.some(({ notes }) =>
    /Ends a leak|now stop on destruction/.test(notes.join()),
  );
  const text = Object.values(entry.output).join('\n');
  const left = (entry.words.gone?.split(',') ?? []).filter((word) =>
    new RegExp(`\\b${word}\\b`).test(text),
  );

  if (inputErrors.length) return ['bad-input', inputErrors];
  if (entry.crash) return ['crashes', entry.crash.split('\n').slice(0, 4)];
  if (outputErrors.length) return ['broken', outputErrors];
  if (is && !isDeepStrictEqual(was, is) && !(namesALeak && onlyEndsALeak(was, is))) {
    return ['differs', [`before: ${was.join(' | ')}`, `after:  ${is.join(' | ')}`]];
  }
  if (skips.some(({ reason }) => reason === 'type-error')) return ['type-error', reasons];
  if (left.length) return ['stays', [`left: ${left.join(', ')}`, ...reasons]];
  return entry.changesAgain ? ['changes-again', []] : [];
}

/**
 * Migrates the programs of some recipes in one workspace, and gives each as a case with its
 * `symptom`, if it has one. Programs that do not change are run only with `checksInputs`.
 */
async function tryRecipes(generator, recipes, { checksInputs = false, runsTwice = true } = {}) {
  const inputs = recipes.map((recipe, id) => caseOf(generator, recipe, id));
  const cases = await migrateAll(generator, inputs, runsTwice);
  const changed = cases.filter(({ isChanged }) => isChanged);
  const before = await run(checksInputs ? cases : changed, checksInputs);
  const after = await run(
    changed.map((entry) => ({ ...entry, files: entry.output })),
    true,
  );
  return cases.map((entry) => {
    const [symptom, detail] = faultOf(entry, before, after);
    return { ...entry, symptom, detail };
  });
}

module.exports = { tryRecipes };
