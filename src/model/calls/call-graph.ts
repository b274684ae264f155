import ts from 'typescript';
import { angularDecorator } from '../../classes/angular';
import { enclosingClass, type Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import { referencesToClass } from '../../classes/references';
import { isReplacedCode } from '../../classes/replaced-code';
import type { Codebase } from '../../classes/resolver';
import { enclosingMember, isSelf, memberAround, memberDeclaredBy } from '../../classes/self-uses';
import { CALLED_BY_FORMS, REGISTERED_BY_FORMS } from '../../known/emit-methods';
import { INDIRECT_EVENTS } from '../../known/events';
import { FRAMEWORK_METHODS, isHook, ON_DESTROY } from '../../known/hooks';
import { isConversion } from '../../syntax/expressions';
import {
  asAccess,
  assignmentTo,
  callOf,
  contains,
  enclosingFunction,
  type FunctionWithBody,
  isInlineFunction,
  isSuper,
} from '../../syntax/nodes';
import { isWritten } from '../../syntax/writes';
import { cached } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { type Destination, destinationsOf } from '../flow/destinations';
import { frameOfCall } from '../flow/frame';
import type { BindingUse } from '../references/binding-uses';
import { usesOfMember } from '../references/member-uses';
import { callbackRowOf } from '../streams/callbacks';
import { type CallEdge, edgeFrom, entering, type EntryPoint, fromUnknown } from './call-edge';
import { callbackEdges } from './callback-edges';
import { mayBeStaleInTemplate, isUsedByRetainer, mayBeStale, mayOutlive } from './stale-receivers';

// Who calls a function, and when? This follows it forwards to each call, binding and library that it
// reaches, and gives an edge for every way in which it can run. Where it cannot be followed, the edge
// is from `unknown`. An alarm follows only the certain edges, and a rewrite follows all.
//
//   ngOnInit() { setTimeout(() => this.load()); }
//   // into load: 'now' from the call. Into the callback: 'later' from setTimeout(…), and the timer

/** The function that a node runs in. A field's initialiser, or a module's own code, is in none. */
export function codeAround(node: ts.Node): FunctionWithBody | undefined {
  const code = enclosingFunction(node);
  const host = enclosingMember(node);
  return code && host && ts.isPropertyDeclaration(host) && !contains(host, code) ? undefined : code;
}

/** The edges into a function, on any object or, with `self`, on an instance of exactly that class. */
export function callersOf(
  codebase: Codebase,
  code: FunctionWithBody,
  self?: InheritanceChain,
): readonly CallEdge[] {
  return cached(knownEdges(codebase, self), code, () => new Callers(codebase, code, self).find());
}

const knownEdges = memoized<InheritanceChain | undefined, Map<ts.Node, CallEdge[]>>(
  () => new Map(),
);

/** The member whose code a function is: a method, an accessor, or the value of a field. */
export function memberWithCode(code: FunctionWithBody): Member | undefined {
  const member = memberAround(code);
  return member?.code === code ? member : memberDeclaredBy(code);
}

/** Whether a place is the `super` call in an override of a member, which only continues a call. */
export function isSuperCallIn({ name }: Member, place: ts.Node): boolean {
  const callee = asAccess(ts.isCallExpression(place) ? place.expression : place);
  return !!callee && isSuper(callee.receiver) && memberAround(place)?.name === name;
}

class Callers {
  private readonly followed = new Set<ts.Node>();
  private readonly member: Member | undefined;

  constructor(
    private readonly codebase: Codebase,
    private readonly code: FunctionWithBody,
    private readonly self: InheritanceChain | undefined,
  ) {
    this.member = memberWithCode(code);
  }

  find(): CallEdge[] {
    const { codebase, code, self } = this;
    // No import leads to the code that a build swaps in.
    if (!codebase.staysNear && isReplacedCode(codebase.graph.workspace, code))
      return [fromUnknown(code)];
    const member = memberDeclaredBy(code);
    const byFramework = this.byFramework();
    if (member?.name === ON_DESTROY && (!self || this.isFoundFrom(self))) return byFramework;
    if (!member) return [...byFramework, ...this.ofValue(code)];
    const edges = [
      ...byFramework,
      ...(member.kind === 'accessor' ? this.ofAccessor(member) : this.ofValue(code)),
      ...callsUnderOtherTypes(codebase, member).map((call) => edgeFrom(call, 'now', false)),
    ];
    return edges.length ? edges : [entering({ kind: 'unseen', node: code })];
  }

  /** Whether a look-up that starts at a class finds this member, and no override of it. */
  private isFoundFrom(start: InheritanceChain | undefined): boolean {
    const { member } = this;
    return (
      !start || !member || member.name.startsWith('#') || start.find(member.name)?.member === member
    );
  }

  private byFramework(): CallEdge[] {
    const { codebase, code } = this;
    const member = memberDeclaredBy(code);
    const name = member?.name ?? '';
    const by = (kind: 'teardown' | 'event' | 'view' | 'form-clean-up'): CallEdge =>
      entering({ kind, node: code }, this.isFoundFrom(this.self));
    if (name === ON_DESTROY) return [by('teardown')];
    if (REGISTERED_BY_FORMS.includes(name)) return [by('view'), by('form-clean-up')];
    if (isHook(name) || FRAMEWORK_METHODS.includes(name))
      return [by(CALLED_BY_FORMS.includes(name) ? 'event' : 'view')];
    const isHidden =
      (member && isCalledByBase(codebase, member)) ||
      isConversion(code) ||
      isConversion(code.parent);
    return isHidden ? [fromUnknown(code)] : [];
  }

  private ofAccessor(member: Member): CallEdge[] {
    const { codebase } = this;
    const isSetter = ts.isSetAccessor(this.code);
    const { inCode, inBindings } = usesOfMember(codebase, member, this.self);
    return [
      ...inCode
        .filter((use) => (isSetter ? isWritten(use) : !assignmentTo(use)))
        .flatMap((use) => this.ofCall(use, use, [])),
      // Another template can only read it, or assign to it in a listener.
      ...inBindings
        .filter(({ via, use }) => via !== 'outside' || !isSetter || !use || use.access === 'write')
        .flatMap((use) => this.ofBinding({ ...use, isHandedOn: false, givenTo: [] })),
    ];
  }

  /** `value` is the function, or something that holds or wraps it. */
  private ofValue(value: ts.Node): CallEdge[] {
    if (this.followed.has(value)) return [];
    this.followed.add(value);
    return destinationsOf(this.codebase, value, this.self).flatMap((destination) =>
      this.at(destination, value),
    );
  }

  private at(destination: Destination, value: ts.Node): CallEdge[] {
    const { codebase } = this;
    const { node } = destination;
    // A method that is called on its object is judged by that object.
    const ownClass =
      memberDeclaredBy(value)?.kind === 'method' ? undefined : enclosingClass(this.code);
    switch (destination.kind) {
      case 'called': {
        const { expression, arguments: given } = destination.node;
        const isKept = isUsedByRetainer(codebase, expression, ownClass);
        return [...(isKept ? [fromUnknown(node)] : []), ...this.ofCall(expression, node, given)];
      }
      case 'binding': {
        // An input's template is in the view that has bound the function to it.
        const isKept = isInlineFunction(value) && mayOutlive(codebase, destination.owner, ownClass);
        return [...(isKept ? [fromUnknown(node)] : []), ...this.ofBinding(destination)];
      }
      case 'argument': {
        const { when, isCertain } = callbackRowOf(codebase, destination.call) ?? {};
        return when === 'read' && isCertain
          ? this.ofValue(destination.call)
          : callbackEdges(codebase, value, destination.call, node);
      }
      case 'handler': {
        const isIndirect = INDIRECT_EVENTS.test(asAccess(node)?.name.slice('on'.length) ?? '');
        return [
          entering({ kind: isIndirect ? 'unknown' : 'listener', node }),
          edgeFrom(node, 'listener'),
        ];
      }
      case 'member': {
        const call = callOf(node);
        if (!call) return [];
        return destination.name === 'bind' ? this.ofValue(call) : [edgeFrom(call, 'now')];
      }
      default:
        return [fromUnknown(node), edgeFrom(node, 'later')];
    }
  }

  private ofCall(callee: ts.Node, from: ts.Node, given: readonly ts.Expression[]): CallEdge[] {
    const { codebase, code, self, member } = this;
    const { receiver, name } = asAccess(callee) ?? {};
    const viaSuper = !!receiver && isSuper(receiver);
    const isOnSelf = !receiver || viaSuper || isSelf(receiver);
    const owner = enclosingClass(from);
    const link =
      self?.links.find(({ info }) => info === owner) ?? (owner && codebase.graph.chainOf(owner));
    const isCertain = name !== member?.name || this.isFoundFrom(viaSuper ? link?.parent : self);
    const object = isOnSelf ? { self } : { receiver: { node: receiver, frame: { self } } };
    const frame = frameOfCall({ kind: 'function', node: code, frame: object }, given, { self });
    return [
      ...(mayBeStale(codebase, callee, enclosingClass(code)) ? [fromUnknown(from)] : []),
      { from, when: 'now', isCertain, frame },
    ];
  }

  private ofBinding(use: BindingUse): CallEdge[] {
    const { codebase, member } = this;
    const isStale =
      use.via === 'outside' && member && mayBeStaleInTemplate(codebase, use, member.owner);
    const entryPoint: EntryPoint =
      isStale || (use.isHandedOn && !use.givenTo)
        ? { kind: 'unknown', node: use.node }
        : entryPointOfBinding(use);
    return [
      {
        ...entering(entryPoint, this.isFoundFrom(this.self)),
        binding: use,
        when: use.isHandedOn ? 'unknown' : 'now',
      },
      ...(use.givenTo ?? []).flatMap(({ node }) => this.ofValue(node)),
    ];
  }
}

/** An object that is created with `new` may be called through any type of the same shape. */
function callsUnderOtherTypes(codebase: Codebase, { owner, name }: Member): ts.Node[] {
  if (codebase.staysNear || angularDecorator(codebase.graph, owner)) return [];
  return referencesToClass(codebase.graph, owner)
    .map(({ parent }) => parent)
    .filter((node) => ts.isNewExpression(node) && !isSpec(fileOf(node).path))
    .flatMap((node) => destinationsOf(codebase, node))
    .flatMap((use) => (use.kind === 'member' && use.name === name && callOf(use.node)) || []);
}

/** A base class from a package may call the members that it declares at any time. */
export function isCalledByBase({ graph }: Codebase, { owner, name }: Member): boolean {
  return graph.chainOf(owner).classes.some((info) => !info.isOwn && info.members.has(name));
}

function entryPointOfBinding({
  via,
  node,
  isFromTheUser,
  isInEscapingTemplate,
}: BindingUse): EntryPoint {
  if (isInEscapingTemplate) return { kind: 'listener', node };
  if (isFromTheUser) return { kind: 'host-input', node };
  if (via === 'decorator') return { kind: 'unknown', node };
  if (via === 'user') return { kind: via, node };
  return { kind: via === 'host' || via === 'outside' ? 'event' : 'view', node };
}
