const { SAVED_FORMS } = require('../../support/saved-forms');
const { generate } = require('../../support/schematics');
const { lines } = require('../writing');
const consumers = require('./consumers');
const { callers, creators } = require('./creators');
const hierarchies = require('./hierarchies');
const { kinds } = require('./kinds');
const { callbacks, neighbours } = require('./neighbours');
const patterns = require('./patterns');
const places = require('./places');
const { Program } = require('./program');
const { endings, operators, sources } = require('./streams');
const teardown = require('./teardown');

const FORMS = ['clean', 'a BOM', 'CRLF', 'tabs', 'double quotes'];
const SAME = Symbol('the resource of the first site');

const otherPattern = (defaultWeight) => ({
  defaultWeight,
  plain: { none: undefined, same: SAME, ...patterns.plain },
});
const onlyHazards = (choice, weight) => ({ ...choice, weight, defaultWeight: 1000 });

const choices = {
  pattern: { ...patterns, weight: 5, defaultWeight: 0 },
  hierarchy: hierarchies,
  kind: kinds,
  place: { ...places, defaultWeight: 2 },
  source: sources,
  upstream: operators(5),
  downstream: operators(7),
  ending: endings(6),
  consumer: consumers,
  secondPattern: otherPattern(3),
  secondPlace: { ...places, weight: 1, defaultWeight: 9 },
  secondDownstream: onlyHazards(operators(), 1),
  secondEnding: endings(3),
  secondConsumer: onlyHazards(consumers, 1),
  thirdPattern: otherPattern(20),
  beforeEnd: teardown(2),
  afterEnd: teardown(6),
  neighbour: neighbours,
  callback: callbacks,
  creator: creators,
  caller: callers,
  view: {
    defaultWeight: 6,
    plain: { top: (template) => template, if: (template) => `@if (true) {${template}}` },
    free: { twice: (template) => `@for (row of [1, 2]; track row) {${template}}` },
  },
  layout: { plain: { 'one file': false, 'two files': true } },
  form: {
    defaultWeight: 9,
    plain: Object.fromEntries(FORMS.map((form) => [form, SAVED_FORMS[form]])),
  },
};

const SITE_DEFAULTS = {
  place: places.plain.init,
  source: 'source$',
  ending: '',
  downstream: '',
  consumer: consumers.plain.callback,
};

/** The second site exists if any of its keys is picked. */
function sitesOf(picked) {
  const second = {
    place: picked.secondPlace,
    downstream: picked.secondDownstream,
    ending: picked.secondEnding,
    consumer: picked.secondConsumer,
  };
  const hasSecond =
    picked.secondPattern || Object.keys(second).some((key) => second[key] !== SITE_DEFAULTS[key]);
  return [
    { ...picked, label: 'siteA' },
    hasSecond && {
      ...SITE_DEFAULTS,
      ...second,
      pattern: picked.secondPattern ?? SAME,
      label: 'siteB',
    },
    picked.thirdPattern && { ...SITE_DEFAULTS, pattern: picked.thirdPattern, label: 'siteC' },
  ].filter(Boolean);
}

function resourceOf(program, { pattern, consumer }) {
  const [first] = program.resources;
  const wanted = pattern === SAME ? first : pattern;
  const needsGuard = consumer.observer === undefined || consumer.suffix;
  if (needsGuard && !wanted.guard) return program.addResource(patterns.plain.subject);
  // A class has only one `arrayName`.
  const existing =
    wanted.untilDestroy?.includes('arrayName') &&
    program.resources.find(({ untilDestroy }) => untilDestroy === wanted.untilDestroy);
  return existing || (pattern === SAME && !first.holdsOne ? first : program.addResource(wanted));
}

/** Adds one subscription, and says whether a plain one of its sort has to migrate. */
function addSite(program, site) {
  const { source, upstream, ending, downstream, consumer, place, label } = site;
  const { kind } = program;
  const { guard, keep, named, holdsOne, provider } = resourceOf(program, site);
  const labelled = (code = '') => code.replace(/\bsaid\b/g, label);
  const pipe = [upstream, ending.before, named(guard), downstream, ending.after].filter(Boolean);
  const stream = pipe.length ? `${source}.pipe(${pipe.join(', ')})` : source;

  if (consumer.member) {
    program.fields.push(labelled(consumer.member(stream, kind)));
    program.init.push(labelled(consumer.init));
    program.template.push(labelled(consumer.template));
    if (kind.isElement) program.attributes.push(labelled(consumer.binding));
  } else {
    const started = `${stream}.subscribe(${consumer.observer})${consumer.suffix ?? ''}`;
    const code = consumer.statement?.(stream) ?? (keep ? named(keep(started)) : `${started};`);
    place(program, labelled(code), label);
  }
  const startsOnce =
    place === places.plain.constructor || (place === places.plain.init && kind.isElement);
  return (!holdsOne || startsOnce) && (!provider || kind.isElement);
}

function write(picked) {
  const program = new Program(picked.kind);
  const mustMigrate = sitesOf(picked).map((site) => addSite(program, site));
  program.beforeEnd.push(picked.beforeEnd);
  program.afterEnd.push(picked.afterEnd);
  // A stream that leaks rightly stops hearing what is destroyed after its owner.
  if (!picked.pattern.leaks && !picked.hierarchy.leaks) {
    picked.neighbour(program);
    picked.callback(program);
  }
  picked.caller(program);
  const classes = program.writeOwner(picked.hierarchy);
  picked.creator(program, lines(classes.bases, classes.owner));
  const names = [...program.resources.map(({ name }) => name), 'untilDestroyed'];
  return {
    code: program.write(classes, { wrap: picked.view, isSplit: picked.layout }),
    words: { gone: mustMigrate.every(Boolean) && names.join() },
    save: picked.form,
  };
}

module.exports = { choices, write, migrate: (root) => generate(root, 'migrate-destroyref') };
