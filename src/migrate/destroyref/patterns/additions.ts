import ts from 'typescript';
import type { Member } from '../../../classes/class-info';
import { FamilyMember } from '../../../classes/family-member';
import { memberAround, type SelfUse } from '../../../classes/self-uses';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  callOf,
  expressionOf,
  methodCallOn,
  statementsOf,
  withWrappers,
} from '../../../classes/syntax';
import { packageCall, subscribedStream } from '../../../model/streams/stream';
import type { Migration } from '../../migration';
import { type Found, merged, selfAt } from '../operator-sites';
import { exposureObstacles } from '../resource';
import { type Keeping, keptSite } from './entries';

/** `this.field.add(…)`, `this.field.push(…)` or `this.field.sink = …`. */
export function additionAt(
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
export function sitesOfAddition(migration: Migration, addition: Keeping): Found {
  const member = memberAround(addition.node);
  const helper =
    member && onlyPassesOn(member, addition) ? new FamilyMember(migration, member) : undefined;
  if (!member || helper?.nodes.length !== 1)
    return merged([{ sites: [keptSite(migration, addition)] }]);
  return merged([
    { parts: helper.nodes, obstacles: exposureObstacles(helper, 'subscription-read') },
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
