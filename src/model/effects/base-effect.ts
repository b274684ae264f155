import ts from 'typescript';
import { decoratorCallee } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import { unknownDecorator, untilDestroyDecorator } from '../../classes/decorators';
import type { Inherited, InheritanceChain } from '../../classes/inheritance-chain';
import { isSelf } from '../../classes/self-uses';
import { ON_DESTROY } from '../../known/hooks';
import { ANGULAR_CORE } from '../../known/packages';
import {
  asMethodCall,
  decoratorsOf,
  expressionOf,
  isNullish,
  isSuper,
  statementsOf,
  unwrap,
} from '../../syntax/nodes';
import { closure } from '../../workspace/collections';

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
  let found = false;
  closure([base], (method) => {
    const forwards = found ? [] : forwardsOf(graph, instance, method);
    found ||= !forwards;
    return forwards ?? [];
  });
  return found;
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

  const [first] = statementsOf(member.code.body);
  // A stub that only throws stands for an abstract method.
  if (first && ts.isThrowStatement(first)) return [];

  const forwards: Inherited[] = [];
  for (const statement of statementsOf(member.code.body)) {
    if (ts.isEmptyStatement(statement)) continue;
    const expression = expressionOf(statement);
    const isIdle =
      !!expression && (ts.isIdentifier(expression) || expression.getText() === 'Promise.resolve()');
    const call = expression && !isIdle && asMethodCall(expression);
    if (call) {
      const targets = call.call.arguments.every(isPlainArgument)
        ? targetsOf(graph, instance, link, call.receiver, call.name)
        : undefined;
      if (!targets) return undefined;
      forwards.push(...targets);
    } else if (
      expression
        ? !isIdle && !isNullish(expression) && !ts.isLiteralExpression(expression)
        : !ts.isReturnStatement(statement)
    )
      return undefined;
    if (ts.isReturnStatement(statement)) break;
  }
  return forwards;
}

function targetsOf(
  graph: ClassGraph,
  instance: InheritanceChain,
  link: InheritanceChain,
  receiver: ts.Expression,
  name: string,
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

function isPlainArgument(argument: ts.Expression): boolean {
  return ts.isIdentifier(unwrap(ts.isSpreadElement(argument) ? argument.expression : argument));
}

function mayBeWrapped(
  graph: ClassGraph,
  instance: InheritanceChain,
  { member, link }: Inherited,
): boolean {
  const between = instance.links.slice(1, instance.links.indexOf(link));
  const isUntilDestroy = (info: ClassInfo): boolean => !!untilDestroyDecorator(graph, info);
  return (
    decoratorsOf(member.node).some(
      (node) => !graph.packageExport(decoratorCallee(node), ANGULAR_CORE, ['HostListener']),
    ) ||
    [link, ...between].some(
      ({ info }) =>
        !!unknownDecorator(graph, info) ||
        (member.name === ON_DESTROY && isUntilDestroy(info) && !isUntilDestroy(instance.info)),
    )
  );
}
