import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo, Member } from '../../classes/class-info';
import type { Inherited, InheritanceChain } from '../../classes/inheritance-chain';
import { MAX_BASES } from '../../classes/limits';
import { memoized } from '../../classes/memo';
import { isSelf, replacesMember, selfUses, usesOf } from '../../classes/self-uses';
import { ON_DESTROY } from '../../known/hooks';
import {
  asMethodCall,
  calleeName,
  callTaking,
  doesNothing,
  expressionOf,
  findImmediate,
  isSuper,
  statementsOf,
  unwrap,
  withWrappers,
} from '../../syntax/nodes';
import { isWritten } from '../../syntax/writes';
import { cached } from '../../workspace/collections';
import { hasForeignDecorator, metadataUsesOf } from '../references/binding-uses';
import { outsideAssignments, outsideAssignmentsIn } from '../references/outside-uses';
import { type Release, releasingParts } from './releases';

// What does a hook do on an instance of one class, statement by statement? This inlines the calls
// to `super` and to the object's own methods, and notes what each statement releases. A method that
// may be replaced or wrapped is not inlined. A statement in a branch, or after a possible `return`
// or `await`, is marked as conditional.
//
//   ngOnDestroy() { this.stop(); super.ngOnDestroy(); }
//   // the statements of stop(), and then those of the base's hook

/** One statement that runs when a hook is called. */
export interface HookStep {
  /** For code that cannot be read, such as a package's, the call or declaration that leads to it. */
  readonly node: ts.Node;
  readonly owner: ClassInfo;
  readonly releases: readonly Release[] | undefined;
  readonly isConditional: boolean;
  readonly isOpaque: boolean;
}

export interface HookRun {
  readonly steps: readonly HookStep[];
  /** The methods whose statements are among the steps. */
  readonly methods: ReadonlySet<Member>;
}

interface Pending {
  readonly node: ts.Node;
  readonly link: InheritanceChain;
  readonly isConditional: boolean;
}

/** The steps of calling `start` on an object of the class `instance`, in order. */
export function hookRun(
  graph: ClassGraph,
  instance: InheritanceChain,
  start: Inherited | undefined,
): HookRun {
  if (!start) return { steps: [], methods: new Set() };
  return cached(runsFrom(instance, start.link), start.member, () =>
    readRun(graph, instance, start),
  );
}

const runsFrom = memoized<InheritanceChain, Map<Member, HookRun>, InheritanceChain>(
  () => new Map(),
);

/** What Angular's call of ngOnDestroy does on an object of one class. */
export function teardownOf(graph: ClassGraph, instance: InheritanceChain): HookRun {
  return hookRun(graph, instance, instance.find(ON_DESTROY));
}

function readRun(graph: ClassGraph, instance: InheritanceChain, start: Inherited): HookRun {
  const steps: HookStep[] = [];
  const methods = new Set<Member>();
  const stack: Pending[] = [];
  let overrides = 0;

  const add = ({ node, link, isConditional }: Pending, isOpaque = false): void => {
    steps.push({ node, owner: link.info, releases: undefined, isConditional, isOpaque });
  };
  const schedule = (
    nodes: readonly ts.Node[],
    link: InheritanceChain,
    isConditional: boolean,
  ): void => {
    const firstExit = nodes.findIndex(
      (node) => mayLeaveOrWait(node) && !releasingParts(graph, node),
    );
    const pending = nodes.map((node, index) => ({
      node,
      link,
      isConditional: isConditional || (firstExit >= 0 && index > firstExit),
    }));
    for (const entry of pending.reverse()) stack.push(entry);
  };
  const enter = ({ member, link }: Inherited, isConditional: boolean): boolean => {
    if (!member.code || !link.info.isOwn || methods.has(member)) return false;
    if (member.name === start.member.name && ++overrides > MAX_BASES + 1)
      throw new RangeError('Too deep');
    methods.add(member);
    schedule(statementsOf(member.code.body), link, isConditional);
    return true;
  };

  if (!enter(start, false) && !start.member.isAbstract)
    add({ node: start.member.node, link: start.link, isConditional: false }, true);
  for (let next = stack.pop(); next; next = stack.pop()) {
    const { node, link, isConditional } = next;
    if (doesNothing(node)) continue;
    const parts = releasingParts(graph, node);
    for (const { node: part, releases } of parts ?? [])
      steps.push({ node: part, owner: link.info, releases, isConditional, isOpaque: false });
    if (parts) continue;
    const called = calledMethod(instance, link, node);
    if (called && runsAsWritten(graph, instance, called.member) && enter(called, isConditional))
      continue;

    if (ts.isBlock(node)) schedule(node.statements, link, isConditional);
    else if (ts.isTryStatement(node) && !node.catchClause && node.finallyBlock) {
      schedule([node.finallyBlock], link, isConditional);
      schedule([node.tryBlock], link, isConditional);
    } else if (ts.isIfStatement(node)) {
      add({ ...next, node: node.expression });
      schedule(
        node.elseStatement ? [node.thenStatement, node.elseStatement] : [node.thenStatement],
        link,
        true,
      );
    } else add(next, !!called && !called.link.info.isOwn);
  }
  return { steps, methods };
}

/** The method that a statement calls on `this` or `super`, with only plain names as arguments. */
function calledMethod(
  instance: InheritanceChain,
  link: InheritanceChain,
  statement: ts.Node,
): Inherited | undefined {
  const expression = expressionOf(statement);
  const call = expression && asMethodCall(expression);
  if (!call?.call.arguments.every((argument) => ts.isIdentifier(unwrap(argument))))
    return undefined;
  if (isSuper(call.receiver)) return link.parent?.find(call.name);
  return isSelf(call.receiver)
    ? (call.name.startsWith('#') ? link : instance).find(call.name)
    : undefined;
}

/** Whether a call of a member runs the statements of its body, and no other code. */
function runsAsWritten(graph: ClassGraph, { classes }: InheritanceChain, member: Member): boolean {
  const { name, kind, code } = member;
  const mayReplace = (info: ClassInfo): boolean =>
    usesOf(info, name).some(({ node }) => replacesMember(node, name)) ||
    (kind === 'field' && selfUses(info).handedOut.some(isWrittenAsAWhole));
  return (
    !code?.asteriskToken &&
    !code?.parameters.some(
      ({ initializer }) =>
        initializer && findImmediate(initializer, ts.isCallOrNewExpression).length,
    ) &&
    !(name !== ON_DESTROY && hasForeignDecorator(graph, member)) &&
    !classes.some((info) => info.isOwn && mayReplace(info)) &&
    !isOpenToOthers(graph, member)
  );
}

/** As in `Object.assign(this, options)` and `this[key] = value`. */
function isWrittenAsAWhole(self: ts.Node): boolean {
  const call = callTaking(self);
  return call ? calleeName(call) === 'assign' : isWritten(withWrappers(self).parent);
}

/** Whether other code may replace a member. A field's function is often only a default. */
function isOpenToOthers(graph: ClassGraph, member: Member): boolean {
  const { kind, name, owner } = member;
  if (kind !== 'field')
    return name !== ON_DESTROY && outsideAssignmentsIn(owner.file, name).length > 0;
  const bindings = metadataUsesOf(graph, member);
  return bindings.some(({ via }) => via === 'input') || outsideAssignments(graph, name).length > 0;
}

export function mayLeaveOrWait(statement: ts.Node): boolean {
  const stops = (node: ts.Node): node is ts.Node =>
    ts.isReturnStatement(node) || ts.isAwaitExpression(node);
  return findImmediate(statement, stops).length > 0;
}
