import ts from 'typescript';
import { memberToken } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { type ClassInfo, enclosingClass, type Member } from '../../classes/class-info';
import { declarationsFrom } from '../../classes/contracts';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memberAround, selfMemberName, type SelfUse, usesOf } from '../../classes/self-uses';
import { SUBJECT_EMIT_METHODS } from '../../known/emit-methods';
import { ON_DESTROY } from '../../known/hooks';
import { ANGULAR_CORE, RXJS } from '../../known/packages';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  callOf,
  callTaking,
  contains,
  expressionOf,
  findAll,
  isAssignment,
  isBinary,
  methodCallOn,
  negated,
  soleResult,
  statementsOf,
  unwrap,
  withWrappers,
} from '../../syntax/nodes';
import { createsSubject, packageCall } from '../streams/stream';
import { hookRun, teardownOf } from './hook-run';
import { type Release, releaseAround, type Releasing } from './releases';

// What does a class do with a notifier, the subject that `takeUntil` waits for? Each use of the
// field is classified: a `takeUntil`, a release, its creation, or an alias, whose uses are followed
// too. Anything unrecognised is `other`. This also recognises a service that only wraps a notifier.
//
//   source.pipe(takeUntil(this.destroy$))   // 'take-until'
//   this.destroy$.next();                   // 'release'

/** What one use of a subject does with it. */
export type NotifierUse =
  | { readonly kind: 'take-until'; readonly call: ts.CallExpression; readonly element?: number }
  /** A member that only gives the subject another name, such as a getter. */
  | { readonly kind: 'alias'; readonly member: Member }
  | ({ readonly kind: 'release' } & Releasing)
  | { readonly kind: 'create'; readonly assignment: ts.BinaryExpression }
  | { readonly kind: 'other'; readonly view: ts.Expression | undefined };

/**
 * `replaying` also notifies a later subscriber, `async` holds its value back until it completes,
 * and `delayed` delivers it from a timer.
 */
export type SubjectKind = 'plain' | 'replaying' | 'async' | 'delayed';

/**
 * The kind of each subject that `new Subject()`, or a list of such, creates. Empty for other
 * values.
 */
export function subjectKindsOf(graph: ClassGraph, value: ts.Expression | undefined): SubjectKind[] {
  const node = value && unwrap(value);
  const subjects = node && ts.isArrayLiteralExpression(node) ? node.elements.map(unwrap) : [node];
  const kinds = subjects.map((subject) => {
    if (packageCall(graph, subject, RXJS, ['AsyncSubject'])) return 'async';
    if (!subject || !ts.isNewExpression(subject) || !createsSubject(graph, subject))
      return undefined;
    const [isAsync] = packageCall(graph, subject, ANGULAR_CORE, ['EventEmitter'])
      ? (subject.arguments ?? [])
      : [];
    const isScheduled = (subject.arguments?.length ?? 0) > 2;
    if (isScheduled || (isAsync && isAsync.kind !== ts.SyntaxKind.FalseKeyword)) return 'delayed';
    return packageCall(graph, subject, RXJS, ['ReplaySubject']) ? 'replaying' : 'plain';
  });
  return kinds.every((kind) => kind !== undefined) ? kinds : [];
}

/** Whether it creates one subject that delivers each value synchronously. */
function isSynchronousSubject(graph: ClassGraph, value: ts.Expression | undefined): boolean {
  return ['plain', 'replaying'].includes(subjectKindsOf(graph, value).join());
}

function isSubjectOrList(graph: ClassGraph, value: ts.Expression | undefined): boolean {
  return subjectKindsOf(graph, value).length > 0;
}

/** Whether the last of a subject's releases is the one that delivers a value to its subscribers. */
export function deliversValue(releases: readonly Release[], isAsync: boolean): boolean {
  const last = releases.at(-1);
  const before = releases.slice(0, -1);
  if (before.some(({ action }) => action !== 'emit')) return false;
  return isAsync ? last?.action === 'complete' && before.length > 0 : last?.action === 'emit';
}

/** Whether a field is given a new subject, or a list of them, by its own class. */
export function holdsSubject(graph: ClassGraph, field: Member): boolean {
  if (field.kind !== 'field') return false;
  if (field.initializer) return isSubjectOrList(graph, field.initializer);
  return usesOf(field.owner, field.name).some(
    ({ node: { parent } }) => isAssignment(parent) && isSubjectOrList(graph, parent.right),
  );
}

