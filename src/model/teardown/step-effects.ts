import ts from 'typescript';
import { InheritanceChain } from '../../classes/inheritance-chain';
import { Codebase } from '../../classes/resolver';
import { asAccess, withWrappers, assignmentTo, callOf } from '../../syntax/nodes';
import { unique } from '../../workspace/collections';
import {
  Effects,
  NO_EFFECTS,
  mergedEffects,
  effectsOf,
  effectsOfTriggered,
} from '../effects/effects';
import { Value } from '../flow/frame';
import { elementsOf, valuesOf } from '../flow/values';
import { usesOfMember } from '../references/member-uses';
import { TriggeredCallbacks } from '../streams/triggered-callbacks';
import { containerIn, holdsNoSubscription } from './containers';
import { HookStep } from './hook-run';

/** The effects of some steps of an object's teardown. */
export function effectsOfSteps(
  codebase: Codebase,
  instance: InheritanceChain,
  steps: readonly HookStep[],
): Effects {
  const unread = steps.find(({ isOpaque }) => isOpaque);
  if (unread) return { ...NO_EFFECTS, unknown: unread.node };
  const actor = { ownClass: instance.info, self: instance, isDestroyed: true };
  const emptied = new TriggeredCallbacks(codebase);
  const code = steps.flatMap((step) => {
    const contents = contentsOfWrapper(codebase, instance, step);
    emptied.runs.push(...(contents ?? []));
    return contents ? [] : [step.node];
  });
  return mergedEffects([
    effectsOf(codebase, code, actor),
    effectsOfTriggered(codebase, emptied, actor),
  ]);
}

/**
 * What a step unsubscribes from, if it empties a wrapper container. The wrapper's code is shared by
 * all its users, so this reads only what is added through this one field.
 */
export function contentsOfWrapper(
  codebase: Codebase,
  instance: InheritanceChain,
  { node, releases = [] }: HookStep,
): Value[] | undefined {
  const { graph, resolver } = codebase;
  const [name, ...others] = unique(releases.map(({ field }) => field));
  const field = name && !others.length ? instance.find(name)?.member : undefined;
  if (!field || containerIn(graph, node, field.name)?.kind !== 'wrapper') return undefined;
  const { inCode, inBindings } = usesOfMember(codebase, field, instance);
  const handed = inCode.map((use): readonly ts.Expression[] | undefined => {
    const member = asAccess(withWrappers(use).parent)?.node;
    const assigned = assignmentTo(member ?? use)?.right;
    if (!member) return assigned && holdsNoSubscription(graph, assigned) ? [] : undefined;
    return assigned ? [assigned] : callOf(member)?.arguments;
  });
  if (inBindings.length || !handed.every((given) => given !== undefined)) return undefined;
  const frame = { self: instance };
  const isKey = (given: ts.Expression): boolean =>
    !resolver.isUntyped(given) &&
    resolver.shapeOf(given).every((shape) => shape.includes('charAt') || shape.includes('toFixed'));
  return handed.flat().flatMap((given) => {
    if (ts.isSpreadElement(given)) return elementsOf(codebase, given.expression, frame);
    return isKey(given) ? [] : valuesOf(codebase, given, frame);
  });
}
