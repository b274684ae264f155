import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { memoized } from '../../classes/memo';
import { contains, statementsOf, withWrappers } from '../../syntax/nodes';
import { groupBy } from '../../workspace/collections';
import { isGuardClause, ReleaseReader } from './release-reader';
import type { ReleaseTarget } from './release-targets';

// The releases in a statement, as `ReleaseReader` finds them, grouped by field and cached.

/** `lower` sets a flag to false, `reset` empties a field, and `dispose` is any other clean-up. */
export type ReleaseAction = 'emit' | 'complete' | 'unsubscribe' | 'dispose' | 'lower' | 'reset';

/** Something that teardown code does to one field, or to elements of it. */
export interface Release extends ReleaseTarget {
  readonly action: ReleaseAction;
  /** The text of the call from the method's name on, such as `next(true)`. */
  readonly call?: string;
  /** It cancels the timer whose handle the field holds. */
  readonly isTimer?: boolean;
}

/** Code that releases one field and does nothing else. */
export interface Releasing {
  /** The whole statement or, where that lists several fields, the item that names this one. */
  readonly node: ts.Node;
  readonly statement: ts.Node;
  readonly releases: readonly Release[];
}

/** What a statement releases, if releasing is all that it does. */
export const releasingParts = memoized(
  (graph: ClassGraph, statement: ts.Node): Releasing[] | undefined => {
    const reader = new ReleaseReader(graph);
    const rest = isGuardClause(statement)
      ? statementsOf(statement.parent as ts.Block).filter(({ pos }) => pos > statement.pos)
      : [];
    // An early return counts as the releases that it guards, so that it is removed with them.
    const releases =
      rest.length && rest.every((each) => releasingParts(graph, each))
        ? reader.readAll([statement, ...rest], new Map())
        : reader.read(statement, new Map());
    if (!releases?.length) return undefined;
    if (groupBy(releases, ({ field }) => field).size === 1)
      return [{ node: statement, statement, releases }];
    const parts = [...groupBy(releases, ({ source }) => source)].map(([source, own]) => {
      const item = withWrappers(source);
      const node = ts.isSpreadElement(item.parent) ? item.parent : item;
      return { node, statement, releases: own };
    });
    const list = parts[0]?.node.parent;
    const isOneList =
      !!list &&
      contains(statement, list) &&
      (ts.isArrayLiteralExpression(list) || ts.isCallExpression(list)) &&
      parts.every(({ node }) => node.parent === list);
    return isOneList ? parts : undefined;
  },
);

/** What a statement releases, if releasing one field is all that it does. */
export function releasesIn(graph: ClassGraph, statement: ts.Node): readonly Release[] | undefined {
  const [only, ...more] = releasingParts(graph, statement) ?? [];
  return more.length ? undefined : only?.releases;
}

/** The outermost releasing code that a use of a field is part of. */
export function releaseAround(graph: ClassGraph, use: ts.Node): Releasing | undefined {
  let found: Releasing | undefined;
  for (let node = use; !ts.isClassElement(node) && node.parent; node = node.parent) {
    const parts = ts.isStatement(node) && !ts.isBlock(node) ? releasingParts(graph, node) : [];
    found = parts?.find((part) => contains(part.node, use)) ?? found;
  }
  return found;
}
