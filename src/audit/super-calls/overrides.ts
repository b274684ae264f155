import type ts from 'typescript';
import { classesIn, type ClassInfo, type Member } from '../../classes/class-info';
import { type CallPosition, contractOf, declarationsFrom } from '../../classes/contracts';
import type { Inherited, InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import { isAngularHook, isHook } from '../../known/hooks';
import { SuperCalls, type SuperVerdict } from '../../model/calls/super-calls';
import { doesSomething } from '../../model/effects/base-effect';
import type { FunctionWithBody } from '../../syntax/nodes';
import type { TextFile } from '../../workspace/text-file';
import type { RuleContext, Violation } from '../rule';

// Which methods override one that they have to call (a hook, or one that @mustCallSuper or the option
// `methods` names), and do they call it? Each is paired with the nearest base that declares it, and
// `SuperCalls` follows the paths through its body.
//
//   class Base { ngOnDestroy() { this.timer.stop(); } }
//   class Page extends Base { ngOnDestroy() { log(); } }    // verdict: never

/** A method that overrides one which it has to call. */
export interface Override {
  /** The class that is reported on. It differs from `link` where a mixin has the method. */
  readonly instance: InheritanceChain;
  readonly link: InheritanceChain;
  readonly member: Member;
  readonly code: FunctionWithBody;
  readonly base: Inherited;
  readonly isMarked: boolean;
  /** The option `methods` names it. */
  readonly isListed: boolean;
  readonly position: CallPosition | undefined;
  readonly calls: SuperCalls;
  readonly verdict: SuperVerdict;
}

export const overridesIn = memoized((context: RuleContext, file: TextFile): readonly Override[] =>
  classesIn(file).flatMap((info) => overridesOf(info, context)),
);

/** The members of a class, and of mixins that it applies, that override a member of a base. */
export function overridingMembers(
  info: ClassInfo,
  { graph }: RuleContext,
): { link: InheritanceChain; member: Member; base: Inherited }[] {
  const links = [graph.chainOf(info)];
  for (let link = links[0]?.parent; link?.isAppliedMixin; link = link.parent) links.push(link);
  return links.flatMap((link) =>
    [...link.info.members.values()].flatMap((member) => {
      const base = member.name.startsWith('#') ? undefined : link.parent?.find(member.name);
      // If the mixin overrides this member wherever it is applied, that is reported once, at the mixin.
      const isReportedAtMixin =
        base &&
        link.isAppliedMixin &&
        graph.chainOf(link.info).parent?.find(member.name)?.member === base.member;
      return base && !isReportedAtMixin ? [{ link, member, base }] : [];
    }),
  );
}

function overridesOf(info: ClassInfo, context: RuleContext): Override[] {
  const { graph, methods } = context;
  const instance = graph.chainOf(info);
  return overridingMembers(info, context).flatMap(({ link, member, base }) => {
    const { name, code } = member;
    // Angular calls the prototype's hook whatever a field of that name holds.
    const canOverride =
      member.kind === 'method' || (member.kind === 'field' && !isAngularHook(name));
    if (!code || !canOverride || base.member.kind !== 'method' || base.member.isAbstract) return [];
    if (base.member.visibility === 'private' || (!base.member.code && !base.link.info.isAmbient))
      return [];

    const contracts = declarationsFrom(link.parent, name).map((inherited) =>
      contractOf(inherited.member),
    );
    const isMarked = contracts.some(({ mustCallSuper }) => mustCallSuper);
    const isListed =
      methods.length > 0 &&
      (methods.includes(name) ||
        link.classes.slice(1).some((owner) => methods.includes(`${owner.name}.${name}`)));
    if (!isMarked && !isListed && !isHook(name)) return [];

    const calls = new SuperCalls(context, link, name);
    const verdict = calls.verdictOf(code);
    if (verdict.kind !== 'always' && !isMarked && !doesSomething(graph, instance, base)) return [];
    const position = contracts.find((contract) => contract.position)?.position;
    return [{ instance, link, member, code, base, isMarked, isListed, position, calls, verdict }];
  });
}

/** A mixin's member is reported at the name of the class that applies the mixin. */
export function placeOfMember(info: ClassInfo, member: Member): ts.Node {
  return member.owner === info ? member.node.name : info.nameNode;
}

export function violationAt({
  instance,
  member,
  base,
}: Override): Pick<Violation, 'node' | 'owner' | 'member' | 'base'> {
  return {
    node: placeOfMember(instance.info, member),
    owner: instance.info,
    member: member.name,
    base,
  };
}

export function qualifiedName({ owner, name }: Member): string {
  return `${owner.name}.${name}`;
}

/** The subject of a sentence about an override. */
export function describeOverride({ instance, link, member }: Override): string {
  return link === instance
    ? `${qualifiedName(member)}()`
    : `${member.name}() of the mixin ${link.info.name}, as ${instance.info.name} applies it,`;
}
