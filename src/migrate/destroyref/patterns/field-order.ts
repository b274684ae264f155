// Can a field that subscribes in its initialiser become a statement of the constructor? It would
// then run after all later fields. So each of those must move too, or have an initialiser without
// effects and be unused by the moved code. An initialiser that is not recognised blocks the move.
//   sub = a$.subscribe(log);  count = 0;          // moves
//   sub = a$.subscribe(log);  user = loadUser();  // stays a field

import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import type { Codebase } from '../../../classes/resolver';
import { isSelf, memberAround, selfUses, usesIn } from '../../../classes/self-uses';
import { stringsIn } from '../../../edit/outdent';
import { RXJS } from '../../../known/packages';
import { usesReachedFrom } from '../../../model/calls/early-uses';
import { isTimeIndependent } from '../../../model/injectors/construction-effects';
import { interceptorsOf } from '../../../model/streams/interceptors';
import { hasTrait } from '../../../model/streams/operators';
import { packageCall } from '../../../model/streams/stream';
import {
  mayEmitAtOnce,
  type Upstream,
  upstreamParts,
  upstreamsOf,
} from '../../../model/streams/upstream';
import {
  asMethodCall,
  contains,
  enclosingFunction,
  findAll,
  findImmediate,
  isInstanceField,
  nameText,
} from '../../../syntax/nodes';
import { declarationOf, declaredIn, isReference } from '../../../syntax/scope';

/** Whether it makes no difference when a field's initialiser runs. */
function isInert(codebase: Codebase, value: ts.Expression): boolean {
  return !findImmediate(value, ts.isExpression).some(isSelf) && isTimeIndependent(codebase, value);
}

/** Those of the `wanted` fields that can move. */
export function movableFields(
  codebase: Codebase,
  owner: ClassInfo,
  wanted: ReadonlySet<ts.Node>,
  isRemoved: (field: ts.Node) => boolean = () => false,
): Set<ts.Node> {
  const movable = new Set<ts.Node>();
  if (!canHaveConstructor(codebase.graph, owner)) return movable;
  const passed = new Set<string | undefined>();
  for (const field of owner.node.members.filter(isInstanceField).reverse()) {
    if (isRemoved(field)) continue;
    if (wanted.has(field)) {
      if (hasTextOverLines(field)) break;
      if (isShadowed(owner, field)) break;
      if (passed.size && touches(codebase, runAtOnce(codebase, field), passed)) break;
      movable.add(field);
    } else if (field.initializer && !isInert(codebase, field.initializer)) break;
    else passed.add(nameText(field.name));
  }
  return movable;
}

/** The part of a field that may run as it is initialised. An observer does not, if no value can come yet. */
function runAtOnce(codebase: Codebase, field: ts.PropertyDeclaration): ts.Node {
  const { name, call, receiver } = asMethodCall(field.initializer ?? field) ?? {};
  const onlyHearsValues = call?.arguments.length === 1 && call.arguments.every(ts.isArrowFunction);
  if (name !== 'subscribe' || !receiver || !onlyHearsValues) return field;
  const waits = (part: Upstream): boolean => {
    if (part.kind === 'stage') {
      const { operator } = part;
      const hasOwnValues =
        operator.name === 'startWith' || hasTrait(operator, 'flushes', 'catches');
      return !!operator.traits && !hasOwnValues;
    }
    return part.kind === 'subject'
      ? !!packageCall(codebase.graph, part.value.node as ts.Expression, RXJS, ['Subject'])
      : !!part.row?.hasNoFirstValue ||
          (!mayEmitAtOnce([part]) && !interceptorsOf(codebase, part).length);
  };
  return upstreamParts(upstreamsOf(codebase, receiver)).every(waits) ? receiver : field;
}

/** Re-indenting a string that spans lines would change its value. */
function hasTextOverLines(code: ts.Node): boolean {
  return stringsIn(code).some((literal) => /[\r\n]/.test(literal.getText()));
}

/** Whether an initialiser may use one of the named members: directly, in a method, or by passing `this` on. */
function touches(
  codebase: Codebase,
  code: ts.Node,
  names: ReadonlySet<string | undefined>,
): boolean {
  const owner = ownerOf(code);
  return codebase.graph.chainsWith(owner).some((instance) => {
    const used = usesReachedFrom(codebase, instance, usesIn(owner, [code])).map(({ name }) => name);
    const passesThisOn = (self: ts.Node): boolean =>
      contains(code, self) || used.includes(memberAround(self)?.name ?? '');
    return (
      used.some((name) => names.has(name)) ||
      instance.classes.some((info) => selfUses(info).handedOut.some(passesThisOn))
    );
  });
}

/** Whether a name that some code uses means something else in the constructor. */
export function isShadowed({ constructorNode }: ClassInfo, code: ts.Node): boolean {
  return findAll(code, ts.isIdentifier).some(
    (word) =>
      !!constructorNode &&
      isReference(word) &&
      (declaredIn(constructorNode).has(word.text) ||
        declaredIn(constructorNode.body).has(word.text)) &&
      !contains(code, declarationOf(word) ?? constructorNode),
  );
}

/** A new constructor calls `super()` with no arguments, so the inherited one must take none. */
export function canHaveConstructor(graph: ClassGraph, owner: ClassInfo): boolean {
  if (owner.constructorNode) return true;
  const { classes, top } = graph.chainOf(owner);
  const inherited = classes.find(({ node }) => node.members.some(ts.isConstructorDeclaration));
  return (
    !top.gap &&
    !enclosingFunction(owner.node) &&
    !inherited?.node.members.some(
      (node) => ts.isConstructorDeclaration(node) && node.parameters.length,
    )
  );
}
