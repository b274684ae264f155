/**
 * Can a class list the new service in its `providers` or `viewProviders`? It must be a component or
 * directive that only Angular's views create, and all that inject the service must be able to see
 * that list. In doubt, it cannot.
 *
 *     TestBed.configureTestingModule({ providers: [Page] })
 *     // the list of `Page` is not used here
 */
import ts from 'typescript';
import { angularDecorator, parameterToken } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo } from '../../../classes/class-info';
import { referencesToClass } from '../../../classes/references';
import { Codebase } from '../../../classes/resolver';
import { ANGULAR_CORE } from '../../../known/packages';
import { words } from '../../../known/rows';
import { tokenAskedFor, tokenNamedBy } from '../../../model/providers/entries';
import { entriesOf, type Injector } from '../../../model/providers/injectors';
import { injectorsListing } from '../../../model/providers/provider-index';
import { mayHaveKey, staticValuesOf, valuesUnder } from '../../../model/providers/static-values';
import {
  calleeName,
  findAll,
  nameText,
  propertyOf,
  propertyValue,
  textForMessage,
} from '../../../syntax/nodes';
import { closure } from '../../../workspace/collections';
import type { Obstacle } from '../../outcome';
import type { MemberGroup } from '../plan/member-group';
import type { Scope } from '../plan/planner';
import { computedMetadata } from '../write/metadata';

const OVERRIDES = words('overrideComponent overrideDirective');
/** With these, Spectator replaces the providers of the component that it is given. */
const SPECTATOR_LISTS = words(
  'componentProviders componentMocks componentViewProviders componentViewProvidersMocks',
);

/** Why a class with an Angular decorator cannot list the service. */
export function providerObstacle(
  codebase: Codebase,
  group: MemberGroup,
  scope: Scope,
  info: ClassInfo,
): Obstacle | undefined {
  const { graph } = codebase;
  const reason = 'scope-unavailable';
  const decorator = angularDecorator(graph, info);
  if (!decorator) return undefined;
  const { kind } = decorator;
  if (kind !== 'Component' && (kind !== 'Directive' || scope === 'viewProviders'))
    return { reason, node: info.nameNode, detail: `${info.name} has @${kind}` };
  const loss = referencesToClass(graph, info).find((node) => losesMetadata(codebase, node, scope));
  return (
    computedMetadata(decorator) ??
    (loss && { reason, node: loss.parent }) ??
    (injectorsListing(codebase, info).some((injector) => createsAsService(codebase, injector, info))
      ? { reason, node: info.nameNode, detail: `${info.name} is also provided as a service` }
      : undefined) ??
    (scope === 'providers' ? hiddenInViewProviders(codebase, group, info) : undefined)
  );
}

/** An element's injector also lists its host directives, whose `providers` Angular does apply. */
function createsAsService(codebase: Codebase, { kind, host }: Injector, info: ClassInfo): boolean {
  if (kind !== 'element' || !host) return true;
  return entriesOf(codebase, host, 'providers').some(({ classes }) => classes.includes(info));
}

/** Whether a test makes the class a provider itself, or replaces one of its lists. */
function losesMetadata(codebase: Codebase, { parent }: ts.Node, key: string): boolean {
  const entry = ts.isArrayLiteralExpression(parent) ? parent.parent : parent;
  if (ts.isPropertyAssignment(entry)) {
    const name = nameText(entry.name) ?? '';
    return (
      ['providers', 'viewProviders', 'useClass'].includes(name) ||
      (name === 'component' && SPECTATOR_LISTS.some((list) => propertyOf(entry.parent, list)))
    );
  }
  const isOverride = ts.isCallExpression(parent) && OVERRIDES.includes(calleeName(parent) ?? '');
  return (isOverride ? parent.arguments.slice(1) : [])
    .flatMap((node) => staticValuesOf(codebase, { node }))
    .flatMap((given) =>
      given.kind === 'known' ? (valuesUnder(codebase, given, 'set') ?? []) : given,
    )
    .some(({ node }) => mayHaveKey(codebase, node, key));
}

/** Whether a test gives the class at this reference providers of its own. */
export function overridesMetadata({ parent }: ts.Node): boolean {
  const options = ts.isCallExpression(parent)
    ? OVERRIDES.includes(calleeName(parent) ?? '') && parent
    : ts.isPropertyAssignment(parent) && nameText(parent.name) === 'component' && parent.parent;
  const lists = [...SPECTATOR_LISTS, ...(options === parent ? ['providers', 'viewProviders'] : [])];
  return (
    !!options &&
    findAll(options, ts.isObjectLiteralExpression).some((node) =>
      lists.some((list) => propertyOf(node, list)),
    )
  );
}

/** Only a component sees its own `viewProviders`: not a service in `providers`, nor a host directive. */
export function hiddenInViewProviders(
  codebase: Codebase,
  group: MemberGroup,
  info: ClassInfo,
): Obstacle | undefined {
  const { graph } = codebase;
  const hidden = entriesOf(codebase, info, 'viewProviders');
  if (!hidden.length) return undefined;
  const tokens = [
    ...[...closure(group.code, (code) => codeCalledBy(graph, code))]
      .flatMap((code) => findAll(code, ts.isCallExpression))
      .flatMap((call) => tokenAskedFor(graph, call) ?? []),
    ...group.parameters.map((parameter) => parameterToken(graph, parameter)),
  ];
  const needed = tokens.find((name) => {
    const token = name && tokenNamedBy(codebase, name);
    const mayBeAny = !token || token === `${ANGULAR_CORE}#Injector`;
    return mayBeAny || hidden.some((entry) => (entry.token ?? token) === token);
  });
  return (
    needed && {
      reason: 'scope-unavailable',
      node:
        propertyValue(angularDecorator(graph, info)?.metadata, 'viewProviders') ?? info.nameNode,
      detail: `the moved code could not see ${textForMessage(needed)}, if it is in viewProviders`,
    }
  );
}

/** The functions and classes of the workspace that may inject on behalf of some code. */
function codeCalledBy(graph: ClassGraph, code: ts.Node): ts.Node[] {
  return findAll(code, ts.isCallOrNewExpression).flatMap((call): ts.Node[] =>
    ts.isNewExpression(call)
      ? (graph.classNamedBy(call.expression)?.classes ?? []).flatMap(({ isOwn, node }) =>
          isOwn ? [node] : [],
        )
      : [graph.functionNamedBy(call.expression) ?? []].flat(),
  );
}
