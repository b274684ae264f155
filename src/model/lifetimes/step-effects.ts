import ts from 'typescript';
import { Lineage } from '../../classes/lineage';
import { Codebase } from '../../classes/resolver';
import { asAccess, withWrappers, assignmentTo, callOf } from '../../classes/syntax';
import { unique } from '../../workspace/collections';
import { Effects, NO_EFFECTS, together, effectsOf, effectsOfReactions } from '../effects/effects';
import { Value } from '../flow/frame';
import { usesOfMember } from '../flow/member-uses';
import { elementsOf, valuesOf } from '../flow/values';
import { Reactions } from '../streams/reactions';
import { containerIn, isEmptyHolder } from './containers';
import { Step } from './hook-run';

/** The effects of some steps of an object's teardown. */
export function effectsOfSteps(
  codebase: Codebase,
  instance: Lineage,
  steps: readonly Step[],
): Effects {
  const unread = steps.find(({ isOpaque }) => isOpaque);
  if (unread) return { ...NO_EFFECTS, unknown: unread.node };
  const actor = { home: instance.info, self: instance, isDestroyed: true };
  const emptied = new Reactions(codebase);
  const code = steps.flatMap((step) => {
    const contents = contentsOfBag(codebase, instance, step);
    emptied.runs.push(...(contents ?? []));
    return contents ? [] : [step.node];
  });
  return together([effectsOf(codebase, code, actor), effectsOfReactions(codebase, emptied, actor)]);
}

/**
 * What a step unsubscribes from, if it empties a wrapper container. The wrapper's code is shared by
 * all its users, so this reads only what is added through this one field.
 */
export function contentsOfBag(
  codebase: Codebase,
  instance: Lineage,
  { node, releases = [] }: Step,
): Value[] | undefined {
  const { graph, resolver } = codebase;
  const [name, ...others] = unique(releases.map(({ field }) => field));
  const field = name && !others.length ? instance.find(name)?.member : undefined;
  if (!field || containerIn(graph, node, field.name)?.kind !== 'bag') return undefined;
  const { inCode, inBindings } = usesOfMember(codebase, field, instance);
  const handed = inCode.map((use): readonly ts.Expression[] | undefined => {
    const member = asAccess(withWrappers(use).parent)?.node;
    const assigned = assignmentTo(member ?? use)?.right;
    if (!member) return assigned && isEmptyHolder(graph, assigned) ? [] : undefined;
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
