import ts from 'typescript';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { LibraryName } from '../../known/rows';
import type { FunctionWithBody } from '../../syntax/nodes';

/** What is known of the call in which some code runs. */
export interface Frame {
  /** The exact class of `this`. */
  readonly self?: InheritanceChain;
  /** The object whose member is running, if it is not the object that the query started from. */
  readonly receiver?: Located;
  /** `undefined` stands for an argument that is left out. */
  readonly arguments?: ReadonlyMap<ts.Node, Located | undefined>;
  readonly depth?: number;
}

/** An expression, and the call in which it is evaluated. */
export interface Located {
  readonly node: ts.Expression;
  readonly frame: Frame;
}

export const ANY_CALL: Frame = {};

export function isAnyCall({ self, receiver, arguments: given }: Frame): boolean {
  return !self && !receiver && !given;
}

/** The declarations that were passed on the way to a value, last first. */
export interface Trail {
  readonly node: ts.Node;
  readonly before?: Trail;
}

export function placesOn(trail: Trail | undefined): ts.Node[] {
  const places: ts.Node[] = [];
  for (let step = trail; step; step = step.before) places.unshift(step.node);
  return places;
}

/** Where a value is made. */
export type Value = { readonly frame: Frame; readonly trail?: Trail } & (
  | { readonly kind: 'function'; readonly node: FunctionWithBody }
  /** By `new`, by a literal or an operator, or as `this` or a class. */
  | { readonly kind: 'made'; readonly node: ts.Node }
  /** `node` names something of a library, or calls it. */
  | { readonly kind: 'library'; readonly node: ts.Expression; readonly name: LibraryName }
  | { readonly kind: 'injected'; readonly node: ts.Node; readonly token: ts.Node }
  /** Angular sets it: an input or a query. */
  | { readonly kind: 'bound'; readonly node: ts.Node }
  | { readonly kind: 'unknown'; readonly node: ts.Node }
);

/** The frame in which a function runs when it is given some arguments. */
export function frameOfCall(
  { node: code, frame: outer }: Value & { kind: 'function' },
  given: readonly ts.Expression[],
  frame: Frame,
): Frame {
  const bound = new Map(outer.arguments);
  code.parameters.forEach((parameter, index) => {
    const node = given[index];
    const isClear =
      !parameter.dotDotDotToken && !given.slice(0, index + 1).some(ts.isSpreadElement);
    if (isClear) bound.set(parameter, node && { node, frame });
  });
  return { ...outer, arguments: bound, depth: (frame.depth ?? 0) + 1 };
}
