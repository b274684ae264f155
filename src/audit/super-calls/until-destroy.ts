import { decoratorArgument } from '../../classes/angular';
import { classesIn } from '../../classes/class-info';
import { untilDestroyDecorator } from '../../classes/decorators';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { ON_DESTROY } from '../../known/hooks';
import { isLive } from '../../model/calls/reachability';
import { SuperCalls } from '../../model/calls/super-calls';
import { plural } from '../../workspace/text';
import type { TextFile } from '../../workspace/text-file';
import type { RuleContext, Violation } from '../rule';
import { dependantsOfDecorator, untilDestroyedGuards } from './dependants';
import { guardedPlace, OUTLIVES, type ReleaseOutcome } from './losses';
import { overridesIn } from './overrides';

// Does a subclass override the `ngOnDestroy` that `@UntilDestroy()` adds to its base at run time? No
// source declares that hook, so it is looked for by the decorator. It is an error only where a live
// `untilDestroyed(this)` depends on it.
//
//   @UntilDestroy() class Base { ngOnInit() { source$.pipe(untilDestroyed(this)).subscribe(); } }
//   class Page extends Base { ngOnDestroy() {} }    // the subscription never ends

/** Only where no base declares the hook itself, since `overridesIn` covers that. */
export function untilDestroyOverrides(file: TextFile, context: RuleContext): Violation[] {
  const { graph } = context;
  return classesIn(file).flatMap((owner): Violation | [] => {
    const hook = owner.members.get(ON_DESTROY);
    const instance = graph.chainOf(owner);
    if (hook?.kind !== 'method' || !hook.code || untilDestroyDecorator(graph, owner)) return [];
    const base = instance.classes
      .slice(1)
      .find((info) => info.members.has(ON_DESTROY) || untilDestroyDecorator(graph, info));
    if (!base || base.members.has(ON_DESTROY)) return [];
    const isReported = overridesIn(context, file).some(
      ({ member, verdict }) => member === hook && verdict.kind === 'never',
    );
    if (
      isReported ||
      new SuperCalls(context, instance, ON_DESTROY).verdictOf(hook.code).kind !== 'never'
    )
      return [];

    const loss = lossOfUntilDestroy(context, instance);
    const isShown = typeof loss === 'object';
    const sentences = [
      `${owner.name}.${ON_DESTROY}() hides the hook that @UntilDestroy() adds to ${base.name}.`,
      isShown && loss.sentence,
      loss === 'dormant' && 'Nothing is lost today, as no stream depends on it.',
    ];
    return {
      node: hook.node.name,
      owner,
      member: ON_DESTROY,
      message: sentences.filter(Boolean).join(' '),
      advice: `Put @UntilDestroy() on ${owner.name} as well.`,
      related: isShown ? loss.related : [],
      dependants: dependantsOfDecorator(context, graph.chainsWith(owner)),
      atMost: isShown ? undefined : loss === 'unknown' ? 'warning' : 'info',
    };
  });
}

export function lossOfUntilDestroy(codebase: Codebase, instance: InheritanceChain): ReleaseOutcome {
  const { graph } = codebase;
  const sites = untilDestroyedGuards(graph, instance.classes).filter((guard) =>
    isLive(codebase, instance, guard),
  );
  if (sites.length) {
    return {
      sentence: `untilDestroyed(this) never ends ${plural(sites.length, 'subscription')}.`,
      related: sites.map((guard) => guardedPlace(guard, OUTLIVES)),
      acquisitions: sites,
    };
  }
  const hasOptions = instance.classes.some((info) => {
    const decorator = untilDestroyDecorator(graph, info);
    return decorator && decoratorArgument(decorator);
  });
  return hasOptions || untilDestroyedGuards(graph, graph.hierarchyOf(instance.info)).length
    ? 'unknown'
    : 'dormant';
}
