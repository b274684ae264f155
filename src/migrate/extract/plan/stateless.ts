/**
 * Which members can become plain functions and constants? It starts from all that have the form of
 * one, and drops each that needs state until none is left to drop. A member that is in doubt stays
 * with the state.
 *
 *     price(cents) { return cents / 100; }  // a function
 *     next() { return this.count++; }       // needs state
 */
import ts from 'typescript';
import { isBinding } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import type { Member } from '../../../classes/class-info';
import { isSelf, type SelfUse } from '../../../classes/self-uses';
import { isAngularHook } from '../../../known/hooks';
import { BUILT_IN, RXJS } from '../../../known/packages';
import { words } from '../../../known/rows';
import { doesAnything, effectsOf } from '../../../model/effects/effects';
import { isUnconditional } from '../../../model/flow/conditions';
import { hasEffect } from '../../../model/injectors/construction-effects';
import { libraryNameOf } from '../../../model/references/targets';
import { timingOf } from '../../../model/streams/callbacks';
import { importBehind } from '../../../syntax/imports';
import {
  asAccess,
  callOf,
  callTaking,
  contains,
  findAll,
  hasModifier,
  isInlineFunction,
  nameText,
  soleResult,
  unwrap,
} from '../../../syntax/nodes';
import { isWritten } from '../../../syntax/writes';
import { closure } from '../../../workspace/collections';
import type { Anatomy } from './anatomy';
import { forwardingOf } from './forwarders';
import { type Part, tokenOf } from './parts';
import { isIgnoredReceiver } from './promises';
import type { ShareableParts } from './shareable-parts';

const KEYWORDS = [ts.SyntaxKind.TrueKeyword, ts.SyntaxKind.FalseKeyword, ts.SyntaxKind.NullKeyword];
const RUNNING_METHODS = words(
  'map filter some every find findIndex forEach reduce sort then catch',
);
const READING_METHODS =
  /^(includes|indexOf|join|map|filter|some|every|find|findIndex|forEach|reduce|slice|concat|at)$/;

/** Whether a member has the form of a function or a constant, and is used as one. In a class it may still hand `this` to code that ignores it. */
export function mayStandAlone(anatomy: Anatomy, part: Part, isInAClass = false): boolean {
  const { member, statement, inherited, uses, node, neededBy } = part;
  if (
    !member ||
    member.nodes.length > 1 ||
    member.isAbstract ||
    statement ||
    part.parameter ||
    inherited.length
  )
    return false;
  if (isAngularHook(part.name) || anatomy.overriddenBy(part) || ts.isSetAccessor(node))
    return false;
  const selves = findAll(
    node,
    (each): each is ts.Node =>
      each.kind === ts.SyntaxKind.ThisKeyword || each.kind === ts.SyntaxKind.ThisType,
  ).filter((self) => !(isInAClass && isIgnoredReceiver(anatomy.migration, self)));
  const callers = [...neededBy].flatMap((other) =>
    other.uses.filter(({ name }) => name === part.name),
  );
  const isPlainAccess = (use: SelfUse): boolean =>
    ts.isPropertyAccessExpression(use.node) &&
    use.node.expression.kind === ts.SyntaxKind.ThisKeyword;
  if (selves.length !== uses.length || ![...uses, ...callers].every(isPlainAccess)) return false;
  if (
    part.isStatic &&
    [...neededBy].some(
      (other) => other.isStatic && findAll(other.node, ts.isExpression).some(isSelf),
    )
  )
    return false;
  if (
    [...neededBy].some(
      ({ metadata, member: other }) =>
        metadata ?? (other && isBinding(anatomy.graph, other) && !callers.length),
    )
  )
    return false;

  const isReplaced = anatomy.isWrittenOutside(part) || anatomy.redeclarationsOf(part).length > 0;
  if (member.code && member.kind === 'field' && !part.isStatic && mayBeCompared(anatomy, part))
    return false;
  if (member.code)
    return (
      !isReplaced ||
      (!neededBy.size && !uses.some(({ name }) => name === part.name) && member.kind === 'method')
    );
  if (forwardingOf(anatomy, part, new Set())) return !isReplaced;
  const isWorthIt =
    part.isStatic || neededBy.size > 0 || hasModifier(node, ts.SyntaxKind.ReadonlyKeyword);
  return !isReplaced && isWorthIt && isConstant(anatomy, part, callers);
}

