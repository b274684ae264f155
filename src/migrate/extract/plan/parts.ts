/**
 * Which pieces does a base consist of, and which does each need? Each member, constructor
 * parameter, constructor statement and inherited entry of the decorator is a part. A part needs
 * those that its code names. It errs towards a need, which keeps two parts together.
 *
 *     count = 0;  add() { this.count++; }  // two parts, and `add` needs `count`
 */
import ts from 'typescript';
import {
  angularDecorator,
  injectedToken,
  isRootService,
  isService,
  parameterToken,
} from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, type Member, superCallOf } from '../../../classes/class-info';
import { isSelf, selfMemberName, type SelfUse, usesIn } from '../../../classes/self-uses';
import { isAngularHook } from '../../../known/hooks';
import { usesDuringConstruction } from '../../../model/calls/early-uses';
import { injectionHasEffect } from '../../../model/injectors/construction-effects';
import { injectorLookup, tokenAskedFor } from '../../../model/providers/entries';
import { listedReferences, typeQueriesIn } from '../../../model/references/member-references';
import { inheritedMetadata } from '../../../model/templates/host-bindings';
import { factsIn, templateSourcesOf } from '../../../model/templates/template-facts';
import {
  asAccess,
  assignmentTo,
  contains,
  findAll,
  findImmediate,
  isBinary,
  isParameterProperty,
  type MethodCall,
  nameText,
  soleResult,
  statementsOf,
  unwrap,
} from '../../../syntax/nodes';
import { declarationOf, isReference, referencesTo } from '../../../syntax/scope';
import { unique } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import { parameterBehind } from '../write/constructor-arguments';
import type { Planner } from './planner';

type Source = Pick<
  Part,
  'member' | 'parameter' | 'statement' | 'metadata' | 'isStatic' | 'lookedUp'
> & { node: ts.Node };

/** The smallest piece of a base that can be given a target. */
export class Part {
  readonly member?: Member;
  readonly parameter?: ts.ParameterDeclaration;
  /** A statement of the constructor: the one that gives the member its first value, or one of its own. */
  readonly statement?: ts.Statement;
  /** The decorator's `inputs`, `outputs` or `host`. */
  readonly metadata?: ts.ObjectLiteralElementLike;
  readonly isStatic?: boolean;
  /** What a getter asks the injector for each time, and a field could as well hold. */
  readonly lookedUp?: ts.Expression;
  readonly needs = new Set<Part>();
  readonly neededBy = new Set<Part>();
  /** Its uses of members that the base does not declare. */
  readonly inherited: SelfUse[] = [];
  /** The calls of `injector.get` that it makes during construction, which become `inject()`. */
  readonly lookups: MethodCall[] = [];

  constructor(
    readonly base: ClassInfo,
    readonly node: ts.Node,
    /** Its place in the order in which an object is built. */
    readonly order: number,
    source: Source,
  ) {
    Object.assign(this, source);
  }

  get name(): string {
    const { member, parameter, metadata } = this;
    return member?.name ?? nameText((parameter ?? metadata)?.name) ?? 'constructor';
  }

  get code(): ts.Node[] {
    return unique([
      ...(this.member?.nodes ?? [this.node]),
      ...(this.statement ? [this.statement] : []),
    ]);
  }

  /** What a field starts as. */
  get value(): ts.Expression | undefined {
    const { member, statement, node } = this;
    if (member && statement) return firstAssignment(statement)?.right;
    return ts.isPropertyDeclaration(node) ? node.initializer : this.lookedUp;
  }

  /** The code that runs when an object is built. */
  get startUp(): ts.Node | undefined {
    return this.isStatic ? undefined : (this.value ?? this.statement);
  }

  get isHook(): boolean {
    return (
      !this.isStatic &&
      this.member?.kind === 'method' &&
      isAngularHook(this.name) &&
      !this.member.isAbstract
    );
  }

  get uses(): SelfUse[] {
    return usesIn(this.base, this.code).filter(
      ({ node }) =>
        assignmentTo(node)?.parent !== this.statement || !this.member || !this.statement,
    );
  }

  need(other: Part | undefined): void {
    if (!other || other === this) return;
    this.needs.add(other);
    other.neededBy.add(this);
  }
}

