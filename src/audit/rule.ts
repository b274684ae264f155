import type ts from 'typescript';
import type { ClassGraph } from '../classes/class-graph';
import type { ClassInfo } from '../classes/class-info';
import type { Inherited } from '../classes/inheritance-chain';
import type { Codebase } from '../classes/resolver';
import { SyntaxResolver } from '../classes/syntax-resolver';
import type { TextEdit } from '../edit/text-edit';
import type { ResourceRow } from '../known/resources';
import type { SourceRow } from '../known/sources';
import type { TextFile } from '../workspace/text-file';
import type { RuleName, RuleSetting } from './finding';

/** The options that tell the rules what to look for. */
export interface RuleOptions {
  /** Further methods that must call super: `name` or `Class.name`. */
  readonly methods: readonly string[];
  /** Classes that nothing new may extend: `Name` or `file#Name`. */
  readonly retiredBases: readonly string[];
  /** The rows that the option `resources` adds to the tables. */
  readonly resources: readonly ResourceRow[];
  readonly streams: readonly SourceRow[];
}

export interface RuleContext extends Omit<Codebase, 'streams'>, RuleOptions {
  /** The same codebase without `staysNear`: a fix must be proved against all the code. */
  readonly thorough: Codebase;
}

export function ruleContext(graph: ClassGraph, options: RuleOptions): RuleContext {
  const thorough = { graph, resolver: new SyntaxResolver(graph) };
  return { ...options, ...thorough, staysNear: true, thorough };
}

export interface Related {
  readonly node: ts.Node;
  /** Names a step on the path from a leak to its source. */
  readonly label?: string;
  /** The code to show, if it is more than the node. */
  readonly excerpt?: ts.Node;
  readonly message: string;
}

/** What a rule says of one place. */
export interface Violation {
  readonly node: ts.Node;
  /** The code to show, if it is more than the node. */
  readonly excerpt?: ts.Node;
  readonly owner: ClassInfo | undefined;
  readonly member: string;
  readonly message: string;
  readonly advice: string;
  readonly base?: Inherited;
  readonly related?: readonly Related[];
  /** Lowers the rule's severity: `warning` where no harm can be shown, `info` where there is none. */
  readonly atMost?: 'warning' | 'info';
  /** Edits that can do no harm. Those of two violations may be equal, as when both need one import. */
  readonly fix?: readonly TextEdit[];
  readonly suggestion?: Suggestion;
  /** Ends the sentence "--fix leaves it, as …", which is added to the advice. */
  readonly whyNotFixed?: string;
  /** The code that suffers from this one fault. A baseline accepts no more of it than there was. */
  readonly dependants?: readonly ts.Node[];
}

/** Edits that may change behaviour, so that `--fix` does not apply them. */
export interface Suggestion {
  readonly title: string;
  readonly edits: readonly TextEdit[];
}

export interface Rule {
  readonly name: RuleName;
  readonly severity: RuleSetting;
  readonly summary: string;
  readonly rationale: string;
  /** Some of its violations have a fix or a suggestion. */
  readonly canFix?: boolean;
  /** The rule runs only on files that hold one of these whole words. */
  readonly words: readonly string[];
  check(file: TextFile, context: RuleContext): Violation[];
}
