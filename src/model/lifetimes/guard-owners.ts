import ts from 'typescript';
import { angularDecorator, isRootService, isService } from '../../classes/angular';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { throughConstants } from '../../classes/scope';
import { isSelf, selfMemberName } from '../../classes/self-uses';
import { asAccess, calleeName } from '../../classes/syntax';
import { DESTROY_OPERATORS } from '../../known/operators';
import { companionsOf } from './providers';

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
  const home = enclosingClass(guard);
  if (!home || goesByAnotherObject(guard)) return false;
  if (graph.lineageOf(owner).includes(home) || graph.lineageOf(home).includes(owner)) return true;
  const [own, other] = [owner, home].map((info) => angularDecorator(graph, info));
  if (isService(own)) return isRootService(own) || !isRootService(other);
  const isElementProvider = graph
    .lineagesWith(owner)
    .every((link) => companionsOf(codebase, link).some((each) => each.includes(home)));
  return isElementProvider || (role === 'caller' && !isService(other));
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
