import ts from 'typescript';
import { classesIn } from '../../classes/class-info';
import { contractOf, declarationsFrom } from '../../classes/contracts';
import { hasModifier } from '../../syntax/nodes';
import type { Rule } from '../rule';
import { overridingMembers, placeOfMember, qualifiedName } from '../super-calls/overrides';

export const finalOverride: Rule = {
  name: 'final-override',
  severity: 'error',
  summary: 'A member marked @final is overridden.',
  rationale: 'The base relies on its own version running, as in a template method.',
  words: ['extends'],
  check: (file, context) =>
    classesIn(file).flatMap((owner) =>
      overridingMembers(owner, context).flatMap(({ link, member }) => {
        const base = declarationsFrom(link.parent, member.name).find(
          (inherited) => contractOf(inherited.member).isFinal,
        );
        if (!base || hasModifier(member.node, ts.SyntaxKind.DeclareKeyword)) return [];
        return {
          node: placeOfMember(owner, member),
          owner,
          member: member.name,
          base,
          message: `${qualifiedName(member)} overrides ${qualifiedName(base.member)}, which is marked @final.`,
          advice: `Remove the override, and use what ${base.link.info.name} offers to subclasses instead.`,
        };
      }),
    ),
};
