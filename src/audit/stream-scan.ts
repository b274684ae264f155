import type { Codebase } from '../classes/resolver';
import { exportsClass, soleImportOf } from '../classes/subclass-scan';
import { chainAt, type ChainLink, restOfList } from '../classes/text-lists';
import { INSTANCE_MEMBERS } from '../known/container-methods';
import { RXJS } from '../known/packages';
import { SOURCES } from '../known/sources';
import { memoized } from '../model/flow/memo';
import { cached } from '../workspace/collections';
import type { TextFile } from '../workspace/text-file';
import { isOwnSource } from '../workspace/workspace';
import { ownFormsIn, fieldTypesIn } from './field-scan';
import { endsWithSource, isFiredOnDestroy } from './pipe-scan';
import { valuesGivenTo, resultsIn } from './value-scan';

// Streams that the text alone shows to end by themselves or with their reader.

const MAX_DEPTH = 5;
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

const JOINS = ['merge', 'forkJoin', 'combineLatest'];

/** A chain, and where it stands. */
export interface Scanned {
  readonly links: readonly ChainLink[];
  readonly file: TextFile;
  /** A position in the statement that holds it. */
  readonly position: number;
  /** How many methods and variables lie between it and the subscription. */
  readonly depth: number;
}

export function isPlainlyHarmless(codebase: Codebase, chain: Scanned): boolean {
  const { links, file, depth } = chain;
  const last = links.at(-1);
  if (last?.name !== 'pipe') return depth <= MAX_DEPTH && isHarmlessSource(codebase, chain);
  for (const operator of [...(last.arguments ?? [])].reverse()) {
    if (LIMITS.test(operator) && (!depth || !operator.startsWith('takeUntil'))) return true;
    const notifier = depth ? undefined : /^takeUntil\(this\.([\w$]+)\)$/.exec(operator)?.[1];
    if (notifier && firesOnDestroy(codebase, file, notifier)) return true;
    if (!endsWithSource(operator) && !/^catchError\(.*=>\s*(of\(|EMPTY\b)/.test(operator))
      return false;
  }
  return isPlainlyHarmless(codebase, { ...chain, links: links.slice(0, -1) });
}

const CLASS = /class\s(?<=^(?:export |default |abstract |@\w+\(.*\) )*class\s)/gm;
const classCounts = new WeakMap<TextFile, number>();

export function hasOneClass(file: TextFile): boolean {
  return cached(classCounts, file, () => file.text.match(CLASS)?.length ?? 0) <= 1;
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

function isHarmlessSource(codebase: Codebase, chain: Scanned): boolean {
  const { links, file } = chain;
  const [first] = links;
  const last = links.at(-1);
  if (!first || !last || ENDING_NAMES.has(last.name)) return !!last;
  // The output of a component that the class has created.
  if (
    INSTANCE_MEMBERS.includes(links.at(-2)?.name ?? '') &&
    links.length > 2 &&
    !/^[A-Z]/.test(links.at(-3)?.name ?? '') &&
    !last.arguments
  )
    return true;
  if (links.length > 1) return first.name === 'this' && isHarmlessMember(codebase, chain);
  if (!first.arguments) return holdsHarmless(codebase, chain, first.name);
  const isJoin = JOINS.includes(first.name) && soleImportOf(file, first.name)?.specifier === RXJS;
  return (
    isJoin &&
    first.arguments
      .flatMap((text) => (text.startsWith('[') ? (restOfList(text, 1)?.items ?? text) : text))
      .every((text) => {
        const { links: joined, end } = chainAt(text, 0);
        return end === text.length && isPlainlyHarmless(codebase, { ...chain, links: joined });
      })
  );
}

function isHarmlessMember(codebase: Codebase, { links, file, depth }: Scanned): boolean {
  const [, field, member] = links;
  const last = links.at(-1);
  if (!field || !last) return false;
  if (field.arguments) return !member && givesHarmless(codebase, file, field.name, depth);
  if (/^(value|status)Changes$/.test(last.name)) return !depth && ownFormsIn(file).has(field.name);

  const type = member && fieldTypesIn(file).get(field.name);
  const imported = type && soleImportOf(file, type);
  if (!imported) return false;
  if (imported.name === 'ActivatedRoute' || (imported.name === 'HttpClient' && links.length === 3))
    return true;
  if (imported.specifier.startsWith('@angular/') || imported.name === 'TranslateService')
    return !LASTING_NAMES.has(last.name) && last.name !== 'asObservable';
  const path =
    links.length === 3 &&
    member.arguments &&
    codebase.graph.workspace.resolve(imported.specifier, file);
  const service = path && isOwnSource(path) ? codebase.graph.workspace.file(path) : undefined;
  return (
    !!service &&
    exportsClass(service, imported.name) &&
    givesHarmless(codebase, service, member.name, depth)
  );
}

/** Whether a local variable or list is given only harmless streams. */
function holdsHarmless(codebase: Codebase, chain: Scanned, name: string): boolean {
  const { file, position, depth } = chain;
  const values = valuesGivenTo(file.text, name, position);
  return (
    values.length > 0 &&
    values.every((start) => isHarmlessAt(codebase, { file, position: start, depth: depth + 1 }))
  );
}

/** A leak is shown only if every stream that a method may return is one, so a single harmless result settles it. */
function givesHarmless(codebase: Codebase, file: TextFile, method: string, depth: number): boolean {
  if (depth >= MAX_DEPTH) return false;
  return cached(methodVerdicts(codebase, file), method, () =>
    resultsIn(file.text, method).some((position) =>
      isHarmlessAt(codebase, { file, position, depth: depth + 1 }),
    ),
  );
}

const methodVerdicts = memoized<TextFile, Map<string, boolean>>(() => new Map());

/** For the expression that starts at a position, if a chain is all of it. */
function isHarmlessAt(codebase: Codebase, place: Omit<Scanned, 'links'>): boolean {
  const { text } = place.file;
  const { links, end } = chainAt(text, place.position);
  return (
    /^\s*[;})]/.test(text.slice(end, end + 40)) && isPlainlyHarmless(codebase, { ...place, links })
  );
}
