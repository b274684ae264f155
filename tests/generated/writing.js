const namesIn = (text) => text.split(/\s+/);

const PACKAGES = {
  '@angular/common': ['AsyncPipe'],
  '@angular/core': namesIn(`computed createComponent createEnvironmentInjector effect
    EnvironmentInjector forwardRef Injector model output runInInjectionContext`),
  '@angular/core/rxjs-interop': namesIn(`outputFromObservable takeUntilDestroyed toObservable
    toSignal`),
  '@ngneat/until-destroy': ['UntilDestroy', 'untilDestroyed'],
  rxjs: Object.keys(require('rxjs')),
  subsink: ['SubSink'],
};

/** The names that code uses, outside strings and other than as members or keys. */
function wordsOf(code) {
  return new Set(code.replace(/'[^'\n]*'/g, '').match(/(?<![\w$]|[^.]\.)[\w$]+(?![\w$:])/g));
}

/** Adds the imports that cases do not imply. `modules` lists the names of the case's other files. */
function withImports(code, modules = {}) {
  const words = wordsOf(code);
  const imports = Object.entries({ ...PACKAGES, ...modules })
    .map(([from, names]) => [from, names.filter((name) => words.has(name))])
    .filter(([, names]) => names.length)
    .map(([from, names]) => `import { ${names.join(', ')} } from '${from}';\n`);
  return imports.join('') + code;
}

function exportsOf(code) {
  return [...code.matchAll(/^export (?:abstract )?\w+ ([\w$]+)/gm)].map(([, name]) => name);
}

/** The entries of a table that code mentions, directly or through each other, in the table's order. */
function mentioned(table, code, mentions = (text, name) => wordsOf(text).has(name)) {
  const direct = Object.keys(table).filter((name) => mentions(code, name));
  const needed = new Set(direct);
  for (const name of needed) {
    for (const other of Object.keys(table)) if (mentions(table[name], other)) needed.add(other);
  }
  return Object.keys(table).filter((name) => needed.has(name));
}

/** Joins nested lists of lines, leaving out what is empty. */
function lines(...parts) {
  return parts.flat(Infinity).filter(Boolean).join('\n');
}

function block(head, ...body) {
  const text = lines(body);
  return text ? `${head} {\n${text.replace(/^/gm, '  ')}\n}` : `${head} {}`;
}

/** A method, or nothing if it would be empty. */
function method(head, ...body) {
  return lines(body) && block(head, body);
}

module.exports = { block, exportsOf, lines, mentioned, method, withImports };
