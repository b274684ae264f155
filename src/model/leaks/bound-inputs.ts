import ts from 'typescript';
import { Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { memberDeclaredBy, selfMemberOf } from '../../classes/self-uses';
import { unique } from '../../workspace/collections';
import type { Located, Value } from '../flow/frame';
import { memberOf } from '../flow/object-members';
import { valuesOf } from '../flow/values';
import { comesAndGoesIn } from '../lifetimes/passing-views';
import type { TemplateUse } from '../templates/facts';
import { bindingsOf } from '../templates/host-bindings';
import { renderingsOf } from '../templates/matching';
import { memberNamedBy } from '../templates/template-facts';

// What do templates bind to an input? This finds each element that a class matches, and follows the
// binding through the members of the workspace's objects. Any other expression is left out.
//
//   @if (isOpen) { <app-dial [value$]="stock.level$" /> }   // Stock.level$, and the parent outlives it

export interface InputBinding {
  /** Whose template it is. */
  readonly host: InheritanceChain;
  /** Missing for a `#ref`, which is a part of the host's view. */
  readonly given: Located | undefined;
  /** The child comes and goes while the host, or that part of its view, stays. */
  readonly isOutlived: boolean;
}

/** The bindings that can give a value to an instance of `user`. None unless it is that of an input. */
export function bindingsBehind(
  codebase: Codebase,
  user: InheritanceChain,
  value: Value,
): InputBinding[] {
  const member = value.frame.receiver ? undefined : memberGiving(codebase, value);
  const names =
    member && user.includes(member.owner) ? bindingsOf(codebase.graph, member).inputs : [];
  return (names.length ? renderingsOf(codebase, user.info) : []).flatMap(
    ({ host: info, element }) =>
      (element?.bindings ?? [])
        .filter(({ kind, name }) => kind === 'input' && names.includes(name))
        .flatMap(({ uses }) => uses.filter(({ isBound }) => isBound))
        .flatMap((use) => {
          const host = codebase.graph.chainOf(info);
          const ref = use.local?.element;
          const given = ref ? undefined : located(codebase, host, use);
          const isOutlived = comesAndGoesIn(codebase, info, use.binding.view, ref?.view);
          return ref || given ? [{ host, given, isOutlived }] : [];
        }),
  );
}

/** The member whose value, setter's parameter or signal a value is. */
function memberGiving({ graph }: Codebase, { node, trail }: Value): Member | undefined {
  if (ts.isParameter(node)) return memberDeclaredBy(node.parent);
  const signal = ts.isCallExpression(node) ? selfMemberOf(graph, node.expression) : undefined;
  return signal ?? (trail && memberDeclaredBy(trail.node.parent));
}

/** `items$` or `service.items$`, as the name of its declaration. */
function located(
  codebase: Codebase,
  host: InheritanceChain,
  use: TemplateUse,
): Located | undefined {
  const { graph } = codebase;
  const { receiver: before, name = '', access } = use;
  if (access === 'call') return undefined;
  const own = memberNamedBy(graph, host.info, use);
  if (own) return { node: own.node.name as ts.Expression, frame: { self: host } };
  const receiver = typeof before === 'object' ? located(codebase, host, before) : undefined;
  const holders = receiver ? valuesOf(codebase, receiver.node, receiver.frame) : [];
  const [member, ...others] = unique(
    holders.map((holder) => memberOf(graph, holder, name, () => [])),
  );
  const node = member && !others.length && memberDeclaredBy(member)?.node.name;
  return node ? { node: node as ts.Expression, frame: { receiver } } : undefined;
}
