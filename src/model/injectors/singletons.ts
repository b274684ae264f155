import { memberToken, parameterToken } from '../../classes/angular';
import type { ClassInfo } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { closure } from '../../workspace/collections';
import { injectorsCreating } from '../providers/provider-index';
import { instantiationsOf } from './manual-instantiation';

/**
 * The root services that an object injects, directly or through each other. They are all
 * constructed by the time it is.
 */
export const singletonsBehind = memoized(
  (codebase, instance: InheritanceChain): ReadonlySet<ClassInfo> => {
    const needed = closure([instance], (link) =>
      injectedBy(codebase, link).filter(({ info }) => isSingleton(codebase, info)),
    );
    return new Set([...needed].slice(1).map(({ info }) => info));
  },
);

const injectedBy = memoized(({ graph }, { classes }: InheritanceChain): InheritanceChain[] => {
  const own = classes.filter(({ isOwn }) => isOwn);
  const parameters = own.find((info) => info.constructorNode)?.constructorNode?.parameters ?? [];
  const fields = own.flatMap(({ members }) => [...members.values()]).filter((m) => m.initializer);
  return [
    ...parameters.map((parameter) => parameterToken(graph, parameter)),
    ...fields.map((member) => memberToken(graph, member)),
  ].flatMap((token) => (token && graph.classNamedBy(token)) ?? []);
});

/** Whether the root injector, and nothing else, creates it. */
function isSingleton(codebase: Codebase, info: ClassInfo): boolean {
  const [only, ...others] = injectorsCreating(codebase, info);
  return only?.kind === 'root' && !others.length && !instantiationsOf(codebase, info).length;
}