function firstAssignment(statement: ts.Statement): ts.BinaryExpression | undefined {
  const expression = ts.isExpressionStatement(statement) ? statement.expression : undefined;
  return expression && isBinary(expression, ts.SyntaxKind.EqualsToken) ? expression : undefined;
}

/** Where a hook calls the hook of the base's own base, if that is its first or its last statement. */
export function superStatementOf({ member, isHook, name }: Part): ts.Statement | undefined {
  const code = isHook ? member?.code : undefined;
  if (!code || !ts.isBlock(code.body)) return undefined;
  const { statements } = code.body;
  const endsPlainly = !findImmediate(
    code.body,
    (node) => ts.isReturnStatement(node) || ts.isAwaitExpression(node),
  ).length;
  const call = `super.${name}(${code.parameters.map((parameter) => parameter.name.getText()).join()})`;
  return [statements[0], endsPlainly ? statements.at(-1) : undefined].find(
    (statement) => statement?.getText().replace(/[\s;]/g, '') === call,
  );
}

/** What a hook does besides calling super. */
export function ownStatementsOf(hook: Part): ts.Node[] {
  const body = hook.member?.code?.body;
  return (body ? statementsOf(body) : []).filter(
    (statement) => statement !== superStatementOf(hook),
  );
}

export function isPassedToSuper({ base, parameter }: Part): boolean {
  const call = superCallOf(base);
  return !!parameter && !!call && referencesTo(parameter).some((use) => contains(call, use));
}

/** Takes a base apart, and links each part to those that it needs. */
export function partsOf(planner: Planner, base: ClassInfo): Part[] {
  const { graph, chosenScope } = planner;
  const parts = declaredParts(planner, base);
  const members = new Map(
    parts.flatMap((part) => (part.member && !part.isStatic ? [[part.name, part]] : [])),
  );
  const statics = new Map(parts.flatMap((part) => (part.isStatic ? [[part.name, part]] : [])));
  const partAt = (node: ts.Node): Part | undefined =>
    parts.find(({ code }) => code.some((each) => contains(each, node)));

  for (const part of parts) {
    // The members that the user chose move as they are written.
    const calls =
      part.startUp && !chosenScope ? findImmediate(part.startUp, ts.isCallExpression) : [];
    part.lookups.push(
      ...calls.flatMap((call) => (isPlainLookup(call) && injectorLookup(graph, call)) || []),
    );
    const isLookedUp = (node: ts.Node): boolean =>
      part.lookups.some(({ receiver }) => receiver === node);

    for (const use of part.uses) {
      if (isLookedUp(use.node) || use.node.parent.parent === superStatementOf(part)) continue;
      if (use.viaSuper || !members.has(use.name)) part.inherited.push(use);
      else part.need(members.get(use.name));
    }
    for (const name of part.code.flatMap((code) => findAll(code, ts.isIdentifier))) {
      const declaration = isReference(name) && !isLookedUp(name) ? declarationOf(name) : undefined;
      if (declaration === base.node) part.need(statics.get(asAccess(name.parent)?.name ?? ''));
      else if (declaration && base.constructorNode && contains(base.constructorNode, declaration))
        part.need(partAt(declaration));
    }
    if (part.isStatic)
      for (const access of findAll(part.node, ts.isPropertyAccessExpression))
        if (isSelf(access.expression)) part.need(statics.get(access.name.text));
    if (part.metadata && part.name !== 'host')
      for (const [name, named] of members)
        if (listedReferences(graph, base, name).length) part.need(named);
  }

  for (const query of typeQueriesIn(base)) partAt(query)?.need(members.get(query.right.text));
  for (const source of templateSourcesOf(planner, base).filter(({ key }) => key)) {
    for (const { name = '', receiver } of factsIn(source).uses)
      if (receiver === 'this') partAt(source.node)?.need(members.get(name));
  }
  // After a `return`, what follows in the constructor depends on all that came before.
  const statements = parts.filter(({ statement }) => statement);
  const exit = statements.find(
    ({ statement }) => statement && findImmediate(statement, ts.isReturnStatement).length,
  );
  for (const part of statements) if (exit && part.order > exit.order) part.need(exit);
  return parts;
}

