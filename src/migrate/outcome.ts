import ts from 'typescript';
import type { ClassInfo } from '../classes/class-info';
import type { FileChange } from '../edit/change-set';
import { compareText, unique, cached } from '../workspace/collections';
import { excerpt } from '../workspace/text';
import type { Workspace } from '../workspace/workspace';
import { type Reason, reasonText } from './reasons';

/** A place that stands in a migration's way. */
export interface Obstacle {
  readonly reason: Reason;
  readonly node: ts.Node;
  /** Said in place of the node's own text. */
  readonly detail?: string;
  /** Set where nothing is proven: it falls once the user has accepted each of these places. */
  readonly doubts?: readonly ts.Node[];
}

/** One obstacle for some places of which nothing is proven, or none if there are none. */
export function doubtsAt(reason: Reason, doubts: readonly ts.Node[]): Obstacle[] {
  return doubts.slice(0, 1).map((node) => ({ reason, node, doubts }));
}

export function firstObstacle(
  found: readonly (Obstacle | false | undefined)[],
): Obstacle | undefined {
  return found.find((obstacle) => !!obstacle);
}

/** Stands in the place of a member's name where an obstacle is about the class itself. */
export const WHOLE_CLASS = 'class';

export interface MemberObstacle extends Obstacle {
  readonly member: string;
}

export interface Skip {
  readonly reason: Reason;
  /** The field or member that is left alone. */
  readonly member: string;
  readonly file: string;
  readonly line: number;
  readonly message: string;
  readonly advice: string;
  /** How many places stay as they are for this reason. */
  readonly sites: number;
}

/** One line of code, and the places that stay because of it, or that rest on an assumption about it. */
export interface Cause {
  readonly id: string;
  readonly reason: Reason;
  readonly file: string;
  readonly line: number;
  readonly code: string;
  readonly message: string;
  readonly advice: string;
  /** What `--assume` takes, if the user can accept it. It then has a question and an assumption too. */
  readonly name?: string;
  readonly question?: string;
  readonly assumption?: string;
  readonly sites: number;
  readonly places: readonly CausePlace[];
}

export interface CausePlace {
  readonly class: string;
  readonly file: string;
  readonly line: number;
  readonly sites: number;
  /** The ids of all its causes. */
  readonly causes: readonly string[];
}

export interface ClassOutcome {
  readonly class: string;
  readonly file: string;
  readonly line: number;
  readonly outcome: 'migrated' | 'partly-migrated' | 'skipped' | 'removed';
  /** That of the first skip. */
  readonly reason?: Reason;
  readonly skips: readonly Skip[];
  /** What the user should know, such as a leak that ends. */
  readonly notes: readonly string[];
}

export interface HeldSkip extends Skip {
  /** The subclass that goes on extending the base, where that is what stays. */
  readonly heir?: string;
}

export interface BaseOverview {
  readonly class: string;
  readonly file: string;
  readonly line: number;
  readonly subclasses: number;
  /** No members stands for the whole class. */
  readonly moves: readonly { readonly members: readonly string[]; readonly command: string }[];
  readonly held: readonly HeldSkip[];
  /** For `migrate-base`: how many of the direct subclasses stop extending it. */
  readonly freed?: number;
  /** How many files change or are created for its sake. */
  readonly files?: number;
  readonly isRemoved?: boolean;
  readonly concerns?: readonly GroupOverview[];
}

/** Where members of a base can go, as the report and the plan file say it. */
export const HOMES = [
  'destroy-ref',
  'inject',
  'heirs',
  'function',
  'service',
  'root-service',
  'directive',
  'pipe',
  'deleted',
  'keep',
] as const;

export type Home = (typeof HOMES)[number];

/** Members of a base that go to one place. */
export interface GroupOverview {
  readonly members: readonly string[];
  readonly home: Home;
  /** The new class, or the file of a function. */
  readonly target?: string;
  /** The file of the new class or function. */
  readonly file?: string;
  /** How many direct subclasses need it. */
  readonly heirs?: number;
}

export interface MigrationResult {
  readonly changes: readonly FileChange[];
  readonly classes: readonly ClassOutcome[];
  /** Figures for the report's summary. */
  readonly counts: Readonly<Record<string, number>>;
  /** The same in words. */
  readonly summary: readonly string[];
  readonly warnings: readonly string[];
  /** Why hand-written teardown stays, the largest first. */
  readonly causes?: readonly Cause[];
  /** The assumptions on which places were migrated. */
  readonly assumed?: readonly Cause[];
  /** The names in the option `assume` that match a cause, whether or not that frees a place. */
  readonly matchedNames?: readonly string[];
  readonly planFile?: { readonly path: string; readonly text: string };
  /** What was asked for cannot be done, and the skips say why. */
  readonly isRefused?: boolean;
  /** With no base named: what could move. */
  readonly bases?: readonly BaseOverview[];
}

export function toSkip(workspace: Workspace, member: string, obstacle: Obstacle, sites = 0): Skip {
  const { reason, node } = obstacle;
  const { file, line } = workspace.placeOf(node);
  const { summary, advice } = reasonText(reason);
  return { reason, member, file, line, message: `${summary}: ${quoteOf(obstacle)}`, advice, sites };
}

export function quoteOf({ reason, node, detail }: Obstacle): string {
  // The model has no nodes for templates, and gives the name of the class in their place.
  const isTemplate =
    reasonText(reason).isTimingOnly && ts.isIdentifier(node) && ts.isClassLike(node.parent);
  return (
    detail ?? `${isTemplate ? 'a binding in the template of ' : ''}\`${excerpt(node.getText())}\``
  );
}

interface ClassRecord {
  change?: 'migrated' | 'removed';
  readonly skips: Skip[];
  readonly notes: string[];
}

/** Gathers what happens to each class. */
export class Outcomes {
  private readonly entries = new Map<ClassInfo, ClassRecord>();

  constructor(private readonly workspace: Workspace) {}

  changed(info: ClassInfo, change: 'migrated' | 'removed' = 'migrated'): void {
    const entry = this.entryOf(info);
    if (entry.change !== 'removed') entry.change = change;
  }

  skipped(info: ClassInfo, member: string, obstacle: Obstacle, sites: number): void {
    this.add(info, toSkip(this.workspace, member, obstacle, sites));
  }

  add(info: ClassInfo, skip: Skip): void {
    const { skips } = this.entryOf(info);
    const index = skips.findIndex((other) =>
      (['member', 'file', 'line', 'message'] as const).every((key) => other[key] === skip[key]),
    );
    if (index < 0) skips.push(skip);
    else skips[index] = { ...skip, sites: skip.sites + (skips[index]?.sites ?? 0) };
  }

  note(info: ClassInfo, note: string): void {
    this.entryOf(info).notes.push(note);
  }

  list(): ClassOutcome[] {
    return [...this.entries]
      .map(([info, { change, skips, notes }]): ClassOutcome => {
        const { file, line } = this.workspace.placeOf(info.nameNode);
        const ifSkipped = change ? 'partly-migrated' : 'skipped';
        const outcome = skips.length ? ifSkipped : (change ?? 'migrated');
        return {
          class: info.name,
          file,
          line,
          outcome,
          reason: skips[0]?.reason,
          skips,
          notes: unique(notes),
        };
      })
      .sort((a, b) => compareText(a.file, b.file) || a.line - b.line);
  }

  private entryOf(info: ClassInfo): ClassRecord {
    return cached(this.entries, info, () => ({ skips: [], notes: [] }));
  }
}
