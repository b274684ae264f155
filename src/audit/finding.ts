import type { Place } from '../workspace/workspace';

export type { Place };

export type RuleName =
  | 'missing-super-call'
  | 'conditional-super-call'
  | 'super-call-order'
  | 'final-override'
  | 'invalid-override'
  | 'unawaited-super-call'
  | 'hook-never-called'
  | 'notifier-never-emits'
  | 'outside-injection-context'
  | 'unsafe-take-until'
  | 'subscription-never-ends'
  | 'timer-never-cleared'
  | 'listener-never-removed'
  | 'resource-never-released'
  | 'subscription-piles-up'
  | 'retired-base'
  | 'hand-written-teardown';

export type Severity = 'error' | 'warning' | 'info';
export type RuleSetting = 'error' | 'warning' | 'off';

export interface ClassPlace {
  readonly class: string;
  readonly file: string;
  readonly line: number;
}

/** The lines that show a whole subscription, where a place is only a part of it. */
export interface Excerpt {
  readonly line: number;
  readonly endLine: number;
}

export interface RelatedPlace extends Place {
  /** On the path from a leak to its source: a short name for this stop, such as `Cart.items`. */
  readonly label?: string;
  readonly excerpt?: Excerpt;
  readonly message: string;
}

export interface Finding extends Place {
  readonly rule: RuleName;
  readonly severity: Severity;
  readonly endLine: number;
  /** Exclusive. */
  readonly endColumn: number;
  readonly excerpt?: Excerpt;
  /** Empty for code outside a class. */
  readonly class: string;
  /** The member that the finding is in or about. */
  readonly method: string;
  /** The class that declares the skipped or overridden member, and the member's line. */
  readonly base?: ClassPlace;
  /** From the finding's class up to `base`. */
  readonly chain?: readonly ClassPlace[];
  readonly message: string;
  readonly advice: string;
  /** Such as the subscriptions that stay alive, or the path from a leak to its source. */
  readonly related: readonly RelatedPlace[];
  readonly fixable: boolean;
}

/** A class whose base could not be found, so that its overrides were not checked. */
export interface UnresolvedBase {
  readonly file: string;
  readonly line: number;
  readonly class: string;
  readonly base: string;
  readonly reason: string;
}

/** Something about the run itself, and not about the audited code's behaviour. */
export interface Notice {
  readonly kind:
    | 'syntax-error'
    | 'over-limit'
    | 'unreadable'
    | 'unused-ignore'
    | 'unused-option'
    | 'stale-baseline'
    | 'loose-baseline'
    | 'not-fixed'
    | 'missing-file'
    | 'skipped-project';
  readonly file: string;
  readonly line?: number;
  readonly message: string;
}

export interface AuditSummary {
  /** Without those that could not be audited, each of which has a notice. */
  readonly files: number;
  readonly errors: number;
  readonly warnings: number;
  readonly infos: number;
  /** By an ignore comment or the baseline. */
  readonly suppressed: number;
  readonly unresolved: number;
  readonly fixed: number;
}

export interface AuditResult {
  readonly version: 1;
  readonly summary: AuditSummary;
  readonly findings: readonly Finding[];
  readonly unresolved: readonly UnresolvedBase[];
  readonly notices: readonly Notice[];
  /** The files that `fix` and `updateBaseline` wrote, if any. */
  readonly written?: readonly string[];
}
