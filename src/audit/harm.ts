import ts from 'typescript';
import type { ClassGraph } from '../classes/class-graph';
import type { Member } from '../classes/class-info';
import { declarationsFrom } from '../classes/contracts';
import { unknownDecorator, untilDestroyDecorator } from '../classes/decorators';
import type { Lineage } from '../classes/lineage';
import { type SelfUse, usesOf } from '../classes/self-uses';
import { assignmentTo, methodCallOn } from '../classes/syntax';
import { isTeardown } from '../known/hooks';
import { Reachability } from '../model/callers/reachability';
import { hookRun, type Step } from '../model/lifetimes/hook-run';
import { holdsSubject, notifierUses } from '../model/lifetimes/notifiers';
import { isEmptyHolder, type Release, releaseAround } from '../model/lifetimes/releases';
import { unique } from '../workspace/collections';
import { excerpt, plural } from '../workspace/text';
import type { Override } from './overrides';
import { isCopyOf, Repeats } from './repeats';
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
  const own = hookRun(instance, { member, link });
  const run = hookRun(instance, base);
  const skipped = run.steps;
  const done = new Repeats(own.steps);
  // A fix further up may bring the work of a more distant base within reach.
  const beyond = declarationsFrom(link.parent, member.name).find(
    (above) => above.member !== base.member && !run.methods.has(above.member),
  );
  const inherited = [...skipped, ...hookRun(instance, beyond).steps];
  const repeatsBase = inherited.some((step) => done.attempts(step));
  const isCopy = isCopyOf(own, run);

  const losses: Loss[] = [];
  const plain: Step[] = [];
  const dormant: string[] = [];
  let reach: Reachability | undefined;
  for (const step of isCopy ? [] : skipped) {
    if (!step.releases || !isTeardown(member.name)) {
      if (step.isConditional || isGuard(step) || !done.take(step)) plain.push(step);
      continue;
    }
    for (const release of step.releases.filter(
      (candidate) => !done.has(step, candidate, isPlainNotifier(graph, instance, candidate)),
    )) {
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

/** Only `takeUntil` listens to it, so its value does not matter. */
function isPlainNotifier(graph: ClassGraph, instance: Lineage, { field }: Release): boolean {
  const member = instance.find(field)?.member;
  return (
    !member ||
    (holdsSubject(graph, member) &&
      !notifierUses(graph, instance.classes, field).some(({ role }) => role.kind === 'other'))
  );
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