/** Each object has its own function in a field, and `addEventListener` or a `Set` tells them apart. */
function mayBeCompared(anatomy: Anatomy, part: Part): boolean {
  return anatomy.placesOf(part).some((node) => {
    const taker = callTaking(node);
    const callee = taker && libraryNameOf(anatomy.migration, taker.expression);
    const isOnlyRun =
      callee?.library === RXJS ||
      (callee?.library === BUILT_IN && RUNNING_METHODS.includes(callee.name));
    return !callOf(node) && !isOnlyRun;
  });
}

/** Whether every object may as well have the very same value. */
function isConstant(anatomy: Anatomy, part: Part, callers: readonly SelfUse[]): boolean {
  const { value, isStatic } = part;
  if (!value) return false;
  if (isStatic) return !hasEffect(anatomy.migration, value);
  const isPrimitive = (node: ts.Node): boolean => isFixedAtLoad(anatomy, node);
  const inner = unwrap(value);
  // An enum or a class that is only offered to templates has a name already.
  if (ts.isIdentifier(inner)) return false;
  if (isPrimitive(inner)) return true;

  const items = itemsOf(inner);
  const isFixed = (node: ts.Node): boolean =>
    itemsOf(unwrap(node))?.every(isFixed) ?? isPrimitive(node);
  if (ts.isAsExpression(value) && ts.isConstTypeReference(value.type)) return isFixed(inner);
  const onlyReads = ({ node }: SelfUse): boolean => {
    const { parent } = node;
    const isSelected =
      (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) &&
      parent.expression === node;
    return (
      isSelected &&
      !isWritten(parent) &&
      (!callOf(parent) || READING_METHODS.test(asAccess(parent)?.name ?? ''))
    );
  };
  const uses = anatomy.usesOf(part);
  const isHandedOn =
    !!uses && uses.inBindings.size + uses.accessors.size + uses.followed.length > 0;
  return (
    !!items?.length &&
    items.every(isPrimitive) &&
    !isHandedOn &&
    [...callers, ...(uses?.inCode ?? [])].every(onlyReads)
  );
}

function itemsOf(node: ts.Node): readonly ts.Node[] | undefined {
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  return ts.isObjectLiteralExpression(node)
    ? node.properties.map((each) =>
        ts.isPropertyAssignment(each) && nameText(each.name) ? each.initializer : each,
      )
    : undefined;
}

/** Whether it is a plain value that is already there when the base's file is loaded, and stays the same. */
function isFixedAtLoad(anatomy: Anatomy, node: ts.Node): boolean {
  const { graph, migration, base } = anatomy;
  if (ts.isPrefixUnaryExpression(node)) return isFixedAtLoad(anatomy, node.operand);
  if (ts.isBinaryExpression(node))
    return [node.left, node.right].every((side) => isFixedAtLoad(anatomy, unwrap(side)));
  // These flags make a regular expression remember its last match.
  if (ts.isRegularExpressionLiteral(node)) return !/[gy]\w*$/.test(node.text);
  const holder = asAccess(node)?.receiver;
  if (!holder || !ts.isIdentifier(holder))
    return ts.isLiteralExpression(node) || KEYWORDS.includes(node.kind);
  const [found] = migration.resolver.declarationsOf(node);
  if (found?.kind !== 'own' || !ts.isEnumMember(found.node)) return false;
  const specifier = importBehind(holder)?.specifier;
  if (!specifier) return found.node.end < base.node.pos;
  // In a cycle of imports, the enum may be loaded after the base.
  const { workspace } = graph;
  const loaded = closure([workspace.resolve(specifier, base.file) ?? ''], (path) =>
    [workspace.file(path) ?? []].flat().flatMap((file) => workspace.ownImportsOf(file)),
  );
  return !loaded.has(base.file.path);
}

