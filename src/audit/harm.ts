import ts from 'typescript';
import type { ClassGraph } from '../classes/class-graph';
import type { Member } from '../classes/class-info';
import { declarationsFrom } from '../classes/contracts';
import { type SelfUse, usesOf } from '../classes/self-uses';
import { assignmentTo, methodCallOn, walk } from '../classes/syntax';
import { unknownDecorator, untilDestroyDecorator } from '../lifecycle/base-effect';
import { hookRun, type Step } from '../lifecycle/hook-run';
import { isTeardown } from '../lifecycle/hooks';
import { holdsSubject, notifierUses } from '../lifecycle/notifiers';
import { isEmptyHolder, type Release, releaseAround } from '../lifecycle/releases';

import { unique } from '../workspace/collections';
import { excerpt, plural } from '../workspace/text';
import type { Override } from './overrides';
import { Reachability } from './reachability';
import type { Related } from './rule';

/** What one class loses by skipping a base's method. */
export interface Harm {
  readonly isHarmless: boolean;
  /** The override does some of the base's work itself, so a call would do that twice. */
  readonly repeatsBase: boolean;
  readonly explanation: string;
  readonly related: readonly Related[];
}

interface Loss {
  readonly sentence: string;
  readonly related: readonly Related[];
}

export function assessHarm(
  graph: ClassGraph,
  { instance, link, member, base, isMarked }: Override,
): Harm {
  const own = hookRun(instance, { member, link }).steps;
  const skipped = hookRun(instance, base).steps;
  const done = new Set(own.filter((step) => !step.isConditional).flatMap(keysOf));
  const attempted = new Set(own.flatMap(keysOf));
  const repeatsBase = skipped.some((step) => keysOf(step).some((key) => attempted.has(key)));
  const isCopy =
    own.length === skipped.length && own.every((step, index) => sameStep(step, skipped[index]));

  const losses: Loss[] = [];
  const plain: Step[] = [];
  const dormant: string[] = [];
  let reach: Reachability | undefined;
  for (const step of isCopy ? [] : skipped) {
    const keys = keysOf(step);
    if (!step.releases || !isTeardown(member.name)) {
      if (step.isConditional || isGuard(step) || !keys.every((key) => done.has(key)))
        plain.push(step);
      continue;
    }
    for (const release of step.releases.filter((_, index) => !done.has(keys[index] ?? ''))) {
      const field = (release.field.startsWith('#') ? graph.lineageOf(step.owner) : instance).find(
        release.field,
      )?.member;
      const loss =
        field && lossOf(graph, (reach ??= new Reachability(graph, instance.info)), field, release);
      if (!field || loss === 'unknown') plain.push(step);
      else if (loss) losses.push(loss);
      else if (release.action !== 'complete' && release.action !== 'reset')
        dormant.push(field.name);
    }
  }

  const decorated = declarationsFrom(link.parent, member.name)
    .map((inherited) => inherited.link.info)
    .find(
      (info) =>
        unknownDecorator(graph, info) ??
        (untilDestroyDecorator(graph, instance.info)
          ? undefined
          : untilDestroyDecorator(graph, info)),
    );
  const sentences = [
    ...unique(losses.map(({ sentence }) => sentence)),
    ...describeSteps(unique(plain)),
    ...(decorated || (!skipped.length && !isMarked)
      ? [
          `What a decorator or a subclass adds to ${(decorated ?? base.link.info).name}.${member.name} does not run.`,
        ]
      : []),
  ];
  return {
    isHarmless: !sentences.length,
    repeatsBase,
    explanation: sentences.join(' ') || whyHarmless(unique(dormant)),
    related: losses.flatMap(({ related }) => related),
  };
}

function whyHarmless(dormant: readonly string[]): string {
  const fields = dormant.map((name) => `\`${name}\``).join(' and ');
  return fields
    ? `Nothing is lost today: the base only releases ${fields}, which nothing sets up for this class.`
    : 'Nothing is lost today: the override repeats all that the base does.';
}

function isGuard({ node }: Step): boolean {
  return ts.isIfStatement(node.parent) && node.parent.expression === node;
}

function sameStep(a: Step, b: Step | undefined): boolean {
  return a.isConditional === b?.isConditional && keysOf(a).join() === keysOf(b).join();
}

