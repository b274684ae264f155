import ts from 'typescript';
import { memberToken } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo, Member } from '../../classes/class-info';
import { declarationsFrom } from '../../classes/contracts';
import type { Lineage } from '../../classes/lineage';
import { memberAround, selfMemberName, type SelfUse, usesOf } from '../../classes/self-uses';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  callOf,
  callTaking,
  findAll,
  isAssignment,
  methodCallOn,
  soleResult,
  unwrap,
  withWrappers,
} from '../../classes/syntax';
import { ON_DESTROY } from '../../known/hooks';
import { RXJS } from '../../known/packages';
import { createsSubject, packageCall } from '../streams/stream';
import { hookRun } from './hook-run';
import { type Release, releaseAround } from './releases';

/** What one use of a subject does with it. */
export type NotifierUse =
  | { readonly kind: 'take-until'; readonly call: ts.CallExpression; readonly element?: number }
  /** A member that only gives the subject another name, such as a getter. */
  | { readonly kind: 'alias'; readonly member: Member }
  | {
      readonly kind: 'release';
      readonly statement: ts.Statement;
      readonly releases: readonly Release[];
    }
  | { readonly kind: 'create'; readonly assignment: ts.BinaryExpression }
  | { readonly kind: 'other'; readonly view: ts.Expression | undefined };

function isSubjectOrList(graph: ClassGraph, value: ts.Expression | undefined): boolean {
  const node = value && unwrap(value);
  return node && ts.isArrayLiteralExpression(node)
    ? node.elements.length > 0 && node.elements.every((element) => createsSubject(graph, element))
    : createsSubject(graph, node);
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
  if (!code || !creation || more.length || !createsSubject(graph, creation)) return false;
  const shape = code.body
    .getText()
    .replace(creation.getText(), 'NEW')
    .replaceAll(`this.${field}`, 'F')
    .replace(/\.asObservable\(\)|[\s{}();]/g, '');
  return /^(if!FF=NEW|F(\?\?|\|\|)=NEW|F=F(\?\?|\|\|)NEW)returnF$|^returnF((\?\?|\|\|)=|(\?\?|\|\|)F=)NEW$/.test(
    shape,
  );
}

function classifyNotifierUse(graph: ClassGraph, { node, name }: SelfUse): NotifierUse {
  if (ts.isBindingElement(node)) return { kind: 'other', view: undefined };
  const member = memberAround(node);
  if (member && createsLazily(graph, member, name)) return { kind: 'alias', member };
  const assignment = assignmentTo(node);
  if (assignment && isSubjectOrList(graph, assignment.right)) return { kind: 'create', assignment };
  const release = releaseAround(node);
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
  const { steps } = hookRun(link, { member: hook, link });
  if (steps.some(({ isConditional }) => isConditional)) return undefined;

  const base =
    info.baseExpression &&
    graph.packageExport(info.baseExpression, RXJS, ['Subject', 'ReplaySubject', 'Observable']);
  if (base === 'Subject' || base === 'ReplaySubject') {
    const called = steps.map(({ node }) =>
      ts.isExpressionStatement(node)
        ? selfMemberName(asMethodCall(node.expression)?.node ?? node)
        : undefined,
    );
    const onlyFires =
      called[0] === 'next' && called.every((name) => name === 'next' || name === 'complete');
    return onlyFires && info.members.size === 1 ? { info, members: [] } : undefined;
  }

  const field = info.members.get(steps[0]?.releases?.[0]?.field ?? '');
  if (
    !field ||
    !holdsSubject(graph, field) ||
    !emits(steps[0]?.releases) ||
    (info.baseExpression && !base)
  )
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
function fieldBehind(
  link: Lineage,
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
  link: Lineage,
  argument: ts.Expression,
): boolean {
  const field = fieldBehind(link, argument);
  if (!field) return false;
  return (
    !!destroyServiceOf(graph, memberToken(graph, field)) ||
    declarationsFrom(link, ON_DESTROY).some((hook) =>
      hookRun(link, hook).steps.some(({ releases }) => emits(releases, field.name)),
    )
  );
}
