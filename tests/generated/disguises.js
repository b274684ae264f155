const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');
const { filesOf } = require('../support/cases');
const { generate } = require('../support/schematics');
const { createWorkspace, PROJECT_ROOT } = require('../support/workspace');

const parse = (text) => ts.createSourceFile('case.ts', text, ts.ScriptTarget.Latest, true);

function nodesIn(node, isWanted, found = []) {
  if (isWanted(node)) found.push(node);
  ts.forEachChild(node, (child) => void nodesIn(child, isWanted, found));
  return found;
}

/** Each edit is a node, or a start and an end, with its new text. */
function edited(text, edits) {
  return edits
    .map(([at, next]) => (Array.isArray(at) ? [...at, next] : [at.getStart(), at.end, next]))
    .sort(([a], [b]) => b - a)
    .reduce(
      (result, [start, end, next]) => result.slice(0, start) + next + result.slice(end),
      text,
    );
}

const eachSource = (change) => (files) =>
  Object.fromEntries(
    Object.entries(files).map(([name, text]) => [name, name.endsWith('.ts') ? change(text) : text]),
  );

let vocabulary;

/** The names that a package declares. Such a name may mean something to it, and is never changed. */
function isPackageWord(name) {
  const folders = [
    'rxjs/dist/types',
    'subsink',
    '@ngneat/until-destroy',
    '@ngrx/component-store',
    '@angular',
  ];
  const typings = (folder) =>
    fs
      .readdirSync(path.join(PROJECT_ROOT, 'node_modules', folder), { recursive: true })
      .filter((file) => file.endsWith('.d.ts') && !/^(compiler|cli)/.test(file))
      .map((file) => path.join(PROJECT_ROOT, 'node_modules', folder, file));
  vocabulary ??= new Set(
    [
      ...folders.flatMap(typings),
      ...['dom', 'es5'].map((lib) => require.resolve(`typescript/lib/lib.${lib}.d.ts`)),
    ].flatMap(
      (file) =>
        fs
          .readFileSync(file, 'utf8')
          .replace(/\/\*[^]*?\*\//g, '')
          .match(/[\w$]+/g) ?? [],
    ),
  );
  return vocabulary.has(name);
}

/** Names that say nothing, for classes, members, functions, constants and files. The files sort the other way round. */
function renamed(files) {
  const isDeclaration = (node) =>
    ts.isClassElement(node) ||
    ts.isParameterPropertyDeclaration(node, node.parent ?? node) ||
    ts.isClassDeclaration(node) ||
    ts.isFunctionDeclaration(node) ||
    (ts.isVariableDeclaration(node) && ts.isSourceFile(node.parent.parent.parent));
  const all = Object.values(files).join('\n');
  const names = Object.entries(files)
    .flatMap(([name, text]) => (name.endsWith('.ts') ? nodesIn(parse(text), isDeclaration) : []))
    .flatMap(({ name }) => (name && ts.isIdentifier(name) ? name.text : []))
    // Angular pairs `size` with `sizeChange`, and a file may have the name of what it declares.
    .filter(
      (name) => !isPackageWord(name) && !/^ng|Change$/.test(name) && !all.includes(`${name}Change`),
    )
    .filter((name) => !all.includes(`/${name}`));
  const newNames = new Map(
    [...new Set(names)].map((name, index, { length }) => [name, `q${1000 + length - index}`]),
  );
  const stems = Object.keys(files)
    .filter((name) => name.endsWith('.ts'))
    .map((name) => path.basename(name, '.ts'))
    .sort();
  const newStem = (stem) =>
    stems.includes(stem) && stem !== 'index'
      ? `f${99 - stems.indexOf(stem)}${path.extname(stem)}`
      : stem;
  return Object.fromEntries(
    Object.entries(files).map(([name, text]) => [
      name.replace(/[^/]+(?=\.ts$)/, newStem),
      text
        .replace(/(?<=['"]\.\/)[\w.-]+(?=['"])/g, newStem)
        .replace(/[\w$]+/g, (word) => newNames.get(word) ?? word),
    ]),
  );
}

/** Methods only, as the order of fields and of classes has a meaning. */
const reordered = eachSource((text) =>
  edited(
    text,
    parse(text)
      .statements.filter(ts.isClassDeclaration)
      .map(({ members }) => members.filter(ts.isMethodDeclaration))
      .filter((methods) => methods.every(({ body }) => body))
      .flatMap((methods) =>
        methods.map((method, index) => [method, methods.at(-1 - index).getText()]),
      ),
  ),
);

function inlineTemplates(text) {
  return nodesIn(
    parse(text),
    (node) =>
      ts.isPropertyAssignment(node) &&
      node.name.text === 'template' &&
      ts.isStringLiteralLike(node.initializer),
  );
}

const requoted = eachSource((text) =>
  edited(
    text,
    inlineTemplates(text).map(({ initializer }) => [
      initializer,
      JSON.stringify(initializer.text.replace(/['"]/g, (quote) => (quote === '"' ? "'" : '"'))),
    ]),
  ),
);

function inTemplateFiles(files) {
  const templates = {};
  const sources = Object.entries(files).map(([name, text]) => {
    const edits = (name.endsWith('.ts') ? inlineTemplates(text) : []).map((property, index) => {
      templates[`${name}.${index}.html`] = property.initializer.text;
      return [property, `templateUrl: './${path.basename(name)}.${index}.html'`];
    });
    return [name, edited(text, edits)];
  });
  return { ...Object.fromEntries(sources), ...templates };
}

const throughAnAlias = eachSource((text) =>
  edited(
    text,
    nodesIn(
      parse(text),
      (node) => ts.isMethodDeclaration(node) && node.body && ts.isClassDeclaration(node.parent),
    ).flatMap((method) => {
      const holderOf = (node) =>
        ts.findAncestor(
          node,
          (outer) =>
            (ts.isFunctionLike(outer) && !ts.isArrowFunction(outer)) || ts.isClassLike(outer),
        );
      const uses = nodesIn(
        method.body,
        (node) => node.kind === ts.SyntaxKind.ThisKeyword && holderOf(node) === method,
      );
      const start = method.body.getStart() + 1;
      return uses.length
        ? [...uses.map((use) => [use, 'myself']), [[start - 1, start], '{ const myself = this;']]
        : [];
    }),
  ),
);

/** Other ways to write the same program. */
const DISGUISES = { renamed, reordered, requoted, inTemplateFiles, throughAnAlias };

/** Gives each disguise under which migrate-destroyref judges a case otherwise than as it is written. */
async function verdictsThatDiffer(cases, disguises = Object.keys(DISGUISES)) {
  const copies = cases.flatMap(({ name, files }) =>
    ['plain', ...disguises].flatMap((disguise) => {
      const texts = Object.fromEntries(
        Object.entries(files).map(([file, text]) => [file, String(text)]),
      );
      const changed = DISGUISES[disguise]?.(texts) ?? texts;
      if (disguise !== 'plain' && JSON.stringify(changed) === JSON.stringify(texts)) return [];
      const folder = `src/${name}-${disguise}/`;
      const moved = Object.entries(changed).map(([file, text]) => [
        file.replace(`src/${name}/`, folder),
        text,
      ]);
      return { name, disguise, folder, files: Object.fromEntries(moved) };
    }),
  );
  const { report } = await generate(createWorkspace(filesOf(copies)), 'migrate-destroyref');
  const verdictOf = ({ folder }) =>
    report.classes
      .filter(({ file }) => file.startsWith(folder))
      .map(({ outcome, skips }) =>
        [outcome, ...new Set(skips.map(({ reason }) => reason).sort())].join(' '),
      )
      .sort()
      .join(', ');
  return copies
    .map((copy) => ({
      ...copy,
      is: verdictOf(copy),
      was: verdictOf({ folder: `src/${copy.name}-plain/` }),
    }))
    .filter(({ is, was }) => is !== was);
}

module.exports = { verdictsThatDiffer };
