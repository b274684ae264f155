import type { Codebase } from '../classes/resolver';
import { exportsClass, soleImportOf } from '../classes/subclass-scan';
import { bodiesIn, chainAt, chainBefore, type ChainLink, restOfList } from '../classes/text-lists';
import { lineStart } from '../edit/file-style';
import { INSTANCE_MEMBERS } from '../known/container-methods';
import { ON_DESTROY } from '../known/hooks';
import { RXJS } from '../known/packages';
import { SOURCES } from '../known/sources';
import { memoized } from '../model/flow/memo';
import { cached } from '../workspace/collections';
import type { TextFile } from '../workspace/text-file';
import { isOwnSource } from '../workspace/workspace';
import { ownFormsIn, fieldTypesIn } from './field-scan';
import { endsWithSource, isFiredOnDestroy } from './pipe-scan';

// Most subscriptions are plainly ended, or plainly on a request. Telling so from the text spares
// parsing their files and their services. All that is not plain is left to the model.

const MAX_DEPTH = 3;
const LIMITS = /^(?:take|first|takeUntilDestroyed)\s*\(/;
/** The members of libraries that may give a stream which outlives its reader. */
const LASTING_NAMES = new Set(
  SOURCES.flatMap(({ keeper, names = [], library }) => (keeper && library !== RXJS ? names : [])),
);
const ENDING_NAMES = new Set(
  SOURCES.flatMap(({ kind, names = [], library, holders }) =>
    (kind === 'event' && library === '@angular/material') || holders?.includes('OverlayRef')
      ? names
      : [],
  ),
);

const openByFile = memoized((codebase, file: TextFile): ReadonlySet<number> => {
  const { text } = file;
  const open = new Set<number>();
  for (let at = text.indexOf('subscribe'); at >= 0; at = text.indexOf('subscribe', at + 1)) {
    const end = at + 'subscribe'.length;
    const before = text.slice(Math.max(0, at - 40), at);
    if (/\[\s*['"`]$/.test(before)) open.add(end);
    const dot = /\.\s*$/.exec(before);
    if (!dot || /[\w$]/.test(text.charAt(end))) continue;
    const chain = chainBefore(text, at - dot[0].length);
    const isSettled =
      (chain && isPlainlyHarmless(codebase, file, chain, 0)) || isPlainlyReleased(file, end);
    if (!isSettled) open.add(end);
  }
  return open;
});

/** The end of each `subscribe` in a file that the text alone does not show to be harmless. */
export function openSubscriptionsIn(file: TextFile, codebase: Codebase): ReadonlySet<number> {
  return openByFile(codebase, file);
}

const KEPT_IN_FIELD = /^[ \t]*this\.([\w$]+)(?:\s*=\s*|\.add\(\s*)/;
const MAY_DEFER = /=>|['"`/]|\b(?:function|for|while|switch|try|class)\b/;

/** Whether the file's one class keeps a subscription in a field that its own destroy hook unsubscribes. */
function isPlainlyReleased(file: TextFile, subscribeEnd: number): boolean {
  const { text } = file;
  const [hook, ...otherHooks] = text.includes('.unsubscribe()') ? bodiesIn(text, ON_DESTROY) : [];
  if (!hook || otherHooks.length || !hasOneClass(file)) return false;
  return [...hook.matchAll(/^\s*this\.([\w$]+)\??\.unsubscribe\(\);/gm)].some(
    ({ 1: name, index }) => {
      const start = lineStart(
        text,
        Math.max(
          text.lastIndexOf(`this.${name} =`, subscribeEnd),
          text.lastIndexOf(`this.${name}.add(`, subscribeEnd),
          0,
        ),
      );
      const [head, field] = KEPT_IN_FIELD.exec(text.slice(start, subscribeEnd)) ?? [];
      if (!head || field !== name || MAY_DEFER.test(hook.slice(0, index))) return false;
      const { links, end } = chainAt(text, start + head.length);
      return (
        links.at(-1)?.name === 'subscribe' &&
        text[subscribeEnd] === '(' &&
        restOfList(text, subscribeEnd + 1)?.end === end &&
        /^\s*[;)]/.test(text.slice(end, end + 40))
      );
    },
  );
}

const CLASS = /class\s(?<=^(?:export |default |abstract |@\w+\(.*\) )*class\s)/gm;
const classCounts = new WeakMap<TextFile, number>();

function hasOneClass(file: TextFile): boolean {
  return cached(classCounts, file, () => file.text.match(CLASS)?.length ?? 0) <= 1;
}

function isPlainlyHarmless(
  codebase: Codebase,
  file: TextFile,
  chain: readonly ChainLink[],
  depth: number,
): boolean {
  const last = chain.at(-1);
  if (last?.name !== 'pipe') return isHarmlessSource(codebase, file, chain, depth);
  for (const operator of [...(last.arguments ?? [])].reverse()) {
    if (LIMITS.test(operator) && (!depth || !operator.startsWith('takeUntil'))) return true;
    const notifier = depth ? undefined : /^takeUntil\(this\.([\w$]+)\)$/.exec(operator)?.[1];
    if (notifier && firesOnDestroy(codebase, file, notifier)) return true;
    if (!endsWithSource(operator) && !/^catchError\(.*=>\s*(of\(|EMPTY\b)/.test(operator))
      return false;
  }
  return isPlainlyHarmless(codebase, file, chain.slice(0, -1), depth);
}

/** By the one class of the file or, where that has neither the subject nor a use of it but in guards, by its base. */
function firesOnDestroy(codebase: Codebase, file: TextFile, notifier: string, depth = 0): boolean {
  const { text } = file;
  if (!hasOneClass(file)) return false;
  if (isFiredOnDestroy(text, notifier)) return true;
  const isOnlyAwaited = !text.replaceAll(`takeUntil(this.${notifier})`, '').includes(notifier);
  const base =
    isOnlyAwaited && depth < MAX_DEPTH
      ? codebase.graph.scannedBases(file)?.imported[0]?.home
      : undefined;
  return !!base && firesOnDestroy(codebase, base, notifier, depth + 1);
}

function isHarmlessSource(
  codebase: Codebase,
  file: TextFile,
  chain: readonly ChainLink[],
  depth: number,
): boolean {
  const [self, field, member] = chain;
  const last = chain.at(-1);
  if (!last || ENDING_NAMES.has(last.name)) return !!last;
  // The output of a component that the class has created.
  if (
    INSTANCE_MEMBERS.includes(chain.at(-2)?.name ?? '') &&
    chain.length > 2 &&
    !/^[A-Z]/.test(chain.at(-3)?.name ?? '') &&
    !last.arguments
  )
    return true;
  if (self?.name === 'merge' && !field && soleImportOf(file, 'merge')?.specifier === RXJS) {
    return !!self.arguments?.every((text) => {
      const { links, end } = chainAt(text, 0);
      return end === text.length && isPlainlyHarmless(codebase, file, links, depth);
    });
  }
  if (self?.name !== 'this' || !field) return false;
  if (field.arguments) return !member && givesHarmless(codebase, file, field.name, depth);
  if (/^(value|status)Changes$/.test(last.name)) return !depth && ownFormsIn(file).has(field.name);

  const type = member && fieldTypesIn(file).get(field.name);
  const imported = type && soleImportOf(file, type);
  if (!imported) return false;
  if (imported.name === 'ActivatedRoute' || (imported.name === 'HttpClient' && chain.length === 3))
    return true;
  if (imported.specifier.startsWith('@angular/') || imported.name === 'TranslateService')
    return !LASTING_NAMES.has(last.name) && last.name !== 'asObservable';
  const path =
    chain.length === 3 &&
    member.arguments &&
    codebase.graph.workspace.resolve(imported.specifier, file);
  const service = path && isOwnSource(path) ? codebase.graph.workspace.file(path) : undefined;
  return (
    !!service &&
    exportsClass(service, imported.name) &&
    givesHarmless(codebase, service, member.name, depth)
  );
}

/** A leak is shown only if every stream that a method may return is one, so a single harmless result settles it. */
function givesHarmless(codebase: Codebase, file: TextFile, method: string, depth: number): boolean {
  if (depth >= MAX_DEPTH) return false;
  return cached(methodVerdicts(codebase, file), method, () => {
    const [body, ...others] = bodiesIn(file.text, method);
    if (!body || others.length) return false;
    // A return after an arrow may be that of the callback.
    const own = body.split(/=>|\bfunction\b/, 1)[0] ?? '';
    return [...own.matchAll(/^\s*return\s/gm)].some(({ 0: word, index }) => {
      const { links, end } = chainAt(body, index + word.length);
      return (
        /^\s*[;}]/.test(body.slice(end)) && isPlainlyHarmless(codebase, file, links, depth + 1)
      );
    });
  });
}

const methodVerdicts = memoized<TextFile, Map<string, boolean>>(() => new Map());
