import ts from 'typescript';
import { enclosingClass, type Member } from '../../classes/class-info';
import { memoized, once } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { isSelf, memberDeclaredBy, selfMemberName, usesOf } from '../../classes/self-uses';
import {
  assignmentTo,
  calleeName,
  findAll,
  hasModifier,
  nameText,
  propertyOf,
  propertyValue,
  unwrap,
} from '../../syntax/nodes';
import { isConstant, referencesTo } from '../../syntax/scope';
import { isFilledByPattern, isWritten, valueWrittenTo } from '../../syntax/writes';
import { unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf, type TextFile } from '../../workspace/text-file';
import { usesOfMember } from '../references/member-uses';
import { mentionsOf } from '../references/outside-uses';
import { type Item, itemAt, unknownItem } from './container-items';
import { destinationsOf } from './destinations';

// What can change a variable, field or property where no plain assignment shows it? This looks for
// destructuring, later spreads, computed keys and `Object.assign`. It gives the written value where
// that is visible, and otherwise `unknown`. For a field, the last two count only if it holds a function.
//
//   onDone = () => {};
//   Object.assign(this, options);   // may replace onDone

const OVERWRITING_FUNCTIONS = ['assign', 'defineProperty', 'defineProperties', 'set'];

export const overwritesOf = memoized((codebase, declaration: ts.Node): Item[] => {
  if (codebase.staysNear || ts.isSourceFile(declaration)) return [];
  const member = memberDeclaredBy(declaration);
  if (member) return ofMember(codebase, member);
  if (ts.isObjectLiteralExpression(declaration.parent))
    return ofProperty(codebase, declaration.parent, declaration as ts.ObjectLiteralElement);
  return ts.isVariableDeclaration(declaration) && !isConstant(declaration)
    ? referencesTo(declaration).filter(isFilledByPattern).flatMap(unknownItem)
    : [];
});

function ofProperty(
  codebase: Codebase,
  object: ts.ObjectLiteralExpression,
  property: ts.ObjectLiteralElement,
): Item[] {
  const spreads = object.properties.filter(
    (other) => ts.isSpreadAssignment(other) && other.pos > property.pos,
  );
  return [
    ...spreads.flatMap(unknownItem),
    ...laterValuesOf(codebase, object, nameText(property.name)),
  ];
}

/** What is written to a property of an object literal after its creation, through any type. */
export function laterValuesOf(
  codebase: Codebase,
  object: ts.ObjectLiteralExpression,
  key: string | undefined,
): Item[] {
  return destinationsOf(codebase, object).flatMap((destination): Item[] => {
    const { kind, node } = destination;
    if (kind === 'elements' || (kind === 'member' && destination.name === key))
      return valueWrittenTo(node).map(itemAt);
    const isTarget =
      kind === 'argument' &&
      destination.call.arguments?.[0] === node &&
      OVERWRITING_FUNCTIONS.includes(calleeName(destination.call) ?? '');
    return isTarget ? unknownItem(node) : [];
  });
}

function ofMember(codebase: Codebase, member: Member): Item[] {
  const { owner, name } = member;
  return [
    ...usesOf(owner, name)
      .map(({ node }) => node)
      .filter(isFilledByPattern)
      .flatMap(unknownItem),

    ...(holdsFunction(codebase, member) ? computedWritesTo(codebase, member) : []),
  ];
}

/** For a field with no visible assignment: whether it is sure that nothing else sets it either. */
export const staysUnset = memoized(
  (codebase, member: Member): boolean =>
    !codebase.staysNear &&
    member.kind === 'field' &&
    member.visibility !== 'public' &&
    !member.isAbstract &&
    !hasModifier(member.node, ts.SyntaxKind.DeclareKeyword) &&
    !codebase.graph.descendantsOf(member.owner).some(({ members }) => members.has(member.name)) &&
    isOnlySetInCode(codebase, member) &&
    usesOfMember(codebase, member).inCode.every((use) => selfMemberName(use) || !isWritten(use)),
);

/** Whether no template, base class from a package or computed key can set a member. */
export function isOnlySetInCode(codebase: Codebase, member: Member): boolean {
  const { classes, top } = codebase.graph.chainOf(member.owner);
  return (
    !top.gap &&
    classes.every(({ isOwn }) => isOwn) &&
    !usesOfMember(codebase, member).inBindings.length &&
    !computedWritesTo(codebase, member).length
  );
}

/** What a computed key or `Object.assign` may put into a member. */
function computedWritesTo(codebase: Codebase, member: Member): Item[] {
  return unique([member.owner.file, ...mentionsOf(codebase.graph, member).map(fileOf)])
    .filter(({ path }) => !isSpec(path))
    .flatMap(computedWritesIn)
    .flatMap((write) => reaching(codebase, write, member));
}

function holdsFunction({ resolver }: Codebase, { kind, node, initializer }: Member): boolean {
  const { type } = node as ts.HasType;
  return (
    kind === 'field' &&
    (type
      ? findAll(type, ts.isFunctionTypeNode).length > 0 || resolver.isCallable(node.name)
      : !!initializer && resolver.isCallable(initializer))
  );
}

type ComputedWrite = ts.ElementAccessExpression | ts.CallExpression;

/** `object[key] = …` and `Object.assign(object, …)`. */
const computedWritesIn = once(({ ast }: TextFile) =>
  findAll(ast, (node): node is ComputedWrite =>
    ts.isElementAccessExpression(node)
      ? !!assignmentTo(node)
      : ts.isCallExpression(node) && calleeName(node) === 'assign',
  ),
);

function reaching(
  { graph, resolver }: Codebase,
  write: ComputedWrite,
  { owner, name }: Member,
): Item[] {
  const [object, ...given] = ts.isCallExpression(write) ? write.arguments : [write.expression];
  const self = object && isSelf(object) ? enclosingClass(object) : undefined;
  const classes = self ? [self] : object && resolver.classesOf(object);
  if (!classes?.some((info) => graph.chainOf(info).includes(owner))) return [];
  if (ts.isElementAccessExpression(write)) {
    const mayName = resolver.stringsOf(write.argumentExpression)?.includes(name) ?? true;
    return mayName ? valueWrittenTo(write).map(itemAt) : [];
  }
  return given.map(unwrap).flatMap((source) => {
    if (!ts.isObjectLiteralExpression(source) || source.properties.some(ts.isSpreadAssignment))
      return unknownItem(source);
    const value = propertyValue(source, name);
    return value ? [itemAt(value)] : propertyOf(source, name) ? unknownItem(source) : [];
  });
}