/** Drops each candidate that needs state, until those that are left need only each other. */
export function statelessAmong(
  anatomy: Anatomy,
  candidates: readonly Part[],
  shared: Pick<ShareableParts, 'dependencies' | 'subclassMembers' | 'forwarders'>,
  takesDependencies: (part: Part) => boolean,
): Map<Part, readonly Part[]> {
  const { dependencies, subclassMembers, forwarders } = shared;
  const left = new Set(candidates);
  // A function reads a setting from where it is.
  const argumentsOf = (part: Part): readonly Part[] =>
    forwarders.get(part)?.given ??
    [...closure([part], (each) => (left.has(each) ? each.needs : []))]
      .filter((each) => !left.has(each) && !(dependencies.has(each) && anatomy.isSetting(each)))
      .sort((a, b) => a.order - b.order);
  const standsAlone = (part: Part): boolean => {
    const given = argumentsOf(part);
    if (!given.length) return true;
    if (forwarders.has(part))
      return given.every((each) => subclassMembers.has(each) || dependencies.has(each));
    return (
      !!part.member?.code &&
      (takesDependencies(part) || given.some((each) => subclassMembers.has(each))) &&
      given.every(
        (each) =>
          (subclassMembers.has(each) || dependencies.has(each)) && !!typeOf(anatomy.graph, each),
      ) &&
      part.uses.every((use) => {
        const used = anatomy.named(use.name);
        if (!used || !left.has(used))
          return !used || dependencies.has(used) || readsTheSameEarlier(anatomy, part, use, [used]);
        const theirs = argumentsOf(used);
        const isCalled = !!callOf(use.node) || used.member?.kind === 'accessor';
        return (
          !theirs.length ||
          (isCalled &&
            readsTheSameEarlier(
              anatomy,
              part,
              use,
              theirs.filter((each) => subclassMembers.has(each)),
            ))
        );
      })
    );
  };
  for (let size = -1; size !== left.size;) {
    size = left.size;
    for (const part of left) if (!standsAlone(part)) left.delete(part);
  }
  return new Map([...left].map((part) => [part, argumentsOf(part)]));
}

/** The type that a member has as a parameter. */
export function typeOf(graph: ClassGraph, part: Part): ts.Node | string | undefined {
  const value = part.value && unwrap(part.value);
  const token = tokenOf(graph, part);
  const literal = !value
    ? undefined
    : ts.isStringLiteralLike(value)
      ? 'string'
      : ts.isNumericLiteral(value)
        ? 'number'
        : KEYWORDS.slice(0, 2).includes(value.kind)
          ? 'boolean'
          : undefined;
  return (
    part.member?.node.type ?? literal ?? (token && graph.classNamedBy(token) ? token : undefined)
  );
}

/** Whether a subclass's members, read as a function is called, have the values that they had at a use inside it. */
function readsTheSameEarlier(
  anatomy: Anatomy,
  { member }: Part,
  { node, name }: SelfUse,
  read: readonly Part[],
): boolean {
  const code = member?.code;
  // A function in a field would lose its `this`.
  if (!code || (callOf(node) && read.some((part) => part.name === name))) return false;
  const versions = read.flatMap((part) => anatomy.redeclarationsOf(part));
  const isSafeToRead = (version: Member): boolean =>
    version.kind === 'field' ||
    (!!version.code &&
      !hasEffect(anatomy.migration, version.code.body) &&
      soleResult(code) !== undefined &&
      isUnconditional(node));
  const isDeferred = !!ts.findAncestor(node, (holder) =>
    holder === code
      ? 'quit'
      : isInlineFunction(holder) && timingOf(anatomy.migration, holder)?.when !== 'for-each',
  );
  // A loop or a callback also runs what stands after the use before it.
  const loop = findAll(
    code,
    (each): each is ts.Node =>
      each !== code && (isInlineFunction(each) || ts.isIterationStatement(each, false)),
  ).find((each) => contains(each, node));
  const earlier = findAll(code, ts.isExpression).filter(
    (each) =>
      each.end <= (loop?.end ?? node.pos) && each !== loop && each.pos >= code.parameters.pos,
  );
  const isOvertaken =
    !!code.asteriskToken ||
    mayChangeFields(
      anatomy,
      earlier.filter((each) => !ts.isIdentifier(each)),
    );
  const declarations = [
    ...versions,
    ...read.flatMap(({ member: own }) => (own && !own.isAbstract ? [own] : [])),
  ];
  const neverChange = declarations.every(
    (each) =>
      hasModifier(each.node, ts.SyntaxKind.ReadonlyKeyword) && !isBinding(anatomy.graph, each),
  );
  return versions.every(isSafeToRead) && (neverChange || !(isDeferred || isOvertaken));
}

/** Whether some code may give a field of the object another value, through a callback or a subscriber too. */
export function mayChangeFields({ migration, base }: Anatomy, code: readonly ts.Node[]): boolean {
  return (
    code.some((node) => findAll(node, ts.isAwaitExpression).length) ||
    doesAnything(effectsOf(migration, code, { ownClass: base })).is !== 'no'
  );
}
