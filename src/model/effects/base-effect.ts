import ts from 'typescript';
import { binderAt } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import { unknownDecorator, untilDestroyDecorator } from '../../classes/decorators';
import type { Inherited, InheritanceChain } from '../../classes/inheritance-chain';
import { isSelf } from '../../classes/self-uses';
import { ON_DESTROY } from '../../known/hooks';
import {
  asMethodCall,
  decoratorsOf,
  doesNothing,
  expressionOf,
  isSuper,
  type MethodCall,
  statementsOf,
} from '../../syntax/nodes';
import { globalMemberName } from '../../syntax/scope';
import { reaches } from '../../workspace/collections';

// Does a base's method do anything, so that skipping `super.method()` matters? It does not if it is
// abstract, empty, only throws, or only calls other such methods. Code that cannot be read, or that
// a decorator may wrap, is taken to do something.
//
//   ngOnInit() { this.setUp(); }
//   protected setUp() {}   // nothing, unless the instance's class overrides setUp

/** Whether calling `base` does anything on an object of the class `instance`. */
export function doesSomething(
  graph: ClassGraph,
  instance: InheritanceChain,
  base: Inherited,
): boolean {
  const forwards = (method: Inherited): Inherited[] | undefined =>
    forwardsOf(graph, instance, method);
  return reaches(
    [base],
    (method) => forwards(method) ?? [],
    (method) => !forwards(method),
  );
}

/** The methods that a method calls, if calling them is all that it does. */
function forwardsOf(
  graph: ClassGraph,
  instance: InheritanceChain,
  { member, link }: Inherited,
): Inherited[] | undefined {
  if (member.isAbstract) return [];
  if (link.info.isAmbient) {
    const shipped = link.shipped?.()?.find(member.name);
    return shipped && !shipped.link.info.isAmbient ? [shipped] : undefined;
  }
  if (!member.code) return member.kind === 'method' ? [] : undefined;
  if (mayBeWrapped(graph, instance, { member, link })) return undefined;

  const statements = statementsOf(member.code.body);
  // A stub that only throws stands for an abstract method.
  if (statements[0] && ts.isThrowStatement(statements[0])) return [];
  const end = statements.findIndex(ts.isReturnStatement);
  const targets = statements.slice(0, end + 1 || undefined).map((statement) => {
    const expression = expressionOf(statement);
    const call = expression && asMethodCall(expression);
    if (!call)
      return (expression ? ts.isToken(expression) : doesNothing(statement)) ? [] : undefined;
    if (
      call.call.arguments.some(
        (given) => !ts.isToken(ts.isSpreadElement(given) ? given.expression : given),
      )
    )
      return undefined;
    return globalMemberName(call.node) === 'Promise.resolve'
      ? []
      : targetsOf(graph, instance, link, call);
  });
  return targets.every((each) => each !== undefined) ? targets.flat() : undefined;
}

function targetsOf(
  graph: ClassGraph,
  instance: InheritanceChain,
  link: InheritanceChain,
  { receiver, name }: MethodCall,
): Inherited[] | undefined {
  if (isSuper(receiver)) {
    const inherited = link.parent?.find(name);
    return inherited ? [inherited] : link.top.gap?.kind === 'unresolved' ? undefined : [];
  }
  if (!isSelf(receiver)) return undefined;
  const targets = graph
    .chainsWith(instance.info)
    .map((chain) => chain.find(name) ?? link.find(name));
  return targets.every((target) => target !== undefined) ? targets : undefined;
}

function mayBeWrapped(
  graph: ClassGraph,
  instance: InheritanceChain,
  { member, link }: Inherited,
): boolean {
  const between = instance.links.slice(1, instance.links.indexOf(link));
  const isUntilDestroy = (info: ClassInfo): boolean => !!untilDestroyDecorator(graph, info);
  return (
    decoratorsOf(member.node).some(({ expression }) => !binderAt(graph, expression)) ||
    [link, ...between].some(
      ({ info }) =>
        !!unknownDecorator(graph, info) ||
        (member.name === ON_DESTROY && isUntilDestroy(info) && !isUntilDestroy(instance.info)),
    )
  );
}
