import ts from 'typescript';
import { angularDecorator, isService } from '../../classes/angular';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { isSelf, selfMemberName } from '../../classes/self-uses';
import { DESTROY_OPERATORS } from '../../known/operators';
import { asAccess, calleeName } from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { instancesOf } from '../injectors/instances';
import { outlives } from '../lifetimes/outlives';
import { isApplicationWide } from '../providers/provider-index';

/**
 * Whether a guard or a stored subscription ends no later than an instance of `owner` is destroyed.
 * Its class is either a `source` that the instance subscribes to, or a `caller` of the instance.
 */
export function endsInTime(
  codebase: Codebase,
  guard: ts.Node,
  owner: ClassInfo,
  role: 'source' | 'caller',
): boolean {
  const { graph } = codebase;
  const ownClass = enclosingClass(guard);
  if (!ownClass || goesByAnotherObject(guard)) return false;
  if (graph.chainOf(owner).includes(ownClass) || graph.chainOf(ownClass).includes(owner))
    return true;
  const isServiceClass = (info: ClassInfo): boolean => isService(angularDecorator(graph, info));
  const [owners, others] = [instancesOf(graph, owner), instancesOf(graph, ownClass)];
  // A view is called by what it shows, or by a parent that asks for it anew each time.
  if (role === 'caller' && ![...owners, ...others].some(({ info }) => isServiceClass(info)))
    return true;
  const link =
    role === 'caller' && owners.every(({ info }) => isServiceClass(info)) ? 'injects' : 'serves';
  return owners.every(
    ({ info }) =>
      isApplicationWide(codebase, info) ||
      others.every(
        (other) =>
          !isApplicationWide(codebase, other.info) &&
          outlives(codebase, other.info, info, link).is === 'no',
      ),
  );
}

/** Whether it ends with another object, as `takeUntilDestroyed(this.session.ref)` does. */
function goesByAnotherObject(guard: ts.Node): boolean {
  const name = ts.isCallExpression(guard) ? calleeName(guard) : undefined;
  const [given] = DESTROY_OPERATORS.includes(name ?? '')
    ? (guard as ts.CallExpression).arguments
    : [];
  const value = given && throughConstants(given);
  if (!value || isSelf(value) || selfMemberName(value)) return false;
  return name === 'untilDestroyed' || !!asAccess(value);
}
