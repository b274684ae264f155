import ts from 'typescript';
import { angularDecorator, isService } from '../../classes/angular';
import type { Lineage } from '../../classes/lineage';
import { contains } from '../../classes/syntax';
import { ON_DESTROY } from '../../known/hooks';
import { RXJS } from '../../known/packages';
import { timingOf } from '../../model/streams/callbacks';
import { downstreamOf } from '../../model/streams/downstream';
import {
  isUntilOperator,
  OUTLIVING_OPERATORS,
  packageCall,
  type Stream,
} from '../../model/streams/stream';
import { toleratesLateSubscription } from '../../workspace/angular-version';
import type { Obstacle } from '../outcome';
import { endingsOf } from './endings';
import { type Origin, originsOf } from './origins';
import { callsOnDestroy, type Site } from './resource';
import type { Teardown } from './teardown';
import { teardownOf } from './triggers';

const DELAYING_OPERATORS = [...OUTLIVING_OPERATORS, 'delay', 'delayWhen', 'auditTime', 'observeOn'];

/** Why DestroyRef would refuse to start a site's streams. `all` is every site of the instance. */
export function startObstacles(
  teardown: Teardown,
  site: Site,
  instance: Lineage,
  all: readonly Site[],
): (Obstacle | undefined)[] {
  const { graph, angular } = teardown.migration;
  const late = lateStart(teardown, site, instance);
  const ref = isService(angularDecorator(graph, instance.info)) ? 'environment' : 'view';
  const raises = callsOnDestroy(site) || !toleratesLateSubscription(angular, ref);
  return [
    startDuringTeardown(teardown, site, instance, all),
    late && raises ? { reason: 'may-start-after-destroy', node: late } : undefined,
  ];
}

/** A callback or an `await` that leads to the site, and that destruction does not stop. */
export function lateStart(teardown: Teardown, site: Site, instance: Lineage): ts.Node | undefined {
  const late = originsIn(teardown, site, instance).find(
    (origin) =>
      origin.kind === 'later' ||
      (origin.kind === 'stream' && !stopsOnDestroy(teardown, origin.stream, origin.node)),
  );
  return late?.kind === 'stream' ? late.stream.observable : late?.node;
}

function originsIn(teardown: Teardown, site: Site, instance: Lineage): Origin[] {
  const classes = new Set(instance.classes);
  return originsOf(teardown.migration, site).filter(({ owner }) => classes.has(owner));
}

function stopsOnDestroy(teardown: Teardown, stream: Stream, callback: ts.Node): boolean {
  const { graph } = teardown.migration;
  const isEnded = ({ operators, subscribe }: Stream): boolean => {
    const last = operators.findLastIndex(
      (operator) =>
        teardown.tied.has(operator) ||
        (isUntilOperator(graph, operator) && !packageCall(graph, operator, RXJS, ['takeUntil'])),
    );
    const between = operators.slice(last + 1).filter(({ end }) => end <= callback.pos);
    return (
      (!!subscribe && teardown.tied.has(subscribe)) ||
      (last >= 0 &&
        !between.some((operator) => packageCall(graph, operator, RXJS, DELAYING_OPERATORS)))
    );
  };
  const isImmediate = !!packageCall(graph, stream.source, RXJS, ['of']) && !stream.operators.length;
  // What no code of the class subscribes to is left to the template, which ends with the view.
  return (
    isImmediate ||
    isEnded(stream) ||
    (!stream.subscribe &&
      downstreamOf(graph, stream).every((later) => !later.subscribe || isEnded(later)))
  );
}

function startDuringTeardown(
  teardown: Teardown,
  site: Site,
  instance: Lineage,
  all: readonly Site[],
): Obstacle | undefined {
  const endings = all.flatMap((other) => endingsOf(teardown.migration, other));
  // Teardown that reaches other objects may make any stream emit, or run any stored callback.
  const isWoken = (): boolean =>
    teardown
      .otherSteps(teardownOf(instance).steps, instance)
      .some((step) => teardown.wakes(site, instance, step) && !step.isOpaque);
  const origin = originsIn(teardown, site, instance).find((candidate) => {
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
        isFinalizer(teardown, candidate.node) ||
        isWoken())
    );
  });
  if (origin) return { reason: 'starts-during-teardown', node: origin.node };

  // A base's constructor runs before the subclass has its DestroyRef.
  const early =
    callsOnDestroy(site) &&
    originsIn(teardown, site, instance).find(
      ({ kind, owner }) =>
        kind === 'construction' &&
        owner !== site.owner &&
        teardown.migration.graph.lineageOf(site.owner).classes.includes(owner),
    );
  return early ? { reason: 'unsupported-form', node: early.node } : undefined;
}

function isFinalizer(teardown: Teardown, { parent }: ts.Node): boolean {
  return (
    ts.isCallExpression(parent) &&
    !!packageCall(teardown.migration.graph, parent, RXJS, ['finalize'])
  );
}
