import ts from 'typescript';
import { type ClassInfo, type Member, ownerOf } from '../../../classes/class-info';
import { hostOf, memberAround, type SelfUse } from '../../../classes/self-uses';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  callOf,
  contains,
  expressionOf,
  methodCallOn,
  statementsOf,
  unwrap,
  withWrappers,
} from '../../../classes/syntax';
import { isEmptyHolder, releaseAround } from '../../../lifecycle/releases';
import type { Migration } from '../../migration';
import { FamilyMember } from '../family-member';
import { type Found, merged, selfAt } from '../operator-sites';
import type { Resource } from '../resource';
import { creationStatement, runsOnce } from '../set-up';
import { callersOfRelease, triggerBy } from '../triggers';
import { type Keeping, keptSite } from './entries';
import { decoratorTrigger } from './until-destroy';
import { unique, groupBy } from '../../../workspace/collections';
import { packageCall, subscribedStream } from '../../../lifecycle/rxjs';
import { ON_DESTROY } from '../../../lifecycle/hooks';
import { endingsOf } from '../endings';

/** A field that keeps subscriptions only to end them: one, an array, a Subscription or a SubSink. */
export function holderResource(migration: Migration, field: FamilyMember): Resource | undefined {
  const { graph } = migration;
  const all = field.uses.map((use) => ({
    use,
    release: releaseAround(use.node),
    assignment: assignmentTo(use.node),
  }));
  const ends = unique(
    all.flatMap(({ release }) =>
      release?.releases.some(({ action }) => action === 'unsubscribe') ? [release.statement] : [],
    ),
  );
  const byDecorator = decoratorTrigger(migration, field);
  // Teardown of a form that is not understood is reported as a use of the field.
  const isEndedOddly =
    field.declarations.some(({ node }) => /\bSubscription\b|\.subscribe\(/.test(node.getText())) &&
    !ends.length &&
    all.some(({ release, use }) => !release && memberAround(use.node)?.name === ON_DESTROY);
  if (
    !byDecorator &&
    !isEndedOddly &&
    !ends.some((statement) => callersOfRelease(migration, statement, 'ended-early').isTeardown)
  )
    return undefined;

  const setups = all.flatMap(({ use, release, assignment }) =>
    assignment &&
    !(release && callersOfRelease(migration, use.node, 'ended-early').isTeardown) &&
    !ends.includes(release?.statement as ts.Statement)
      ? [assignment]
      : [],
  );
  const filled = field.declarations.filter(
    ({ initializer }) => initializer && !isEmptyHolder(graph, initializer),
  );
  const additions = all.flatMap(({ use }) => additionAt(migration, field, use) ?? []);
  const replaced = replacement(migration, setups, filled, additions);

  const found = merged([
    ...all.map(({ use, release, assignment }): Partial<Found> => {
      const scope = use.owner;
      if (assignment && setups.includes(assignment)) {
        if (replaced(assignment))
          return {
            obstacles: [{ reason: 'subscription-replaced', node: assignment, scope }],
            sites: sitesOfValue(migration, assignment, assignment.right, selfAt(use.node)),
          };
        const statement =
          isEmptyHolder(graph, assignment.right) && creationStatement(migration, assignment);
        return statement
          ? { parts: [statement] }
          : { sites: sitesOfValue(migration, assignment, assignment.right, selfAt(use.node)) };
      }
      if (release) {
        const isPlain = release.releases.every(
          ({ action, element }) =>
            ['unsubscribe', 'reset'].includes(action) && typeof element !== 'number',
        );
        return {
          parts: [release.statement],
          obstacles: isPlain
            ? callersOfRelease(migration, release.statement, 'ended-early').strays
            : [{ reason: 'subscription-read', node: release.statement, scope }],
        };
      }
      const addition = additionAt(migration, field, use);
      return addition
        ? sitesOfAddition(migration, addition)
        : { obstacles: [{ reason: 'subscription-read', node: use.node.parent, scope }] };
    }),
    ...field.declarations.map((member) =>
      fromDeclaration(migration, member, filled.includes(member)),
    ),
    { obstacles: field.exposures('subscription-read') },
  ]);
  // Subjects and home-made objects have an `unsubscribe` too.
  const holdsOtherThings =
    found.sites.length > 0 &&
    found.sites.every(
      (site) =>
        site.kind === 'kept' &&
        !site.entries.length &&
        !ts.isSpreadElement(site.obstacle?.node ?? site.node),
    );
  if (holdsOtherThings && !byDecorator) return undefined;
  // DestroyRef ends streams in the order in which they started.
  const reversed = ends.find(
    (statement) =>
      statement.getText().includes('.pop()') &&
      found.sites.some((site) => endingsOf(migration, site).length),
  );
  const obstacles = [
    ...found.obstacles,
    ...(reversed
      ? [{ reason: 'order-dependent' as const, node: reversed, scope: ownerOf(reversed) }]
      : []),
  ];
  const byHook = triggerBy(ends);
  const trigger: Resource['trigger'] = (instance) => {
    const own = byHook(instance);
    return own.kind === 'never' && byDecorator ? byDecorator(instance) : own;
  };
  return {
    name: field.name,
    root: field.root,
    ...found,
    obstacles,
    trigger,
    needsDecorator: !!byDecorator,
  };
}

function fromDeclaration(
  migration: Migration,
  { node, initializer, owner }: Member,
  isFilled: boolean,
): Partial<Found> {
  if (!ts.isPropertyDeclaration(node))
    return { obstacles: [{ reason: 'subscription-read', node, scope: owner }] };
  return isFilled && initializer
    ? { sites: sitesOfValue(migration, node, initializer, 'this') }
    : { parts: [node] };
}

function sitesOfValue(
  migration: Migration,
  node: Keeping['node'],
  value: ts.Expression,
  self: string,
): Found['sites'] {
  const inner = unwrap(value);
  if (isEmptyHolder(migration.graph, inner)) return [];
  return [
    keptSite(migration, {
      node,
      values: ts.isArrayLiteralExpression(inner) ? inner.elements : [value],
      self,
      takesFunctions: false,
    }),
  ];
}

/** Tells the assignments that may drop a live subscription, or that hang others on one that can end. */
function replacement(
  migration: Migration,
  setups: readonly ts.BinaryExpression[],
  filled: readonly Member[],
  additions: readonly Keeping[],
): (assignment: ts.BinaryExpression) => boolean {
  const { graph } = migration;
  const byClass = groupBy<ClassInfo, ts.Node>(
    [...setups, ...filled.map(({ node }) => node)],
    ownerOf,
  );
  return (assignment) => {
    const lineage = graph.lineageOf(ownerOf(assignment)).classes;
    const isEmpty = isEmptyHolder(graph, assignment.right);
    const rivals = lineage
      .flatMap((info) => byClass.get(info) ?? [])
      .filter(
        (other) =>
          other !== assignment &&
          !areExclusive(other, assignment) &&
          !(
            ts.isBinaryExpression(other) &&
            isEmptyHolder(graph, other.right) &&
            ts.isConstructorDeclaration(hostOf(other) ?? other)
          ),
      );
    const related = graph.relativesOf(ownerOf(assignment));
    const isList = isEmpty || ts.isArrayLiteralExpression(unwrap(assignment.right));
    const comesFirst = ({ node }: Keeping): boolean => {
      const host = hostOf(node);
      if (host === hostOf(assignment)) return node.pos > assignment.pos;
      return (
        !!host &&
        ts.isMethodDeclaration(host) &&
        (isEmpty || ts.isConstructorDeclaration(hostOf(assignment) ?? host))
      );
    };
    const shared = additions.filter(({ node }) => related.includes(ownerOf(node)));
    return (
      rivals.length > 0 ||
      !runsOnce(migration, assignment) ||
      !shared.every((addition) => isList && comesFirst(addition))
    );
  };
}

/** Whether two nodes are in the two branches of one `if`. */
function areExclusive(a: ts.Node, b: ts.Node): boolean {
  const fork = ts.findAncestor(a, (node) => contains(node, b));
  return (
    !!fork &&
    ts.isIfStatement(fork) &&
    !contains(fork.expression, a) &&
    !contains(fork.expression, b)
  );
}

/** `this.field.add(…)`, `this.field.push(…)` or `this.field.sink = …`. */
function additionAt(
  { graph }: Migration,
  field: FamilyMember,
  { node }: SelfUse,
): Keeping | undefined {
  const self = selfAt(node);
  const method = methodCallOn(node);
  const holdsSink = field.declarations.some(
    (member) =>
      /\bSubSink\b/.test(member.node.getText()) ||
      packageCall(graph, member.initializer, 'subsink', ['SubSink']),
  );
  // Whatever is added to the result of subscribe() also ends when that stream completes.
  const hangsOnStream = field.declarations.some(
    ({ initializer }) => initializer && subscribedStream(initializer),
  );
  if (method && ['add', 'push', 'unshift'].includes(method.name) && !hangsOnStream) {
    return {
      node: method.call,
      values: method.call.arguments,
      self,
      takesFunctions: method.name === 'add' && !holdsSink,
    };
  }
  const sink = asAccess(withWrappers(node).parent);
  const assignment = sink?.name === 'sink' ? assignmentTo(sink.node) : undefined;
  return (
    assignment && { node: assignment, values: [assignment.right], self, takesFunctions: false }
  );
}

/** The site of an addition or, in a helper such as `track(subscription)`, those of the helper's calls. */
function sitesOfAddition(migration: Migration, addition: Keeping): Found {
  const member = memberAround(addition.node);
  const helper =
    member && onlyPassesOn(member, addition) ? new FamilyMember(migration, member) : undefined;
  if (!member || helper?.nodes.length !== 1)
    return merged([{ sites: [keptSite(migration, addition)] }]);
  return merged([
    { parts: helper.nodes, obstacles: helper.exposures('subscription-read') },
    ...helper.uses.map(({ node: use, owner }): Partial<Found> => {
      const node = member.kind === 'accessor' ? assignmentTo(use) : callOf(use);
      if (!node)
        return { obstacles: [{ reason: 'subscription-read', node: use.parent, scope: owner }] };
      const values = ts.isCallExpression(node) ? node.arguments : [node.right];
      return { sites: [keptSite(migration, { ...addition, node, values, self: selfAt(use) })] };
    }),
  ]);
}

/** Whether a member does nothing but keep its one parameter, or each of its rest parameter. */
function onlyPassesOn(
  { code }: Member,
  { node, values: [value, ...moreValues] }: Keeping,
): boolean {
  const [parameter, ...moreParameters] = code?.parameters ?? [];
  if (!code || !parameter || !value || moreParameters.length || moreValues.length) return false;
  const name = parameter.name.getText();
  const [first, second, ...rest] = statementsOf(code.body);
  if (
    !first ||
    rest.length ||
    (second && ![name, 'this'].includes(expressionOf(second)?.getText() ?? ''))
  )
    return false;
  if (!parameter.dotDotDotToken) return expressionOf(first) === node && value.getText() === name;
  if (expressionOf(first) === node) return value.getText() === `...${name}`;

  const loop = asMethodCall(expressionOf(first) ?? first);
  const [callback] =
    loop?.name === 'forEach' && loop.receiver.getText() === name ? loop.call.arguments : [];
  const [item, body] =
    callback && ts.isArrowFunction(callback)
      ? [callback.parameters[0], callback.body]
      : ts.isForOfStatement(first) &&
          first.expression.getText() === name &&
          ts.isVariableDeclarationList(first.initializer)
        ? [first.initializer.declarations[0], first.statement]
        : [];
  return (
    !!body &&
    item?.name.getText() === value.getText() &&
    statementsOf(body).every((statement) => expressionOf(statement) === node)
  );
}
