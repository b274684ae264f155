import type ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo, Member } from '../../classes/class-info';
import { declarationsFrom } from '../../classes/contracts';
import { unknownDecorator, untilDestroyDecorator } from '../../classes/decorators';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { isTeardown, ON_DESTROY } from '../../known/hooks';
import { instancesOf } from '../../model/injectors/instances';
import { hookRun, type HookStep } from '../../model/teardown/hook-run';
import { holdsSubject, notifierUses } from '../../model/teardown/notifiers';
import type { Release } from '../../model/teardown/releases';
import { expressionOf, isAssignment } from '../../syntax/nodes';
import { unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { excerpt, plural } from '../../workspace/text';
import type { RuleContext } from '../rule';
import { listenerNeverRemoved } from '../rules/listener-never-removed';
import { resourceNeverReleased } from '../rules/resource-never-released';
import { subscriptionNeverEnds } from '../rules/subscription-never-ends';
import { timerNeverCleared } from '../rules/timer-never-cleared';
import { type Loss, Losses, type ReleaseOutcome } from './losses';
import type { Override } from './overrides';
import { isCopyOf, RepeatedSteps } from './repeated-steps';
import { isCondition, throughHelper } from './skipped-steps';
import { lossOfUntilDestroy } from './until-destroy';

/** What one class loses by skipping a base's method. */
export interface Harm {
  /** `shown`: the class uses what is skipped. `possible`: it has effects, and we cannot tell. */
  readonly level: 'shown' | 'possible' | 'none';
  /** The override does some of the base's work itself, so a call would do that twice. */
  readonly repeatsBase: boolean;
  readonly explanation: string;
  readonly losses: readonly Loss[];
  /** All that a call of the base would run. */
  readonly skipped: readonly HookStep[];
  /** The part of it whose absence may matter in ways that are not known. */
  readonly unexplained: readonly HookStep[];
}

export function assessHarm(codebase: RuleContext, override: Override): Harm {
  const { graph } = codebase;
  const { instance, link, member, base, isMarked } = override;
  const own = hookRun(graph, instance, { member, link });
  const run = hookRun(graph, instance, base);
  // An override that calls its base on some paths has those steps among its own.
  const ownSteps = own.steps.filter(
    ({ node }) =>
      override.verdict.kind === 'never' || !run.steps.some((step) => step.node === node),
  );
  const done = new RepeatedSteps(ownSteps);
  // A fix further up may bring the work of a more distant base within reach.
  const beyond = declarationsFrom(link.parent, member.name).find(
    (above) => above.member !== base.member && !run.methods.has(above.member),
  );
  const inherited = [...run.steps, ...hookRun(graph, instance, beyond).steps];
  const repeatsBase = inherited.some((step) => done.attempts(step));

  const judge = new Losses(codebase, instance);
  const outcomes = new Map<string, ReleaseOutcome>();
  const unexplained = new Set<HookStep>();
  const undone = (override.verdict.kind === 'never' && isCopyOf(own, run) ? [] : run.steps).filter(
    (step) =>
      (step.releases && isTeardown(member.name)) ||
      step.isConditional ||
      isCondition(step) ||
      !done.take(step),
  );
  for (const step of undone.flatMap((each) => throughHelper(graph, instance, each, run.methods))) {
    if (!step.releases || !isTeardown(member.name)) {
      const assignment = expressionOf(step.node);
      const loss =
        assignment &&
        isAssignment(assignment) &&
        !step.isConditional &&
        !isTeardown(member.name) &&
        judge.ofAssignment(assignment);
      if (loss) outcomes.set(loss.sentence, loss);
      else unexplained.add(step);
      continue;
    }
    for (const release of step.releases) {
      if (done.has(step, release, isPlainNotifier(graph, instance, release))) continue;
      const field = (release.field.startsWith('#') ? graph.chainOf(step.owner) : instance).find(
        release.field,
      )?.member;
      const outcome = field ? judge.ofRelease(field, release) : 'unknown';
      if (outcome === 'unknown') unexplained.add(step);
      else if (release.action !== 'complete' && release.action !== 'reset')
        outcomes.set(release.field, outcome);
    }
  }

  const losses = [...outcomes.values()].filter((outcome) => typeof outcome === 'object');
  const decorated = decoratedBase(graph, override);
  const sentences = [
    ...losses.map(({ sentence }) => sentence),
    ...describeSteps([...unexplained], losses.length > 0),
    ...(decorated || (!run.steps.length && !isMarked)
      ? [
          `What a decorator or a subclass adds to ${(decorated ?? base.link.info).name}.${member.name} does not run.`,
        ]
      : []),
  ];
  const leaks = !losses.length && unexplained.size ? leaksWithout(codebase, override) : [];
  losses.push(...leaks);
  sentences.push(...leaks.map(({ sentence }) => sentence));
  const hidden =
    decorated && member.name === ON_DESTROY ? lossOfUntilDestroy(codebase, instance) : undefined;
  if (typeof hidden === 'object') losses.push(hidden);
  return {
    level: losses.length ? 'shown' : sentences.length ? 'possible' : 'none',
    repeatsBase,
    explanation: sentences.join(' ') || whyHarmless(outcomes),
    losses,
    skipped: run.steps.flatMap((step) => throughHelper(graph, instance, step, run.methods)),
    unexplained: [...unexplained],
  };
}

/** The harm in the first subclass that is shown to suffer from an override which it inherits. */
export function harmInSubclass(codebase: RuleContext, override: Override): Harm | undefined {
  const { graph } = codebase;
  const { instance, member } = override;
  if (!graph.linksBelow(instance.info).length) return undefined;
  for (const subclass of instancesOf(graph, instance.info)) {
    const inherited = subclass.find(member.name);
    if (
      subclass.info === instance.info ||
      inherited?.member !== member ||
      isSpec(subclass.info.file.path)
    )
      continue;
    const harm = assessHarm(codebase, { ...override, instance: subclass });
    if (harm.level === 'shown')
      return { ...harm, explanation: `${subclass.info.name} inherits that. ${harm.explanation}` };
  }
  return undefined;
}

/** What the leak rules find only once they take it that the base's teardown does not run. */
function leaksWithout(context: RuleContext, { instance, link, member, verdict }: Override): Loss[] {
  if (verdict.kind !== 'never' || !isTeardown(member.name)) return [];
  const hooks = declarationsFrom(link.parent, member.name).map((above) => above.member);
  const files = unique(instance.classes.flatMap(({ isOwn, file }) => (isOwn ? file : [])));
  const leaksIf = (skipped: Member[]): ts.Node[] => {
    const assumed = { ...context, skipped: { instance, hooks: skipped } };
    return [subscriptionNeverEnds, timerNeverCleared, listenerNeverRemoved, resourceNeverReleased]
      .flatMap((rule) => files.flatMap((file) => rule.check(file, assumed)))
      .map(({ node }) => node);
  };
  const all = leaksIf(hooks);
  const anyway = all.length ? leaksIf([]) : [];
  const acquisitions = all.filter((node) => !anyway.includes(node));
  const related = acquisitions.map((node) => ({ node, message: 'This outlives the instance.' }));
  const sentence = `That leaves ${plural(acquisitions.length, 'leak')}.`;
  return acquisitions.length ? [{ sentence, related, acquisitions }] : [];
}

function decoratedBase(
  graph: ClassGraph,
  { instance, link, member }: Override,
): ClassInfo | undefined {
  const isDecoratedItself = !!untilDestroyDecorator(graph, instance.info);
  return declarationsFrom(link.parent, member.name)
    .map((inherited) => inherited.link.info)
    .find(
      (info) =>
        unknownDecorator(graph, info) ??
        (member.name === ON_DESTROY && !isDecoratedItself && untilDestroyDecorator(graph, info)),
    );
}

function whyHarmless(outcomes: ReadonlyMap<string, ReleaseOutcome>): string {
  const fields = (wanted: ReleaseOutcome): string =>
    [...outcomes]
      .flatMap(([name, outcome]) => (outcome === wanted ? `\`${name}\`` : []))
      .join(' and ');
  const [dormant, ending] = [fields('dormant'), fields('ends-anyway')];
  const reasons = [
    dormant &&
      `the base ${ending ? '' : 'only '}releases ${dormant}, which nothing sets up for this class`,
    ending && `every stream that ${ending} would end stops by itself, or with the instance`,
  ].filter(Boolean);
  return `Nothing is lost today: ${reasons.join(', and ') || 'the override repeats all that the base does'}.`;
}

/** Only `takeUntil` listens to it, so its value does not matter. */
function isPlainNotifier(
  graph: ClassGraph,
  instance: InheritanceChain,
  { field }: Release,
): boolean {
  const member = instance.find(field)?.member;
  return (
    !member ||
    (holdsSubject(graph, member) &&
      !notifierUses(graph, instance.classes, field).some(({ role }) => role.kind === 'other'))
  );
}

function describeSteps(steps: readonly HookStep[], followsLosses: boolean): string[] {
  const actions = steps.filter((step) => !isCondition(step));
  const [first, ...more] = actions.length || followsLosses ? actions : steps;
  if (!first) return [];
  if (first.isOpaque) return ['What the package does there is skipped.'];
  const rest = more.length ? ` and ${plural(more.length, 'more statement')}` : '';
  return [
    `It ${followsLosses ? 'also ' : ''}skips \`${excerpt(first.node.getText().replace(/;$/, ''))}\`${rest}.`,
  ];
}
