import { classesIn, isChosenBy } from '../../classes/class-info';
import { isDeprecated } from '../../classes/contracts';
import { importBehind } from '../../syntax/imports';
import type { Rule } from '../rule';

export const retiredBase: Rule = {
  name: 'retired-base',
  severity: 'off',
  summary: 'A class extends a base that is deprecated, or is listed in retiredBases.',
  rationale: 'Each new subclass makes the base harder to remove.',
  words: ['extends'],
  check: (file, { graph, retiredBases }) =>
    classesIn(file).flatMap((owner) => {
      const { parent, top } = graph.chainOf(owner);
      const retired = parent?.classes.find(
        (info) =>
          (info.isOwn && isDeprecated(info)) ||
          retiredBases.some((entry) => isChosenBy(info, entry, graph.workspace.root)),
      );
      // The class of a package that is not installed is known only by its import.
      const missing = top.gap && top.info.baseExpression && importBehind(top.info.baseExpression);
      const name = retired?.name ?? retiredBases.find((entry) => entry === missing?.name);
      if (!name || !owner.extendsClause) return [];
      const through = parent && parent.info !== retired ? `, through ${parent.info.name}` : '';
      return {
        node: owner.extendsClause,
        owner,
        member: '',
        message: `${owner.name} extends the retired base ${name}${through}.`,
        advice: `Use what replaces ${name}. migrate-base moves a subclass off a base.`,
        related: retired?.isOwn ? [{ node: retired.nameNode, message: 'This is the base.' }] : [],
      };
    }),
};