/** Equal for steps that do the same, whatever a notifier's payload or the code's layout. */
function keysOf({ node, owner, releases, isOpaque }: Step): string[] {
  const scope = (text: string): string =>
    text.includes('#') || isOpaque ? `${owner.file.path}:${owner.node.pos}` : '';
  if (releases)
    return releases.map(
      ({ field, action, element }) => `${scope(field)} ${field} ${action} ${element}`,
    );
  const tokens: string[] = [];
  walk(node, (part) => {
    const detail =
      ts.isMemberName(part) || ts.isLiteralExpression(part) || ts.isTemplateLiteralToken(part)
        ? part.text
        : '';
    tokens.push(`${part.kind}${'operator' in part ? String(part.operator) : ''}:${detail}`);
  });
  return [scope(node.getText()) + tokens.join(' ')];
}

function describeSteps(steps: readonly Step[]): string[] {
  const actions = steps.filter((step) => !isGuard(step));
  const [first, ...more] = actions.length ? actions : steps;
  if (!first) return [];
  if (first.isOpaque) return ['What the package does there is skipped.'];
  const rest = more.length ? ` and ${plural(more.length, 'more statement')}` : '';
  return [`It skips \`${excerpt(first.node.getText().replace(/;$/, ''))}\`${rest}.`];
}

function lossOf(
  graph: ClassGraph,
  reach: Reachability,
  field: Member,
  { action }: Release,
): Loss | 'unknown' | undefined {
  if (field.kind !== 'field' || !field.owner.isOwn) return 'unknown';
  const declarations = reach.classes.flatMap((info) => info.members.get(field.name) ?? []);
  const isUnseen = declarations.some(
    (member) => ts.isParameter(member.node) || reach.isUsedUnseen(member),
  );
  const name = `\`${field.name}\``;

  if (action === 'emit' || action === 'complete') {
    const live = notifierUses(graph, reach.classes, field.name).filter(({ use }) =>
      reach.canRun(use),
    );
    const sites = live.flatMap(({ role }) => (role.kind === 'take-until' ? [role.call] : []));
    if (action === 'emit' && sites.length) {
      const subject =
        sites.length === 1
          ? 'this subscription outlives'
          : `these ${sites.length} subscriptions outlive`;
      return {
        sentence: `${name} never emits, so ${subject} the instance.`,
        related: sites.map((node) => ({ node, message: `waits for ${name}` })),
      };
    }
    const isWatched = live.some(
      ({ role }) =>
        role.kind === 'other' || (role.kind === 'alias' && reach.isUsedUnseen(role.member)),
    );
    return isUnseen || isWatched || !declarations.some((member) => holdsSubject(graph, member))
      ? 'unknown'
      : undefined;
  }

  const uses = reach.classes
    .flatMap((info) => usesOf(info, field.name))
    .filter((use) => !releaseAround(use.node) && reach.canRun(use));
  if (action === 'lower') return uses.length || isUnseen ? 'unknown' : undefined;
  const setUps: ts.Node[] = [
    ...declarations.flatMap(({ initializer }) =>
      initializer && !isEmptyHolder(graph, initializer) ? [initializer] : [],
    ),
    ...uses.filter(isSetUp).map(({ node }) => node),
  ];
  if (action === 'reset' || !setUps.length)
    return isUnseen ||
      (action === 'reset' ? setUps.length && uses.some((use) => !isSetUp(use)) : uses.length)
      ? 'unknown'
      : undefined;
  const kept = action === 'unsubscribe' ? 'subscription' : 'resource';
  const subject = setUps.length === 1 ? `the ${kept} in it outlives` : `the ${kept}s in it outlive`;
  return {
    sentence: `${name} is never ${action === 'unsubscribe' ? 'unsubscribed' : 'released'}, so ${subject} the instance.`,
    related: setUps.map((node) => ({ node, message: `sets up ${name}` })),
  };
}

function isSetUp({ node }: SelfUse): boolean {
  return (
    !!assignmentTo(node) ||
    !!assignmentTo(node.parent) ||
    ['add', 'push'].includes(methodCallOn(node)?.name ?? '')
  );
}
