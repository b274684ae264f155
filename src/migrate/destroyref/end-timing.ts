import ts from 'typescript';
import { angularDecorator, classListing, isOutput } from '../../classes/angular';
import type { Lineage } from '../../classes/lineage';
import { referencesToClass } from '../../classes/references';
import { contains } from '../../classes/syntax';
import { RXJS } from '../../known/packages';
import type { Step } from '../../model/lifetimes/hook-run';
import { packageCall } from '../../model/streams/stream';
import type { Obstacle } from '../outcome';
import { Loudness } from './can-emit';
import { type Ending, endingsOf } from './endings';
import { type Site, streamsOf, type Trigger } from './resource';
import type { Teardown } from './teardown';
import { teardownOf } from './triggers';
import { upstreamOf } from './upstream';

/** Operators for which it cannot be seen whether they get one more value. */
const SILENT_OPERATORS = [
  'map',
  'filter',
  'distinctUntilChanged',
  'distinctUntilKeyChanged',
  'startWith',
  'skip',
  'take',
  'pluck',
  'pairwise',
  'debounceTime',
  'throttleTime',
  'delay',
  'withLatestFrom',
];

interface Surroundings {
  /** Every site of the instance. */
  readonly all: readonly Site[];
  /** Those that may end at another moment than the one in question. */
  readonly neighbours: readonly Site[];
}

/** What would differ because DestroyRef ends a site's streams at another moment. */
export function endObstacles(
  teardown: Teardown,
  site: Site,
  instance: Lineage,
  trigger: Trigger,
  { all, neighbours }: Surroundings,
): (Obstacle | undefined)[] {
  return [
    changedEnding(teardown, site, trigger),
    contestedCompletion(teardown, site, all),
    ...(trigger.kind === 'always'
      ? changedOrder(teardown, site, instance, trigger.stepsAfter, neighbours)
      : []),
  ];
}

function changedEnding(teardown: Teardown, site: Site, trigger: Trigger): Obstacle | undefined {
  const { graph } = teardown.migration;
  const endings = endingsOf(teardown.migration, site);
  const operators = site.kind === 'operator' ? (site.stream?.operators ?? []) : [];
  const position = operators.indexOf(site.node as ts.Expression);
  // Each new subscription would complete at once, without end.
  const repeat = operators
    .slice(position)
    .find((operator) => packageCall(graph, operator, RXJS, ['repeat', 'repeatWhen']));
  if (repeat) return { reason: 'unsupported-form', node: repeat };
  const node =
    site.kind === 'operator' && site.waitsForValue
      ? (endings[0]?.code ??
        upstreamOf(teardown.migration, site)
          .flatMap((stream) => stream.operators)
          .filter((operator) => !operators.slice(position).includes(operator))
          .find((operator) => !packageCall(graph, operator, RXJS, SILENT_OPERATORS)))
      : endings.find(({ needsCompletion }) => needsCompletion && trigger.kind === 'never')?.code;
  return node && { reason: 'ending-would-run', node };
}

/** Where an operator ends a stream that is also kept, which of the two comes first decides whether it completes. */
function contestedCompletion(
  teardown: Teardown,
  site: Site,
  all: readonly Site[],
): Obstacle | undefined {
  const calls = streamsOf(site).flatMap(({ subscribe }) => subscribe ?? []);
  const rivals = all.filter(
    (other) =>
      other.kind !== site.kind &&
      streamsOf(other).some(({ subscribe }) => subscribe && calls.includes(subscribe)),
  );
  const ending = (rivals.length ? [site, ...rivals] : [])
    .flatMap((other) => endingsOf(teardown.migration, other))
    .find(({ needsCompletion }) => needsCompletion);
  return ending && { reason: 'ending-would-run', node: ending.code };
}

function changedOrder(
  teardown: Teardown,
  site: Site,
  instance: Lineage,
  ownSteps: readonly Step[],
  neighbours: readonly Site[],
): (Obstacle | undefined)[] {
  const { migration } = teardown;
  const { graph } = migration;
  const later = [
    { instance, steps: ownSteps },
    ...hostsOf(teardown, instance).map((host) => ({
      instance: host,
      steps: teardownOf(host).steps,
    })),
  ].flatMap(({ instance: object, steps }) =>
    teardown.otherSteps(steps, object).map((step) => ({ object, step })),
  );
  const waking = later.find(({ object, step }) => teardown.wakes(site, object, step));
  const isLoud = ({ code }: { code: ts.Node }): boolean =>
    new Loudness(migration, instance).ofFunction(code);
  const isOfTheInstance = ({ code }: Ending): boolean =>
    instance.classes.some(({ node }) => contains(node, code));
  const theirs = neighbours.flatMap((other) => endingsOf(migration, other));
  const endings = endingsOf(migration, site);
  const hasOutputs = (): boolean =>
    instance.classes.some(
      (info) =>
        [...info.members.values()].some((member) => isOutput(graph, member)) ||
        /\boutputs\s*:/.test(angularDecorator(graph, info)?.metadata?.getText() ?? ''),
    );
  const ordered =
    later.length || theirs.length
      ? endings[0]
      : endings.find((ending) => isOfTheInstance(ending) && hasOutputs() && isLoud(ending));
  const wakingEnding = theirs.filter(isOfTheInstance).find(isLoud);
  return [
    waking && { reason: 'code-after-notifier', node: waking.step.node },
    ordered && { reason: 'order-dependent', node: ordered.code },
    wakingEnding && { reason: 'order-dependent', node: wakingEnding.code },
  ];
}

/** The hosts of a provider or a host directive, and their other providers. Their hooks may follow its own. */
function hostsOf(teardown: Teardown, instance: Lineage): Lineage[] {
  const { graph } = teardown.migration;
  return referencesToClass(graph, instance.info).flatMap((reference) => {
    const host = classListing(reference, ['providers', 'viewProviders', 'hostDirectives']);
    if (!host || host === instance.info || angularDecorator(graph, host)?.kind === 'NgModule')
      return [];
    const others = ts.isArrayLiteralExpression(reference.parent)
      ? reference.parent.elements.filter((node) => node !== reference)
      : [];
    return [
      graph.lineageOf(host),
      ...others.flatMap((node) => graph.classNamedBy(node) ?? []).filter(({ info }) => info.isOwn),
    ];
  });
}
