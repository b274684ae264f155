import type ts from 'typescript';
import type { LibraryName } from '../known/rows';
import type { ClassGraph } from './class-graph';
import type { ClassInfo } from './class-info';

export type Declaration =
  | { readonly kind: 'own'; readonly node: ts.Node }
  | ({
      readonly kind: 'library';
      /** It is sure to have no setter. */
      readonly isField?: boolean;
    } & LibraryName);

/** What syntax alone does not show. Every answer has a value that means "cannot tell". */
export interface Resolver {
  /** The declarations of the variable, function or member that an expression names, or none. */
  declarationsOf(expression: ts.Node): Declaration[];
  /** The workspace's classes that an expression may be an instance of, or `undefined`. */
  classesOf(expression: ts.Node): ClassInfo[] | undefined;
  /** Nothing is known of its type. */
  isUntyped(expression: ts.Node): boolean;
  /** It is sure to be a function. */
  isCallable(expression: ts.Node): boolean;
  /** The only strings that it may be, or `undefined`. */
  stringsOf(expression: ts.Expression): string[] | undefined;
  /** For each type that it may have, the properties that an object needs to stand in its place. */
  shapeOf(expression: ts.Node): string[][];
}

/** All that the model is given. */
export interface Codebase {
  readonly graph: ClassGraph;
  readonly resolver: Resolver;
  /**
   * Trades the rare use for speed: a field is taken to be assigned, and a method to be called, only by
   * its own family, and a field to be read only where its class is named. No rewrite may rest on it.
   */
  readonly staysNear?: boolean;
}
