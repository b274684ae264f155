import { isDeepStrictEqual } from 'node:util';
import { Auditor, type CheckedFile } from '../audit/auditor';
import {
  accepts,
  type Baseline,
  type BaselineEntry,
  baselineOf,
  formatBaseline,
  type Found,
  freshFindings,
  looseNotice,
  readBaseline,
  staleNotice,
  widened,
} from '../audit/baseline';
import type { Finding, Notice } from '../audit/finding';
import { followMoves } from '../audit/moved-files';
import type { AuditTarget } from '../audit/targets';
import { cached, unique } from '../workspace/collections';
import { readText } from '../workspace/json';
import { resolvePath } from '../workspace/paths';
import { UsageError } from '../workspace/usage-error';
import type { Workspace } from '../workspace/workspace';
import { writeSafely } from '../workspace/writing';
import { withLock } from './file-lock';

export interface BaselineRun {
  readonly workspace: Workspace;
  readonly update: boolean;
  /** A run on named files says nothing of the entries of deleted ones. */
  readonly isPartial: boolean;
  /** Every target of the workspace. Any of them may need an entry that this run does not. */
  readonly allTargets: () => readonly AuditTarget[];
}

export interface Settled {
  readonly fresh: readonly Finding[];
  readonly stale: readonly Notice[];
  readonly written: readonly string[];
}

export function readBaselines(
  { workspace, update }: BaselineRun,
  targets: readonly AuditTarget[],
): Map<string, Baseline> {
  const baselines = new Map<string, Baseline>();
  for (const { baseline: path, namesBaseline } of targets) {
    cached(baselines, path, () => {
      // Another run may be writing it.
      const read = (): Baseline | undefined => readBaseline(workspace, path);
      const stored = update ? withLock(path, read) : read();
      if (stored || !namesBaseline || update) return stored ?? new Map();
      throw new UsageError(
        `Cannot find the baseline ${workspace.relative(path)}. Create it with --update-baseline.`,
      );
    });
  }
  return baselines;
}

/** Holds the findings of some files against their baseline, or writes them to it. */
export function settleBaseline(
  run: BaselineRun,
  path: string,
  asStored: Baseline,
  checked: readonly CheckedFile[],
): Settled {
  const { workspace } = run;
  const findings = findingsIn(checked);
  const found = baselineOf(findings);
  // An update drops the entry of a moved file, and writes the new one.
  const stored = run.update ? asStored : followMoves(workspace, asStored, found);
  const lost = lostEntries(run, stored, found, checked);
  const fresh = freshFindings(run.update ? found : stored, findings).map(({ finding }) => finding);
  if (!run.update) {
    const stale = [...lost].map(([key, entry]) => staleNotice(stored.get(key) ?? entry, entry));
    const loose = [...found].filter(([key, entry]) => isLoose(stored.get(key), entry)).length;
    if (loose) stale.push(looseNotice(workspace.relative(path), loose));
    return { fresh, stale, written: [] };
  }
  const gained = [...found]
    .filter(([key, entry]) => !accepts(stored.get(key), entry))
    .map(([key, entry]) => [key, widened(stored.get(key), entry)] as const);
  const isWritten = update(workspace, path, stored, new Map([...gained, ...lost]));
  return { fresh, stale: [], written: isWritten ? [path] : [] };
}

function findingsIn(checked: readonly CheckedFile[]): Found[] {
  return checked.flatMap(({ findings }) => findings);
}

/** An entry that does not say what it covers, though its rule can tell. */
function isLoose(stored: BaselineEntry | undefined, found: BaselineEntry): boolean {
  return !!stored && !stored.covers && !!found.covers;
}

/** The entries that accept more than any run finds, each cut down to what is still needed. */
function lostEntries(
  run: BaselineRun,
  stored: Baseline,
  found: Baseline,
  checked: readonly CheckedFile[],
): Baseline {
  const { workspace } = run;
  // Projects may share a baseline, so a run speaks only for what it has checked.
  const audited = new Map(
    checked.filter(({ isAudited }) => isAudited).map(({ name, target }) => [name, target]),
  );
  const targets = unique(audited.values());
  const isOurs = ({ file, rule }: BaselineEntry): boolean => {
    const isOn = ({ rules }: AuditTarget): boolean => rules.some((on) => on.rule.name === rule);
    const target = audited.get(file);
    if (target) return isOn(target);
    // A file that is gone may have moved, which only a run with that rule can tell.
    return (
      !run.isPartial &&
      targets.some(isOn) &&
      !workspace.fs.isFile(resolvePath(workspace.root, file))
    );
  };

  const lost = new Map<string, BaselineEntry>(
    [...stored]
      .filter(([, entry]) => isOurs(entry))
      .map(([key, entry]) => [key, { ...entry, count: 0 }]),
  );
  const keep = (findings: Baseline): void => {
    for (const [key, entry] of lost) {
      const [before, needed] = [stored.get(key) ?? entry, widened(findings.get(key), entry)];
      // A loose entry is not stale, but an update tightens it to what all the runs find.
      const isKept = isLoose(before, needed)
        ? !run.update && needed.count >= before.count
        : accepts(needed, before);
      if (!isKept) lost.set(key, needed);
      else lost.delete(key);
    }
  };
  keep(found);
  const doubted = (): string[] =>
    unique([...lost.values()].map(({ file }) => file)).filter((file) => audited.has(file));
  if (doubted().length) {
    for (const [auditor, target] of otherRuns(workspace, run.allTargets())) {
      const files = doubted().flatMap(
        (name) => workspace.file(resolvePath(workspace.root, name)) ?? [],
      );
      if (!files.length) break;
      const { sources } = workspace.viewOf(target.tsConfigs);
      const reached = files.filter((file) => sources.includes(file));
      keep(baselineOf(findingsIn(auditor.check(new Map(reached.map((file) => [file, target]))))));
    }
  }
  return lost;
}

/** What is harmful depends on the subclasses in view, so each target is asked with all of them and with its own. */
function* otherRuns(
  workspace: Workspace,
  targets: readonly AuditTarget[],
): Generator<[Auditor, AuditTarget]> {
  const whole = new Auditor(workspace.viewOf(targets.flatMap(({ tsConfigs }) => tsConfigs)));
  for (const target of targets) yield [whole, target];
  if (targets.length < 2) return;
  for (const target of targets) yield [new Auditor(workspace.viewOf(target.tsConfigs)), target];
}

/** Other runs may have written the file since it was read, so only our changes are carried over. */
function update(workspace: Workspace, path: string, before: Baseline, changes: Baseline): boolean {
  return withLock(path, () => {
    const next = new Map(readBaseline(workspace, path));
    for (const [key, entry] of changes) {
      const theirs = next.get(key);
      next.set(key, isDeepStrictEqual(theirs, before.get(key)) ? entry : widened(theirs, entry));
    }
    const text = formatBaseline(next);
    if (text === readText(workspace.fs, path)) return false;
    writeSafely(path, text);
    return true;
  });
}
