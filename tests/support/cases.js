const fs = require('node:fs');
const path = require('node:path');

const IMPLIED_IMPORTS = {
  '@angular/core': `ChangeDetectorRef Component DestroyRef Directive ElementRef EventEmitter HostBinding
    HostListener inject Inject Injectable InjectionToken Input input NgModule OnChanges OnDestroy OnInit Optional
    Output Pipe PipeTransform signal ViewChild`,
  rxjs: `BehaviorSubject catchError combineLatest debounceTime filter finalize first firstValueFrom fromEvent interval map merge
    MonoTypeOperatorFunction Observable of ReplaySubject shareReplay Subject Subscription switchMap
    take takeUntil takeWhile tap timer toArray`,
  '../bus': 'log source$',
};

/** What the code of a case can see of the world: one source of values, and a log. */
const BUS = `import { Subject } from 'rxjs';
export const source$ = new Subject<number>();
export const trace: string[] = [];
export function log(...words: unknown[]): void {
  trace.push(words.join(' '));
}
`;

function withImpliedImports(code, file) {
  const wordsOf = (text) => new Set(text.match(/(?<![\w$.])[\w$]+/g));
  const used = wordsOf(code.replace(/\/\/.*|'[^'\n]*'/g, ''));
  const bound = wordsOf(code.match(/^(?:import|export \{).*/gm)?.join(' ') ?? '');
  const header = Object.entries(IMPLIED_IMPORTS)
    .map(([from, names]) => [
      from,
      names.split(/\s+/).filter((name) => used.has(name) && !bound.has(name)),
    ])
    .filter(([, names]) => names.length)
    .map(
      ([from, names]) =>
        `import { ${names.join(', ')} } from '${from.replace('../', '../'.repeat(file.split('/').length))}';\n`,
    );
  return header.join('') + code;
}

/** Reads the format that tests/cases/README.md describes. */
function parseCases(text) {
  const [, ...blocks] = text.split(/^### /m);
  return blocks.map((block) => {
    const [, name, heading, body] = /^(\S+)(.*)\n([^]*)/.exec(block);
    const words = Object.fromEntries(
      [...heading.matchAll(/([\w-]+)(?:=(\S+))?/g)].map(([, key, value]) => [key, value ?? true]),
    );
    const parts = ['probe.ts', ...body.split(/^--- (.*)\n/m)];
    const files = {};
    for (let index = 0; index < parts.length; index += 2) {
      const code = `${parts[index + 1].trim()}\n`;
      files[`src/${name}/${parts[index]}`] = parts[index].endsWith('.ts')
        ? withImpliedImports(code, parts[index])
        : code;
    }
    return { name, words, files };
  });
}

const CASES = path.join(__dirname, '../cases');

/** The names of the files of cases that start with a subject. */
function caseFiles(subject) {
  return fs
    .readdirSync(CASES)
    .filter((file) => file.startsWith(subject) && file.endsWith('.cases'))
    .map((file) => path.basename(file, '.cases'));
}

/** The variable CASE, a regular expression, picks some by name. */
function readCases(...names) {
  const wanted = new RegExp(process.env.CASE ?? '');
  return names
    .flatMap((name) => parseCases(fs.readFileSync(path.join(CASES, `${name}.cases`), 'utf8')))
    .filter(({ name }) => wanted.test(name));
}

function filesOf(cases) {
  return Object.assign({ 'src/bus.ts': BUS }, ...cases.map(({ files }) => files));
}

/** The files of a workspace whose one case, src/case/probe.ts, is `code`. */
function filesOfCode(code) {
  return filesOf(parseCases(`### case\n${code}`));
}

/** The bases that a case's heading names, as `file#Name`, since cases share class names. */
function basesIn(files, { base }) {
  return base.split(',').flatMap((name) => {
    const declares = ([, text]) => new RegExp(`class ${name}\\b`).test(text);
    const extended = Object.values(files).some((text) =>
      text.match(`extends (\\w+\\()?${name}\\b`),
    );
    const [file] = Object.entries(files).find(declares) ?? [];
    return file && extended ? [`${file}#${name}`] : [];
  });
}

module.exports = { basesIn, caseFiles, filesOf, filesOfCode, parseCases, readCases };
