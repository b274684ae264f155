import ts from 'typescript';
import { angularDecorator, classListing, isOutput, isService } from '../../classes/angular';
import type { Lineage } from '../../classes/lineage';
import { selfMemberName } from '../../classes/self-uses';
import { asMethodCall, contains } from '../../classes/syntax';
import type { Step } from '../../lifecycle/hook-run';
import { ON_DESTROY } from '../../lifecycle/hooks';
import {
  isUntilOperator,
  OUTLIVING_OPERATORS,
  packageCall,
  RXJS,
  type Stream,
} from '../../lifecycle/rxjs';
import { toleratesLateSubscription } from '../angular-version';
import { referencesToClass } from '../construction';
import type { Migration } from '../migration';
import type { Obstacle } from '../outcome';
import { Loudness } from './can-emit';
import { downstreamOf } from '../../lifecycle/downstream';
import { type Ending, endingsOf, FLUSHING_OPERATORS } from './endings';
import { type Origin, originsOf } from './origins';
import { callsOnDestroy, type Resource, type Site, streamsOf, type Trigger } from './resource';
import { teardownOf } from './triggers';
import { timingOf } from '../../lifecycle/callbacks';
import { upstreamOf } from './upstream';

const DELAYING_OPERATORS = [...OUTLIVING_OPERATORS, 'delay', 'delayWhen', 'auditTime', 'observeOn'];

interface Surroundings {
  /** Every site of the instance. */
  readonly all: readonly Site[];
  /** Those that may end at another moment than the one in question. */
  readonly neighbours: readonly Site[];
}

/** What would differ because DestroyRef ends a stream later, or refuses to start one. */
export class Timing {
  /** The operators and the `subscribe` calls that some resource ends. */
  private readonly tied = new Set<ts.Node>();
  private readonly resourceOfPart: ReadonlyMap<ts.Node, Resource>;

  constructor(
    private readonly migration: Migration,
    resources: readonly Resource[],
    private readonly isKept: (resource: Resource, instance: Lineage) => boolean,
  ) {
    for (const site of resources.flatMap(({ sites }) => sites)) {
      if (site.kind === 'operator') this.tied.add(site.node);
      else streamsOf(site).forEach(({ subscribe }) => subscribe && this.tied.add(subscribe));
    }

    this.resourceOfPart = new Map(
      resources.flatMap((resource) => resource.parts.map((part) => [part, resource])),
    );
  }

  obstaclesOf(
    site: Site,
    instance: Lineage,
    trigger: Trigger,
    { all, neighbours }: Surroundings,
  ): Obstacle[] {
    const late = this.lateStart(site, instance);
    const ref = isService(angularDecorator(this.migration.graph, instance.info))
      ? 'environment'
      : 'view';
    const raises = callsOnDestroy(site) || !toleratesLateSubscription(this.migration.angular, ref);
    return [
      this.startDuringTeardown(site, instance, all),
      this.changedEnding(site, trigger),
      this.contestedCompletion(site, all),
      late && raises ? { reason: 'may-start-after-destroy' as const, node: late } : undefined,
      ...(trigger.kind === 'always'
        ? this.changedOrder(site, instance, trigger.stepsAfter, neighbours)
        : []),
    ].filter((obstacle) => obstacle !== undefined);
  }

  /** A callback or an `await` that leads to the site, and that destruction does not stop. */
  lateStart(site: Site, instance: Lineage): ts.Node | undefined {
    const late = this.originsIn(site, instance).find(
      (origin) =>
        origin.kind === 'later' ||
        (origin.kind === 'stream' && !this.stopsOnDestroy(origin.stream, origin.node)),
    );
    return late?.kind === 'stream' ? late.stream.observable : late?.node;
  }

  /** The steps that do more than end a resource. A subject with other listeners wakes them. */
  private otherSteps(steps: readonly Step[], instance: Lineage): Step[] {
    return steps.filter(({ node }) => {
      const resource = this.resourceOfPart.get(node);
      return !resource || this.isKept(resource, instance);
    });
  }

  private originsIn(site: Site, instance: Lineage): Origin[] {
    const classes = new Set(instance.classes);
    return originsOf(this.migration, site).filter(({ owner }) => classes.has(owner));
  }

  private stopsOnDestroy(stream: Stream, callback: ts.Node): boolean {
    const { graph } = this.migration;
    const isEnded = ({ operators, subscribe }: Stream): boolean => {
      const last = operators.findLastIndex(
        (operator) =>
          this.tied.has(operator) ||
          (isUntilOperator(graph, operator) && !packageCall(graph, operator, RXJS, ['takeUntil'])),
      );
      const between = operators.slice(last + 1).filter(({ end }) => end <= callback.pos);
      return (
        (!!subscribe && this.tied.has(subscribe)) ||
        (last >= 0 &&
          !between.some((operator) => packageCall(graph, operator, RXJS, DELAYING_OPERATORS)))
      );
    };
    const isImmediate =
      !!packageCall(graph, stream.source, RXJS, ['of']) && !stream.operators.length;
    // What no code of the class subscribes to is left to the template, which ends with the view.
    return (
      isImmediate ||
      isEnded(stream) ||
      (!stream.subscribe &&
        downstreamOf(graph, stream).every((later) => !later.subscribe || isEnded(later)))
    );
  }

