// Can a field that subscribes in its initialiser become a statement of the constructor? It would
// then run after all later fields. So each of those must move too, or have an initialiser without
// effects and be unused by the moved code. An initialiser that is not recognised blocks the move.
//   sub = a$.subscribe(log);  count = 0;          // moves
//   sub = a$.subscribe(log);  user = loadUser();  // stays a field

import ts from 'typescript';
import { injectedToken } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import { InheritanceChain } from '../../../classes/inheritance-chain';
import type { Codebase } from '../../../classes/resolver';
import { isSelf, selfMemberName } from '../../../classes/self-uses';
import { stringsIn } from '../../../edit/outdent';
import { ANGULAR_CORE, RXJS } from '../../../known/packages';
import { interceptorsOf } from '../../../model/streams/interceptors';
import { hasTrait } from '../../../model/streams/operators';
import { packageCall } from '../../../model/streams/stream';
import {
  mayEmitAtOnce,
  type Upstream,
  upstreamParts,
  upstreamsOf,
} from '../../../model/streams/upstream';
import { emptyContainer } from '../../../model/teardown/containers';
import { codeReachedFrom } from '../../../model/teardown/release-on-destroy';
import { importBehind } from '../../../syntax/imports';
import {
  asAccess,
  asMethodCall,
  contains,
  enclosingFunction,
  findAll,
  isInlineFunction,
  isInstanceField,
  isNullish,
  nameText,
  unwrap,
  withWrappers,
} from '../../../syntax/nodes';
import { declarationOf, declaredIn, isReference } from '../../../syntax/scope';
import { closure } from '../../../workspace/collections';

/** Constructors and factories that read no state and have no side effect. */
const INERT_MAKERS = {
  [ANGULAR_CORE]: [
    ...['EventEmitter', 'signal', 'computed', 'input', 'output', 'model'],
    ...['viewChild', 'viewChildren', 'contentChild', 'contentChildren'],
  ],
  [RXJS]: ['Subject', 'BehaviorSubject', 'ReplaySubject', 'AsyncSubject', 'Subscription'],
};

/** Whether it makes no difference when a field's initialiser runs. */
function isInert(graph: ClassGraph, expression: ts.Expression): boolean {
  const node = unwrap(expression);
  const inert = (part: ts.Expression): boolean => isInert(graph, part);
  if (ts.isArrayLiteralExpression(node)) return node.elements.every(inert);
  if (ts.isObjectLiteralExpression(node))
    return node.properties.every(
      (each) => ts.isPropertyAssignment(each) && inert(each.initializer),
    );
  if (ts.isPrefixUnaryExpression(node)) return ts.isLiteralExpression(node.operand);
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) {
    const isKeyword = ts.isToken(node) && !ts.isIdentifier(node) && !isSelf(node);
    return isKeyword || isNullish(node) || isInlineFunction(node);
  }
  // The first injection of a service runs its constructor, which Angular's own tokens do not have.
  const token = injectedToken(graph, node);
  if (token) return importBehind(token)?.specifier === ANGULAR_CORE;
  const isMaker = Object.entries(INERT_MAKERS).some(([from, names]) =>
    packageCall(graph, node, from, names),
  );
  return !!emptyContainer(graph, node) || (isMaker && (node.arguments?.every(inert) ?? true));
}

/** Those of the `wanted` fields that can move. */
export function movableFields(
  codebase: Codebase,
  owner: ClassInfo,
  wanted: ReadonlySet<ts.Node>,
  isRemoved: (field: ts.Node) => boolean = () => false,
): Set<ts.Node> {
  const { graph } = codebase;
  const movable = new Set<ts.Node>();
  if (!canHaveConstructor(graph, owner)) return movable;
  const passed = new Set<string | undefined>();
  for (const field of owner.node.members.filter(isInstanceField).reverse()) {
    if (isRemoved(field)) continue;
    if (wanted.has(field)) {
      if (hasTextOverLines(field)) break;
      if (isShadowed(owner, field)) break;
      if (passed.size && touches(graph, runAtOnce(codebase, field), passed)) break;
      movable.add(field);
    } else if (field.initializer && !isInert(graph, field.initializer)) break;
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
  graph: ClassGraph,
  field: ts.Node,
  names: ReadonlySet<string | undefined>,
): boolean {
  const mayUseOne = (node: ts.Node): boolean => {
    if (node.kind !== ts.SyntaxKind.ThisKeyword) return false;
    const name = asAccess(withWrappers(node).parent)?.name;
    return name === undefined || names.has(name);
  };
  return graph.chainsWith(ownerOf(field)).some((instance) => {
    const reached = closure([field], (code) => [
      ...codeReachedFrom(instance, [code]),
      ...fieldsNamedIn(instance, code),
    ]);
    return [...reached].some((code) => findAll(code, ts.isExpression).some(mayUseOne));
  });
}

/** A field's value may hold functions, as a stream with a `tap` does. */
function fieldsNamedIn(instance: InheritanceChain, code: ts.Node): ts.Node[] {
  return findAll(code, ts.isPropertyAccessExpression)
    .flatMap((access) => instance.find(selfMemberName(access) ?? '')?.member ?? [])
    .flatMap(({ initializer, owner }) => (owner.isOwn && initializer) || []);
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