/** `subject`, with any `[0]` and `.asObservable()` that follow it. */
function viewOf(subject: ts.Expression): { view: ts.Expression; element?: number } {
  const outer = withWrappers(subject);
  const { parent } = outer;
  if (
    ts.isElementAccessExpression(parent) &&
    parent.expression === outer &&
    ts.isNumericLiteral(parent.argumentExpression)
  ) {
    return { view: viewOf(parent).view, element: Number(parent.argumentExpression.text) };
  }
  const method = methodCallOn(subject);
  return { view: method?.name === 'asObservable' ? method.call : subject };
}

/** A getter that makes the subject on first use, and does nothing else but return it. */
function createsLazily(graph: ClassGraph, { code, nodes }: Member, field: string): boolean {
  const [creation, ...more] =
    code && nodes.length === 1 && !code.parameters.length
      ? findAll(code.body, ts.isNewExpression)
      : [];
  if (!code || !creation || more.length || !isSynchronousSubject(graph, creation)) return false;
  const isField = (node: ts.Expression | undefined): boolean =>
    !!node && selfMemberName(node) === field;
  const { EqualsToken, BarBarEqualsToken, QuestionQuestionEqualsToken } = ts.SyntaxKind;
  // Whether code makes the subject only where it is missing, and yields it.
  const ensures = (expression: ts.Expression | undefined, isMissing = false): boolean => {
    const node = expression && unwrap(expression);
    if (!node || !ts.isBinaryExpression(node) || !isField(node.left)) return false;
    const isNew = unwrap(node.right) === creation;
    if (isBinary(node, BarBarEqualsToken, QuestionQuestionEqualsToken)) return isNew;
    if (isBinary(node, EqualsToken)) return isNew ? isMissing : ensures(node.right);
    return (
      isBinary(node, ts.SyntaxKind.BarBarToken, ts.SyntaxKind.QuestionQuestionToken) &&
      (isNew || ensures(node.right, true))
    );
  };
  const [first, second, ...rest] = statementsOf(code.body);
  const last = second ?? first;
  const result = last && expressionOf(last);
  const view = result && asMethodCall(result);
  const returned = view?.name === 'asObservable' ? view.receiver : result;
  if (!first || rest.length) return false;
  if (!second) return ensures(returned) && findAll(first, isAssignment).length > 0;
  const [made, ...others] =
    ts.isIfStatement(first) && !first.elseStatement && isField(negated(first.expression))
      ? statementsOf(first.thenStatement)
      : [first];
  return (
    isField(returned) && !!made && !others.length && ensures(expressionOf(made), made !== first)
  );
}

function classifyNotifierUse(graph: ClassGraph, { node, name }: SelfUse): NotifierUse {
  if (ts.isBindingElement(node)) return { kind: 'other', view: undefined };
  const member = memberAround(node);
  if (member && createsLazily(graph, member, name)) return { kind: 'alias', member };
  const assignment = assignmentTo(node);
  if (assignment && isSubjectOrList(graph, assignment.right)) return { kind: 'create', assignment };
  const release = releaseAround(graph, node);
  if (release) return { kind: 'release', ...release };

  const invoked = callOf(node);
  const { view, element } = viewOf(invoked?.arguments.length === 0 ? invoked : node);
  const call = callTaking(view);
  if (call && packageCall(graph, call, RXJS, ['takeUntil']))
    return { kind: 'take-until', call, element };

  const value =
    member &&
    (member.code && !member.code.parameters.length ? soleResult(member.code) : member.initializer);
  return member && value === view && element === undefined && member.nodes.length === 1
    ? { kind: 'alias', member }
    : { kind: 'other', view };
}

export interface ClassifiedUse {
  readonly use: SelfUse;
  readonly role: NotifierUse;
}

/** Every use that some classes make of a subject, under its own name and through aliases. */
export function notifierUses(
  graph: ClassGraph,
  classes: readonly ClassInfo[],
  field: string,
): ClassifiedUse[] {
  const found: ClassifiedUse[] = [];
  const names = new Set([field]);
  for (const name of names) {
    for (const use of classes.flatMap((info) => usesOf(info, name))) {
      const role = classifyNotifierUse(graph, use);
      if (role.kind === 'alias') names.add(role.member.name);
      found.push({ use, role });
    }
  }
  return found;
}

export function emits(releases: readonly Release[] | undefined, field?: string): boolean {
  return !!releases?.some(
    (release) => release.action === 'emit' && (field ?? release.field) === release.field,
  );
}

