import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { classesIn, type ClassInfo } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { findAll, hasModifier, nameText } from '../../syntax/nodes';
import { declarationOf } from '../../syntax/scope';
import type { Rule } from '../rule';
import { qualifiedName } from '../super-calls/overrides';

// Does a member marked `override` override anything? Its name is looked up in every base. Nothing is
// reported unless all the bases are known, and no type could add the member to one of them.
//
//   class Base { refresh() {} }
//   class Page extends Base { override reload() {} }

export const invalidOverride: Rule = {
  name: 'invalid-override',
  severity: 'error',
  summary: 'A member is marked override, but no base has it.',
  rationale: "The base's member was renamed or removed, so nothing calls the override any more.",
  words: ['override'],
  check: (file, { graph }) =>
    classesIn(file).flatMap((owner) => {
      const link = graph.chainOf(owner);
      return [...owner.members.values()]
        .filter(
          ({ node, name }) =>
            hasModifier(node, ts.SyntaxKind.OverrideKeyword) && !link.parent?.find(name),
        )
        .filter(({ name }) => isFullyKnown(link) && !mayComeFromAType(graph, link, name))
        .map((member) => ({
          node: member.node.name,
          owner,
          member: member.name,
          message: `${qualifiedName(member)} is marked override, but no base of ${owner.name} has such a member.`,
          advice: "Use the name that the base uses, or remove the member's override keyword.",
        }));
    }),
};

function isFullyKnown(link: InheritanceChain): boolean {
  const hasOnlyNamedMembers = ({ node }: ClassInfo): boolean =>
    node.members.every((member) => !member.name || nameText(member.name) !== undefined);
  // JavaScript declares its fields by assigning them.
  return (
    !link.top.gap &&
    link.classes.every((info) => (info.isOwn || info.isAmbient) && hasOnlyNamedMembers(info))
  );
}

/** A merged interface, a cast or a mixin's return type can add members that no class declares. */
function mayComeFromAType(graph: ClassGraph, link: InheritanceChain, name: string): boolean {
  const { classes } = link;
  const namesItsBase = ({ baseExpression: base }: ClassInfo, index: number): boolean => {
    const declaration = base && ts.isIdentifier(base) ? declarationOf(base) : base;
    return (
      !declaration ||
      ts.isClassDeclaration(declaration) ||
      (ts.isImportSpecifier(declaration) &&
        (declaration.propertyName ?? declaration.name).text === classes[index + 1]?.name) ||
      ts.isPropertyAccessExpression(declaration)
    );
  };
  const isPlain = classes.every(namesItsBase);
  const bases = classes.slice(1).map((info) => info.name);
  return [...graph.workspace.sources, ...classes.map(({ file }) => file)]
    .filter(
      ({ text }) => text.includes(name) || bases.some((base) => text.includes(`interface ${base}`)),
    )
    .flatMap(({ ast }) =>
      findAll(ast, (node) => ts.isInterfaceDeclaration(node) || ts.isTypeLiteralNode(node)),
    )
    .some((type) => {
      const declares = type.members.some((member) => nameText(member.name) === name);
      const merges = ts.isInterfaceDeclaration(type) && bases.includes(type.name.text);
      return merges ? declares || !!type.heritageClauses : declares && !isPlain;
    });
}