function isPlainLookup({
  arguments: [token, fallback, ...more],
  typeArguments,
}: ts.CallExpression): boolean {
  return (
    !!token &&
    !more.length &&
    !ts.isStringLiteralLike(token) &&
    (!fallback || (!typeArguments && fallback.kind === ts.SyntaxKind.NullKeyword))
  );
}

/** A root service is sure to be there. It may be asked for early if creating it does nothing, and cannot ask for a subclass in turn. */
function lookedUpBy(
  migration: Migration,
  { kind, nodes, code, owner }: Member,
): ts.Expression | undefined {
  const { graph } = migration;
  const result = kind === 'accessor' && nodes.length === 1 && code ? soleResult(code) : undefined;
  const [token, ...more] = (result && injectorLookup(graph, result)?.call.arguments) ?? [];
  const service = token && !more.length ? graph.classNamedBy(token)?.info : undefined;
  return token &&
    service &&
    isRootService(angularDecorator(graph, service)) &&
    !injectionHasEffect(migration, token) &&
    graph.descendantsOf(owner).every((info) => !isService(angularDecorator(graph, info)))
    ? result
    : undefined;
}

/** A first value such as `''`, which the constructor replaces with `value` before anything reads it, and which the field's type does not need. */
function isPlaceholder(
  migration: Migration,
  { initializer, owner, name, node }: Member,
  value: ts.Expression,
): boolean {
  const uses = usesDuringConstruction(migration, migration.graph.chainOf(owner), [owner]);
  return (
    !!initializer &&
    (ts.isLiteralExpression(initializer) || ts.isToken(initializer)) &&
    uses.filter((use) => use.name === name).length === 1 &&
    (!!node.type ||
      ts.isLiteralExpression(value) ||
      migration.resolver.hasSameType(node.name, value))
  );
}

function declaredParts({ graph, migration, chosenScope }: Planner, base: ClassInfo): Part[] {
  const { parameters = [], body } = base.constructorNode ?? {};
  const statements = (body?.statements ?? ([] as ts.Statement[])).filter(
    (node) => node !== superCallOf(base)?.parent,
  );
  const initialised = new Map<ts.Statement, Member>();
  const mentioned = new Set<string>();
  for (const statement of statements) {
    const { left: target, right: value } = firstAssignment(statement) ?? {};
    const member = base.members.get((target && selfMemberName(target)) ?? '');
    const isBare =
      member &&
      ts.isPropertyDeclaration(member.node) &&
      !member.isAbstract &&
      (!member.initializer || (!chosenScope && value && isPlaceholder(migration, member, value)));
    if (isBare && !mentioned.has(member.name)) initialised.set(statement, member);
    for (const { name } of usesIn(base, [statement])) mentioned.add(name);
    // A service that the user chose takes only the leading assignments out of the constructor.
    const calls = findImmediate(statement, ts.isCallExpression);
    const isInert = initialised.has(statement) && calls.every((call) => injectedToken(graph, call));
    if (chosenScope && !isInert) break;
  }

  const late = new Set(initialised.values());
  const sources: Source[] = [
    ...[...base.statics.values()].map((member) => ({
      node: member.node,
      member,
      isStatic: true,
    })),
    ...inheritedMetadata(graph, base).map((metadata) => ({ node: metadata, metadata })),
    ...parameters.map((parameter) => ({
      node: parameter,
      parameter,
      member: isParameterProperty(parameter)
        ? base.members.get(parameter.name.getText())
        : undefined,
    })),
    ...[...base.members.values()]
      .filter((member) => !ts.isParameter(member.node) && !late.has(member))
      .map((member) => ({
        node: member.node,
        member,
        lookedUp: chosenScope ? undefined : lookedUpBy(migration, member),
      })),
    ...statements.map((statement) => {
      const member = initialised.get(statement);
      return { node: member?.node ?? statement, statement, member };
    }),
  ];
  return sources.map((source, order) => new Part(base, source.node, order, source));
}

/** What a dependency is injected by. */
export function tokenOf(
  graph: ClassGraph,
  { parameter, value }: Part,
): ts.Expression | ts.EntityName | undefined {
  const given = parameter ?? parameterBehind(value);
  return given ? parameterToken(graph, given) : value && tokenAskedFor(graph, unwrap(value));
}
