import type ts from 'typescript';
import type { ClassGraph } from '../classes/class-graph';
import type { ClassInfo } from '../classes/class-info';
import type { Inherited } from '../classes/lineage';
import type { Codebase } from '../classes/resolver';
import { SyntaxResolver } from '../classes/syntax-resolver';
import type { TextEdit } from '../edit/text-edit';
import type { TextFile } from '../workspace/text-file';
import type { RuleName } from './finding';

export interface RuleContext extends Codebase {
  /** Further methods that must call super: `name` or `Class.name`. */
  readonly methods: readonly string[];
}

export function ruleContext(graph: ClassGraph, methods: readonly string[]): RuleContext {
  return { graph, resolver: new SyntaxResolver(graph), methods };
}

export interface Related {
  readonly node: ts.Node;
  readonly message: string;
}

/** What a rule says of one place. */
export interface Violation {
  readonly node: ts.Node;
  readonly owner: ClassInfo | undefined;
  readonly member: string;
  readonly message: string;
  readonly advice: string;
  readonly base?: Inherited;
  readonly related?: readonly Related[];
  readonly isHarmless?: boolean;
  readonly fix?: TextEdit;
}

export interface Rule {
  readonly name: RuleName;
  readonly severity: 'error' | 'warning';
  readonly summary: string;
  readonly rationale: string;
  /** A quick look at the text. A file that no rule wants is never parsed. */
  mayApply(file: TextFile, context: RuleContext): boolean;
  check(file: TextFile, context: RuleContext): Violation[];
}