/** Whether a use of a field notifies a subject that may have been unsubscribed, and so throws. */
export function mayBeUnsubscribed(
  graph: ClassGraph,
  instance: InheritanceChain,
  use: ts.Node,
): boolean {
  const name = SUBJECT_EMIT_METHODS.includes(methodCallOn(use)?.name ?? '') && selfMemberName(use);
  const owner = enclosingClass(use);
  if (!name || !owner || !instance.includes(owner)) return false;
  const { steps } = teardownOf(graph, instance);
  const at = steps.findLastIndex(({ node }) => contains(node, use));
  const comesLater = (end: ts.Node): boolean => {
    const index = steps.findIndex(({ node }) => contains(node, end));
    return at >= 0 && (index === at ? end.pos > use.pos : index > at);
  };
  return instance.classes
    .flatMap((info) => usesOf(info, name))
    .some(({ node }) => methodCallOn(node)?.name === 'unsubscribe' && !comesLater(node));
}

/** A service that exists to emit when it is destroyed. */
export interface DestroyService {
  readonly info: ClassInfo;
  /** The members through which it offers the notifier. None if the service is the notifier. */
  readonly members: readonly string[];
}

export function destroyServiceOf(
  graph: ClassGraph,
  token: ts.Node | undefined,
): DestroyService | undefined {
  const link = token && graph.classNamedBy(token);
  const hook = link?.info.isOwn ? link.info.members.get(ON_DESTROY) : undefined;
  if (!link || !hook) return undefined;
  const { info } = link;
  const base =
    info.baseExpression &&
    graph.packageExport(info.baseExpression, RXJS, ['Subject', 'ReplaySubject', 'Observable']);
  if (info.baseExpression && !base) return undefined;
  const { steps } = hookRun(graph, link, { member: hook, link });
  if (steps.some(({ isConditional }) => isConditional)) return undefined;

  if (base === 'Subject' || base === 'ReplaySubject') {
    const called = steps.map(({ node }) =>
      ts.isExpressionStatement(node)
        ? selfMemberName(asMethodCall(node.expression)?.node ?? node)
        : undefined,
    );
    const onlyFires =
      called[0] === 'next' && called.every((name) => name === 'next' || name === 'complete');
    const setUp = info.constructorNode?.body.statements.length ?? 0;
    return onlyFires && info.members.size === 1 && setUp <= 1 ? { info, members: [] } : undefined;
  }

  const field = info.members.get(steps[0]?.releases?.[0]?.field ?? '');
  if (!field || !isSynchronousSubject(graph, field.initializer) || !emits(steps[0]?.releases))
    return undefined;
  const uses = notifierUses(graph, [info], field.name);
  const members = [
    field.name,
    ...uses.flatMap(({ role }) => (role.kind === 'alias' ? [role.member.name] : [])),
  ];
  const isPlain =
    steps.every(({ releases }) => releases?.[0]?.field === field.name) &&
    info.members.size === members.length + 1 &&
    uses.every(
      ({ use, role }) =>
        role.kind === 'alias' ||
        use.host === hook.node ||
        (base &&
          ts.isConstructorDeclaration(use.host) &&
          methodCallOn(use.node)?.name === 'subscribe'),
    );
  return isPlain ? { info, members: base ? [] : members } : undefined;
}

/** The field behind `this.field`, `this.field[0]`, `.asObservable()` and aliases of these. */
export function fieldBehind(
  link: InheritanceChain,
  expression: ts.Expression,
  seen = new Set<Member>(),
): Member | undefined {
  const node = unwrap(expression);
  const name = selfMemberName(ts.isCallExpression(node) ? node.expression : node);
  if (name === undefined) {
    const inner =
      asMethodCall(node)?.receiver ??
      asAccess(node)?.receiver ??
      (ts.isElementAccessExpression(node) ? node.expression : undefined);
    return inner && fieldBehind(link, inner, seen);
  }
  const member = link.find(name)?.member;
  if (!member || seen.has(member)) return undefined;
  const value = member.code ? soleResult(member.code) : member.initializer;
  return (value && fieldBehind(link, value, seen.add(member))) ?? member;
}

/** Whether the argument of a `takeUntil` emits when an object of this class is destroyed. */
export function isDestroyNotifier(
  graph: ClassGraph,
  link: InheritanceChain,
  argument: ts.Expression,
): boolean {
  const field = fieldBehind(link, argument);
  if (!field) return false;
  return (
    !!destroyServiceOf(graph, memberToken(graph, field)) ||
    declarationsFrom(link, ON_DESTROY).some((hook) =>
      hookRun(graph, link, hook).steps.some(({ releases }) => emits(releases, field.name)),
    )
  );
}
