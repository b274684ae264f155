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
  readonly isRemoved?: boolean;
  readonly concerns?: readonly GroupOverview[];
}

/** Members of a base that go to one place. */
export interface GroupOverview {
  readonly members: readonly string[];
  readonly home:
    'destroy-ref' | 'inject' | 'heirs' | 'function' | 'service' | 'directive' | 'deleted';
  /** The new class, or the file of a function. */
  readonly target?: string;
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
  /** What was asked for cannot be done, and the skips say why. */
  readonly isRefused?: boolean;
  /** With no base named: what could move. */
  readonly bases?: readonly BaseOverview[];
}

export function toSkip(
  workspace: Workspace,
  member: string,
  { reason, node, detail }: Obstacle,
  sites = 0,
): Skip {
  const { file, line } = workspace.placeOf(node);
  const { summary, advice, isTimingOnly } = reasonText(reason);
  // The model has no nodes for templates, and gives the name of the class in their place.
  const isTemplate = isTimingOnly && ts.isIdentifier(node) && ts.isClassLike(node.parent);
  const quoted = `${isTemplate ? 'a binding in the template of ' : ''}\`${excerpt(node.getText())}\``;
  const message = `${summary}: ${detail ?? quoted}`;
  return { reason, member, file, line, message, advice, sites };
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