  private startDuringTeardown(
    site: Site,
    instance: Lineage,
    all: readonly Site[],
  ): Obstacle | undefined {
    const endings = all.flatMap((other) => endingsOf(this.migration, other));
    // Teardown that reaches other objects may make any stream emit, or run any stored callback.
    const isWoken = (): boolean =>
      this.otherSteps(teardownOf(instance).steps, instance).some(
        (step) => this.wakes(site, instance, step) && !step.isOpaque,
      );
    const origin = this.originsIn(site, instance).find((candidate) => {
      if (candidate.kind === 'member') return candidate.member.name === ON_DESTROY;
      if (candidate.kind === 'later')
        return (
          !ts.isAwaitExpression(candidate.node) &&
          timingOf(candidate.node).kind === 'unknown' &&
          isWoken()
        );
      return (
        candidate.kind === 'stream' &&
        (endings.some(({ code }) => contains(code, candidate.node)) ||
          this.isFinalizer(candidate.node) ||
          isWoken())
      );
    });
    if (origin) return { reason: 'starts-during-teardown', node: origin.node };

    // A base's constructor runs before the subclass has its DestroyRef.
    const early =
      callsOnDestroy(site) &&
      this.originsIn(site, instance).find(
        ({ kind, owner }) =>
          kind === 'construction' &&
          owner !== site.owner &&
          this.migration.graph.lineageOf(site.owner).classes.includes(owner),
      );
    return early ? { reason: 'unsupported-form', node: early.node } : undefined;
  }

  private upstreamOperators(site: Site): ts.Expression[] {
    return streamsOf(site)
      .flatMap((stream) => upstreamOf(this.migration, stream))
      .flatMap(({ operators }) => operators);
  }

  private isFinalizer({ parent }: ts.Node): boolean {
    return (
      ts.isCallExpression(parent) && !!packageCall(this.migration.graph, parent, RXJS, ['finalize'])
    );
  }

  private changedEnding(site: Site, trigger: Trigger): Obstacle | undefined {
    const { graph } = this.migration;
    const endings = endingsOf(this.migration, site);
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
          this.upstreamOperators(site)
            .filter((operator) => !operators.slice(position).includes(operator))
            .find((operator) => !packageCall(graph, operator, RXJS, SILENT_OPERATORS)))
        : endings.find(({ needsCompletion }) => needsCompletion && trigger.kind === 'never')?.code;
    return node && { reason: 'ending-would-run', node };
  }

  /** Where an operator ends a stream that is also kept, which of the two comes first decides whether it completes. */
  private contestedCompletion(site: Site, all: readonly Site[]): Obstacle | undefined {
    const calls = streamsOf(site).flatMap(({ subscribe }) => subscribe ?? []);
    const rivals = all.filter(
      (other) =>
        other.kind !== site.kind &&
        streamsOf(other).some(({ subscribe }) => subscribe && calls.includes(subscribe)),
    );
    const ending = (rivals.length ? [site, ...rivals] : [])
      .flatMap((other) => endingsOf(this.migration, other))
      .find(({ needsCompletion }) => needsCompletion);
    return ending && { reason: 'ending-would-run', node: ending.code };
  }

  private changedOrder(
    site: Site,
    instance: Lineage,
    ownSteps: readonly Step[],
    neighbours: readonly Site[],
  ): (Obstacle | undefined)[] {
    const { migration } = this;
    const { graph } = migration;
    const later = [
      { instance, steps: ownSteps },
      ...this.hostsOf(instance).map((host) => ({ instance: host, steps: teardownOf(host).steps })),
    ].flatMap(({ instance: object, steps }) =>
      this.otherSteps(steps, object).map((step) => ({ object, step })),
    );
    const waking = later.find(({ object, step }) => this.wakes(site, object, step));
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
  private hostsOf(instance: Lineage): Lineage[] {
    const { graph } = this.migration;
    return referencesToClass(graph, instance.info).flatMap((reference) => {
      const host = classListing(reference, ['providers', 'viewProviders', 'hostDirectives']);
      if (!host || host === instance.info || angularDecorator(graph, host)?.kind === 'NgModule')
        return [];
      const others = ts.isArrayLiteralExpression(reference.parent)
        ? reference.parent.elements.filter((node) => node !== reference)
        : [];
      return [
        graph.lineageOf(host),
        ...others
          .flatMap((node) => graph.classNamedBy(node) ?? [])
          .filter(({ info }) => info.isOwn),
      ];
    });
  }

  private wakes(site: Site, instance: Lineage, { node, releases, isOpaque }: Step): boolean {
    if (isOpaque) return true;
    if (!releases || releases.some(({ action }) => action === 'emit' || action === 'dispose'))
      return new Loudness(this.migration, instance).ofStatement(node);
    const completed = releases.find(({ action }) => action === 'complete');
    if (!completed) return false;
    // A completed source flushes operators such as debounceTime, and lets concat go on.
    const parts = streamsOf(site)
      .flatMap((stream) => upstreamOf(this.migration, stream))
      .flatMap(({ source, operators }) => [source, ...operators]);
    return (
      parts.some(
        (part) => selfMemberName(asMethodCall(part)?.receiver ?? part) === completed.field,
      ) &&
      parts.some((part) =>
        packageCall(this.migration.graph, part, RXJS, [
          ...FLUSHING_OPERATORS,
          'concat',
          'forkJoin',
          'repeat',
        ]),
      )
    );
  }
}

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
