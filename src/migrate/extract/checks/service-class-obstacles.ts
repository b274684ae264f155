/**
 * Can the base give up the chosen members, and can each class that needs them get the service? It
 * looks at the references to the base, and at the constructors, providers and templates of those
 * classes. In doubt, the move is refused.
 *
 *     constructor() { super('users'); }  // the service could not inject this argument
 */
import type ts from 'typescript';
import { angularDecorator, parameterToken, templateOf } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import { untilDestroyDecorator } from '../../../classes/decorators';
import { isPublicApi } from '../../../classes/public-api';
import { classExtending, referencesToClass } from '../../../classes/references';
import { isStaticUse, usesOfOwnClass } from '../../../classes/statics';
import { usesDuringConstruction } from '../../../model/calls/early-uses';
import { constructionCode } from '../../../model/effects/code-actions';
import {
  isTimeIndependent,
  effectBeforeSuper,
  hasEffect,
} from '../../../model/injectors/construction-effects';
import { reshapingDecorator } from '../../../model/injectors/manual-instantiation';
import { inheritedMetadata } from '../../../model/templates/host-bindings';
import { mayBeRendered } from '../../../model/templates/selectors';
import { contains, enclosingFunction, withWrappers } from '../../../syntax/nodes';
import { unique } from '../../../workspace/collections';
import { fileOf } from '../../../workspace/text-file';
import { constructionObstacle } from '../../construction';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import { isListing } from '../../remove-declaration';
import { enumerationOf, sharersOfTemplate } from '../hierarchy';
import { movedCode, type Selection } from '../plan/selection';
import type { ServicePlan } from '../plan/service-plan';
import { otherArguments } from '../write/constructor-arguments';
import { notAPlainClass } from '../write/merged-interface';
import { computedMetadata } from '../write/metadata';
import { providerObstacle } from './provider-scope';
import { sharedElements } from './shared-elements';

type Found = (Obstacle | false | undefined)[];

const present = (found: Found): Obstacle[] => found.filter((obstacle) => !!obstacle);

/** Why the base itself cannot give up a selection. */
export function obstaclesToService(migration: Migration, { base, isWhole }: Selection): Obstacle[] {
  const { graph } = migration;
  const decorator = reshapingDecorator(migration, base) ?? untilDestroyDecorator(graph, base);
  const open = [base, ...graph.descendantsOf(base)].find(
    (info) => isPublicApi(graph, info.node) && (info === base || info.isAbstract),
  );
  const always: Found = [
    open && { reason: 'public-api', node: open.nameNode },
    decorator && { reason: 'unknown-decorator', node: decorator },
    notAPlainClass(base),
    computedMetadata(angularDecorator(graph, base)),
  ];
  if (!isWhole) return present(always);

  const isExtendedBy = (node: ts.Node): boolean =>
    withWrappers(node).parent === classExtending(node)?.extendsClause;

  return present([
    ...always,
    base.extendsClause && { reason: 'inherited-member', node: base.extendsClause },
    ...usesOfOwnClass(graph, base).map((node): Obstacle => ({ reason: 'this-escapes', node })),
    ...inheritedMetadata(graph, base).map((node): Obstacle => ({
      reason: 'inherited-metadata',
      node,
    })),
    mayBeRendered(graph, base) && {
      reason: 'base-used-elsewhere',
      node: base.nameNode,
      detail: 'a template uses its selector',
    },
    ...referencesToClass(graph, base).map((node): Obstacle | false =>
      isListing(graph, node) || isExtendedBy(node) || isStaticUse(base, node)
        ? !migration.mayEdit(fileOf(node)) && migration.editObstacle(node)
        : { reason: 'base-used-elsewhere', node: node.parent },
    ),
  ]);
}

