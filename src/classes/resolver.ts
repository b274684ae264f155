import type ts from 'typescript';
import type { LibraryName } from '../known/rows';
import type { SourceRow } from '../known/sources';
import type { ClassGraph } from './class-graph';
import type { ClassInfo, Member } from './class-info';
import type { InheritanceChain } from './inheritance-chain';

export type Declaration =
  | { readonly kind: 'own'; readonly node: ts.Node }
  | ({
      readonly kind: 'library';
      /** It is sure to have no setter. */
      readonly isField?: boolean;
    } & LibraryName);

/** Steps from a value to another. `content` is an item of a list, or what a stream emits. */
export type TypePath = readonly (
  { readonly take: 'result' | 'content' } | { readonly take: 'property'; readonly name: string }
)[];

/**
 * Answers questions about types and declarations. Every answer has a value that means "cannot
 * tell".
 */
export interface Resolver {
  /** The declarations of the variable, function or member that an expression names, or none. */
  declarationsOf(expression: ts.Node): Declaration[];
  /** The workspace's classes that an expression may be an instance of, or `undefined`. */
  classesOf(expression: ts.Node, path?: TypePath): ClassInfo[] | undefined;
  /** Nothing is known of its type. */
  isUntyped(expression: ts.Node, path?: TypePath): boolean;
  /** It is sure to be a function. */
  isCallable(expression: ts.Node): boolean;
  /** It is sure to stand where a package's type with this member is wanted, so the package may use that. */
  isExpectedToHave?(expression: ts.Node, name: string): boolean;
  /** The only strings that it may be, or `undefined`. */
  stringsOf(expression: ts.Expression): string[] | undefined;
  /** For each type that it may have, the properties that an object needs to stand in its place. */
  shapeOf(expression: ts.Node, path?: TypePath): string[][];
}

/** The input of every analysis in the model. */
export interface Codebase {
  readonly graph: ClassGraph;
  readonly resolver: Resolver;
  /**
   * A faster mode for the audit, which misses rare uses: a field is taken to be assigned, and a
   * method to be called, only within its class hierarchy, and a field to be read only in files that
   * name its class. No rewrite may rely on it.
   */
  readonly staysNear?: boolean;
  /** The streams that a team says last as long as the application. No rewrite may rely on them. */
  readonly streams?: readonly SourceRow[];
  /** Asks what leaks in one class because an override keeps these hooks of its bases from running. */
  readonly skipped?: { readonly instance: InheritanceChain; readonly hooks: readonly Member[] };
}

/** The input of an analysis that needs no types. */
export type Classes = Pick<Codebase, 'graph'>;
