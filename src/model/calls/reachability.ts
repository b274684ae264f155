import ts from 'typescript';
import {
  type ClassInfo,
  enclosingClass,
  interfacesOf,
  type Member,
  ownerOf,
} from '../../classes/class-info';
import { unknownDecorator } from '../../classes/decorators';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import { isPublicApi } from '../../classes/public-api';
import { namesClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import {
  computedAccessIn,
  enclosingMember,
  memberAround,
  type SelfUse,
  usesOf,
} from '../../classes/self-uses';
import { isAngularHook } from '../../known/hooks';
import { decoratorsOf, type FunctionWithBody, hasBody, nameText } from '../../syntax/nodes';
import { cached, closure, unique } from '../../workspace/collections';
import { fileOf } from '../../workspace/text-file';
import { escapesOf } from '../references/escapes';
import {
  listedReferences,
  rootMemberOf,
  referencesFromOutside,
  classesSharing,
} from '../references/member-references';
import { mentionsOf, outsideUsesIn } from '../references/outside-uses';
import { selectionsInTemplates } from '../references/template-receivers';
import { templateUsesOf } from '../templates/template-facts';
import type { CallEdge } from './call-edge';
import { callersOf } from './call-graph';

// Does some code run on an instance of one class? These queries follow the call graph from the
// member around the code towards an entry point. A callback counts as part of its member. `isLive`
// follows the certain edges, so in doubt the code does not run. `canRun` and `isDead` follow all.
//
//   class Base { poll() {} }
//   class Page extends Base {}   // poll() is not live on a Page

/** The code of the member around a node. Constructors and initialisers, which always run, give none. */
function memberCodeAround(node: ts.Node): FunctionWithBody | undefined {
  const host = enclosingMember(node);
  return host && ts.isAccessor(host) && hasBody(host) ? host : memberAround(node)?.code;
}

/** Whether edges lead to a node from an entry point, or from a member that is taken to be called. */
function isReached(
  node: ts.Node,
  edgesInto: (code: FunctionWithBody) => readonly CallEdge[],
  isCalled: (member: Member) => boolean,
  verdicts = new Map<ts.Node, boolean>(),
): boolean {
  const start = memberCodeAround(node);
  if (!start) return true;
  const calleeOf = new Map<FunctionWithBody, FunctionWithBody | undefined>([[start, undefined]]);
  const isEntered = (code: FunctionWithBody): boolean => {
    const member = memberAround(code);
    if (!member || isCalled(member)) return true;
    return edgesInto(code).some(({ from, entryPoint }) => {
      // A timer or a stream runs only what was registered with it, and that has an edge too.
      if (entryPoint) return !REGISTERED.includes(entryPoint.kind) || !enclosingMember(from);
      const caller = memberCodeAround(from);
      if (caller && !calleeOf.has(caller)) calleeOf.set(caller, code);
      return !caller;
    });
  };
  for (const code of calleeOf.keys()) {
    if (!(verdicts.get(code) ?? isEntered(code))) continue;
    for (let live = calleeOf.get(code); live; live = calleeOf.get(live)) verdicts.set(live, true);
    verdicts.set(code, true);
    return true;
  }
  for (const code of calleeOf.keys()) verdicts.set(code, false);
  return false;
}

const REGISTERED = ['later', 'stream', 'listener', 'clean-up'];

const liveVerdicts = memoized<InheritanceChain, Map<ts.Node, boolean>>(() => new Map());

/** Whether code is shown to run. The class's own members count as called, unless they are private. */
export function isLive(codebase: Codebase, instance: InheritanceChain, node: ts.Node): boolean {
  const owner = enclosingClass(node);
  return (
    !!owner?.isOwn &&
    instance.includes(owner) &&
    isReached(
      node,
      (code) => callersOf(codebase, code, instance).filter(({ isCertain }) => isCertain),
      (member) => member.owner === instance.info && member.visibility !== 'private',
      liveVerdicts(codebase, instance),
    )
  );
}

/** The uses of one member in code that is shown to run. */
export function liveUsesOf(
  codebase: Codebase,
  instance: InheritanceChain,
  name: string,
): SelfUse[] {
  return instance.classes
    .flatMap((info) => (info.isOwn ? usesOf(info, name) : []))
    .filter(({ node }) => isLive(codebase, instance, node));
}

function mayBeReached(
  codebase: Codebase,
  info: ClassInfo,
  node: ts.Node,
  isCalled: (member: Member) => boolean,
): boolean {
  return codebase.graph.chainsWith(info).some((instance) =>
    isReached(
      node,
      (code) =>
        callersOf(codebase, code, instance).filter(
          ({ entryPoint }) => entryPoint?.kind !== 'unseen',
        ),
      (member) => isCalled(member) || isUsedUnseen(codebase, info, member),
    ),
  );
}

/** Whether inherited code may run on an instance of a class, or of one of its subclasses. */
export function canRun(codebase: Codebase, info: ClassInfo, node: ts.Node): boolean {
  const bases = codebase.graph.chainOf(info).classes.slice(1);
  return mayBeReached(codebase, info, node, ({ owner }) => !bases.includes(owner));
}

/** A public method counts as dead only if it is named like a hook. Others may await future callers. */
const PASSES_FOR_A_HOOK = /^ng[A-Z]|dest(ro|or)y|dispose|clean_?up|tear_?down/i;

export function mayBeDead({ code, name, visibility }: Member): boolean {
  return !!code && (visibility !== 'public' || PASSES_FOR_A_HOOK.test(name));
}

/** Whether nothing calls a method, or only other such methods do. */
export function isDead(codebase: Codebase, info: ClassInfo, { code }: Member): boolean {
  // A library may call what one of its interfaces declares.
  const awaitsCallers = ({ name, visibility }: Member): boolean =>
    visibility === 'public' &&
    (!PASSES_FOR_A_HOOK.test(name) ||
      hierarchyInterfacesOf(codebase, info).some(
        ({ expression }) => !isAngularHook(`ng${nameText(expression)}`),
      ));
  return !!code && !mayBeReached(codebase, info, code, awaitsCallers);
}

function hierarchyInterfacesOf(
  { graph }: Codebase,
  info: ClassInfo,
): ts.ExpressionWithTypeArguments[] {
  return graph.hierarchyOf(info).flatMap(interfacesOf);
}

/** Whether anything but `this.name` in the hierarchy's own code may use a member. */
export function isUsedUnseen(codebase: Codebase, info: ClassInfo, member: Member): boolean {
  const { graph } = codebase;
  const classes = graph.hierarchyOf(info);
  if (decoratorsOf(member.node).length > 0) return true;
  if (member.name.startsWith('#')) return false;
  const isOpenToOthers = (info: ClassInfo): boolean =>
    (!info.isOwn && info.members.has(member.name)) ||
    !!unknownDecorator(graph, info) ||
    !!computedAccessIn(info) ||
    listedReferences(graph, info, member.name).length > 0 ||
    templateUsesOf({ graph }, info, member.name).length > 0;
  if (classes.some(isOpenToOthers) || graph.chainOf(info).top.gap?.kind === 'unresolved')
    return true;
  if (member.visibility !== 'private' && isPublicApi(graph, info.node)) return true;

  const outsiders = mentionsOf(graph, member).map(fileOf);
  if (member.visibility === 'public')
    return (
      outsiders.length + selectionsInTemplates(codebase, member.name).length > 0 &&
      !hasOnlyNamesakes(codebase, member)
    );
  return outsiders.some((file) =>
    classes.some((info) => file === info.file || namesClass(graph, file, info)),
  );
}

/** Whether each use of a member's name on another object is shown to mean another member. Only the audit asks. */
function hasOnlyNamesakes(codebase: Codebase, member: Member): boolean {
  const { graph, resolver, staysNear } = codebase;
  const { owner } = rootMemberOf(graph, member);
  if (!staysNear || referencesFromOutside(codebase, owner, member).length) return false;
  return (
    outsideUsesIn(codebase)
      .named(member.name)
      .every(({ receiver }) => resolver.classesOf(receiver)) ||
    classesSharing(graph, member).every((info) => !escapesOf(codebase, info).length)
  );
}

const usersByCode = new WeakMap<ts.Node, ClassInfo[]>();

/**
 * The classes whose instances can run the code at a node, each with its subclasses: the subclasses
 * that call a base's method or, if anything else may call it, the base itself.
 */
export function classesRunning(codebase: Codebase, node: ts.Node): readonly ClassInfo[] {
  const { graph, resolver } = codebase;
  const owner = ownerOf(node);
  const start = memberCodeAround(node);
  if (!start || !graph.linksBelow(owner).length) return [owner];
  const isHelper = (member: Member | undefined): boolean =>
    member?.kind === 'method' &&
    graph.linksBelow(member.owner).length > 0 &&
    (member.visibility !== 'public' ||
      !hierarchyInterfacesOf(codebase, member.owner).some((type) =>
        resolver.shapeOf(type).some((shape) => shape.includes(member.name)),
      ));
  return cached(usersByCode, start, () => {
    const users: ClassInfo[] = [];
    closure([start], (code) => {
      if (!isHelper(memberAround(code))) users.push(ownerOf(code));
      return (isHelper(memberAround(code)) ? callersOf(codebase, code) : []).flatMap(
        ({ from, entryPoint, frame }) => {
          const caller = !entryPoint && !frame.receiver && memberCodeAround(from);
          if (caller || entryPoint?.kind === 'unseen') return caller || [];
          const classes = frame.receiver && (resolver.classesOf(frame.receiver.node) ?? [owner]);
          users.push(...(classes ?? [enclosingClass(from) ?? owner]));
          return [];
        },
      );
    });
    const isBelow = (info: ClassInfo): boolean =>
      info !== owner && graph.chainOf(info).includes(owner);
    return users.length && users.every(isBelow) ? unique(users) : [owner];
  });
}