/** Why the classes that need the service cannot get it. */
export function hierarchyObstacles(migration: Migration, plan: ServicePlan): Obstacle[] {
  const { graph } = migration;
  const { selection, holders, providers, uses } = plan;
  const { base, parameters } = selection;
  const affected = new Set(holders.flatMap((info) => graph.hierarchyOf(info)));
  const hasFields = [...selection.moved].some(({ kind }) => kind === 'field');
  const edited = [base, ...uses.classes, ...holders, ...providers];
  return present([
    ...edited.map((info): Obstacle | false =>
      enclosingFunction(info.node) && !angularDecorator(graph, info)
        ? {
            reason: 'through-a-mixin',
            node: info.nameNode,
            detail: `the mixin ${info.name} uses the members`,
          }
        : !migration.mayEdit(info.file) && migration.editObstacle(info.nameNode),
    ),
    ...holders.map((info) => constructionObstacle(migration, info)),
    ...parameters.flatMap((parameter) => argumentObstacles(graph, parameter, affected)),
    ...providers.map((info) => providerObstacle(migration, selection, plan.scope, info)),
    [...sharedElements(migration, providers).values()][0],
    ...[...(hasFields ? affected : [])].map((info): Obstacle | undefined => {
      const node = info.isOwn ? enumerationOf(migration, info) : undefined;
      return node && { reason: 'this-escapes', node };
    }),
    ...providers.map((info) => usedTooEarly(migration, plan, info)),
    ...builtAtAnotherMoment(migration, plan),
    ...sharedTemplates(migration, plan),
  ]);
}

function argumentObstacles(
  graph: ClassGraph,
  parameter: ts.ParameterDeclaration,
  affected: ReadonlySet<ClassInfo>,
): Obstacle[] {
  const reason = 'constructor-argument';
  const others = otherArguments(graph, ownerOf(parameter), parameter).filter(({ caller }) =>
    affected.has(caller),
  );
  if (others.length || (parameterToken(graph, parameter) && !parameter.dotDotDotToken))
    return others.map(({ call }) => ({ reason, node: call }));
  return [{ reason, node: parameter }];
}

/** The service is built with the fields of the class that injects it, and no longer with the base's. */
function builtAtAnotherMoment(
  migration: Migration,
  { selection, holders, uses }: ServicePlan,
): Found {
  const { base, isWhole } = selection;
  const code = movedCode(selection);
  const readsState = [...selection.moved].some(
    ({ initializer }) => initializer && !isTimeIndependent(migration, initializer),
  );
  const passed = (holder: ClassInfo): readonly ClassInfo[] => {
    const { classes } = migration.graph.chainOf(holder);
    return readsState ? classes.slice(1, classes.indexOf(base) + 1) : [];
  };
  const overtaking = isWhole
    ? uses.subclasses.flatMap((info) => effectBeforeSuper(migration, info) ?? [])
    : unique(holders.flatMap(passed))
        .flatMap(constructionCode)
        .filter(
          (part) => !code.some((moved) => contains(moved, part)) && hasEffect(migration, part),
        );
  return overtaking.map((node) => ({ reason: 'construction-order', node }));
}

/** A base's constructor may call an override before the class that injects the service has done so. */
function usedTooEarly(
  migration: Migration,
  { selection, uses }: ServicePlan,
  info: ClassInfo,
): Obstacle | undefined {
  const instance = migration.graph.chainOf(info);
  const holder = selection.isWhole
    ? -1
    : instance.classes.findLastIndex((above) => uses.classes.has(above));
  const earlier = holder < 0 ? [] : instance.classes.slice(holder + 1);
  const use = usesDuringConstruction(migration, instance, earlier).find((early) =>
    uses.inCode.includes(early),
  );
  return (
    use && {
      reason: 'construction-order',
      node: use.node,
      detail: `a base's constructor reaches \`${use.name}\``,
    }
  );
}

/** A template file can be rewritten only if every component that has it reads the same from the service. */
function sharedTemplates(migration: Migration, { uses }: ServicePlan): Found {
  const { graph } = migration;
  const readsOf = (info: ClassInfo): string =>
    (uses.inBindings.get(info) ?? []).map(({ position }) => position).join();
  return [...uses.inBindings.keys()].flatMap((info): Found => {
    const template = templateOf(graph, info);
    if (template?.kind !== 'file') return [];
    if (!migration.mayEdit(template.file))
      return [{ reason: 'outside-scope', node: info.nameNode }];
    return sharersOfTemplate(graph, info)
      .filter((other) => readsOf(other) !== readsOf(info))
      .map((other) => ({
        reason: 'shared-template',
        node: other.nameNode,
        detail: `${other.name} shares the template of ${info.name}`,
      }));
  });
}
