/**
 * Can one branch of subclasses take a member group that others can? It compares the group with the
 * branch's own constructor arguments, fields and bindings. In doubt, the branch keeps the base.
 *
 *     class Page extends Base { override size = 20; }  // a service would not see this `size`
 */
import ts from 'typescript';
import { decoratorArgument, parameterToken } from '../../../classes/angular';
import { superCallOf } from '../../../classes/class-info';
import { untilDestroyDecorator } from '../../../classes/decorators';
import type { SelfUse } from '../../../classes/self-uses';
import { ANGULAR_CORE } from '../../../known/packages';
import { usesDuringConstruction } from '../../../model/calls/early-uses';
import {
  constructionHasEffect,
  hasEffect,
  parameterHasEffect,
} from '../../../model/injectors/construction-effects';
import {
  bindingsOf,
  bindingsOfClass,
  bindTheSame,
  needsDirective,
} from '../../../model/templates/host-bindings';
import { assignmentTo, contains } from '../../../syntax/nodes';
import { cached } from '../../../workspace/collections';
import { fileOf } from '../../../workspace/text-file';
import type { Obstacle } from '../../outcome';
import type { Anatomy } from '../plan/anatomy';
import type { Branch } from '../plan/branches';
import { bindingsOfPart, type MemberGroup } from '../plan/member-group';
import type { Part } from '../plan/parts';
import { listingOf, promisesOf } from '../plan/promises';
import { hasTextOverLines } from '../write/new-files';
import { borrowedBy, overriddenIn } from './group-obstacles';

/** Why one branch cannot take a member group that others may. */
export function obstacleInBranch(
  anatomy: Anatomy,
  group: MemberGroup,
  branch: Branch,
): Obstacle | undefined {
  return (
    overriddenIn(anatomy, group, branch) ??
    replacedIn(anatomy, group, branch) ??
    cannotInject(anatomy, group, branch) ??
    argumentObstacle(anatomy, group, branch) ??
    reliesOnFirstValue(anatomy, group, branch) ??
    usedBeforeItExists(anatomy, group, branch) ??
    losesAnInitialiser(anatomy, group, branch) ??
    (group.isClass
      ? needsOwnFields(anatomy, group, branch)
      : bindsDifferently(anatomy, group, branch))
  );
}

export function templateObstacle(
  anatomy: Anatomy,
  { parts }: MemberGroup,
  { classes }: Branch,
): Obstacle | undefined {
  return parts
    .flatMap((part) => anatomy.usesOf(part)?.obstacles ?? [])
    .find(({ node }) => classes.some((info) => info.file === fileOf(node)));
}

/** Calls of a method that has left the object would miss what `Object.assign(this, options)` puts there. */
function replacedIn(
  anatomy: Anatomy,
  { parts, target, isClass }: MemberGroup,
  { root }: Branch,
): Obstacle | undefined {
  const { graph, migration } = anatomy;
  const promises = (target === 'heirs' ? [] : graph.hierarchyOf(root)).flatMap((info) =>
    info.isOwn ? promisesOf(migration, info) : [],
  );
  return parts
    .filter((part) => part.member?.kind === 'method' && !part.isStatic && !part.isHook)
    .filter((part) => isClass || !anatomy.isWrittenOutside(part))
    .flatMap(({ name }) =>
      promises
        .filter((promise) => promise.replaces?.(name))
        .map(({ node }): Obstacle => ({
          reason: 'template-method',
          node,
          detail: `\`${name}\` may be replaced on an object of ${root.name}`,
        })),
    )[0];
}

function cannotInject(
  anatomy: Anatomy,
  { parts, target, isService, needs }: MemberGroup,
  branch: Branch,
): Obstacle | undefined {
  const looksUp = parts.some(({ lookups }) => lookups.length);
  if (
    branch.outsideAngular &&
    (looksUp ||
      target === 'directive' ||
      (isService &&
        (borrowedBy(anatomy, parts).length || [...needs].some(({ isClass }) => isClass))))
  )
    return branch.outsideAngular;
  // `inject()` asks the class's own injector, which may not be the one that it passed up.
  const other = [...branch.ownArguments].find(([parameter]) =>
    [parameterToken(anatomy.graph, parameter)].some(
      (token) => token && anatomy.graph.packageExport(token, ANGULAR_CORE, ['Injector']),
    ),
  );
  return looksUp && other ? { reason: 'constructor-argument', node: other[1] } : undefined;
}

function argumentObstacle(
  { graph, migration, base }: Anatomy,
  group: MemberGroup,
  branch: Branch,
): Obstacle | undefined {
  const { root } = branch;
  for (const parameter of group.parameters) {
    if (branch.injects(parameter)) {
      const parent = graph.chainOf(base).parent;
      const isOvertaken =
        !root.constructorNode &&
        parent &&
        parameterHasEffect(migration, parameter) &&
        constructionHasEffect(migration, parent);
      if (isOvertaken) return { reason: 'construction-order', node: parameter };
      continue;
    }
    const argument = branch.argumentFor(parameter);
    const isMovable = !argument || (!hasEffect(migration, argument) && !hasTextOverLines(argument));
    const call = superCallOf(root);
    if (
      !call ||
      call.arguments.some(ts.isSpreadElement) ||
      !isMovable ||
      group.target === 'directive'
    )
      return (
        branch.outsideAngular ?? {
          reason: 'constructor-argument',
          node: call ?? branch.ownArguments.get(parameter) ?? parameter,
        }
      );
  }
  return undefined;
}

/** A subclass that declares a field again with no value keeps the base's, unless its compiler erases it. */
export function reliesOnFirstValue(
  anatomy: Anatomy,
  { parts }: MemberGroup,
  { classes }: Branch,
): Obstacle | undefined {
  const bare = parts
    .filter(({ value, parameter }) => value ?? parameter)
    .flatMap((part) =>
      anatomy.redeclarationsOf(part).filter(({ owner }) => classes.includes(owner)),
    )
    .find(({ node, name, owner, initializer }) => {
      if (!ts.isPropertyDeclaration(node)) return false;
      const early = usesDuringConstruction(anatomy.migration, anatomy.graph.chainOf(owner), [
        owner,
      ]).filter((use) => use.name === name);
      const [firstUse] = early.filter((use) => use.host === owner.constructorNode);
      return initializer
        ? early.some((use) => contains(node, use.node))
        : !(firstUse && assignmentTo(firstUse.node));
    });
  return (
    bare && {
      reason: 'template-method',
      node: bare.node,
      detail: `${bare.owner.name} declares \`${bare.name}\` again, and relies on the base's value`,
    }
  );
}

/** A subclass that redeclares a field has no place for the base's initialiser, whose side effect would be lost. */
function losesAnInitialiser(
  anatomy: Anatomy,
  { parts, isClass }: MemberGroup,
  { root }: Branch,
): Obstacle | undefined {
  const last = anatomy.parts.findLast((part) => anatomy.acts(part));
  const again = parts.flatMap((part) => {
    const own =
      !isClass && part.value && anatomy.acts(part) ? root.members.get(part.name) : undefined;
    const isBuiltInTime =
      own &&
      !anatomy.overridesOf(part).includes(own) &&
      (part === last || ts.isParameter(own.node));
    return own && !isBuiltInTime ? [own] : [];
  })[0];
  return (
    again && {
      reason: 'construction-order',
      node: again.node,
      detail: `${root.name} declares \`${again.name}\` again, after the base's initialiser has run`,
    }
  );
}

const earlyUses = new WeakMap<Branch, SelfUse[]>();

/** A constructor above the subclass may call the subclass's code, before the subclass's own fields are there. */
function usedBeforeItExists(
  { graph, migration }: Anatomy,
  { parts }: MemberGroup,
  branch: Branch,
): Obstacle | undefined {
  const early = cached(earlyUses, branch, () =>
    branch.classes
      .flatMap((info) =>
        usesDuringConstruction(
          migration,
          graph.chainOf(info),
          graph.chainOf(branch.root).classes.slice(1),
        ),
      )
      .filter(({ owner }) => branch.classes.includes(owner)),
  );
  const use = early.find(({ name }) => parts.some((part) => part.name === name));
  return (
    use && {
      reason: 'construction-order',
      node: use.node,
      detail: `a base's constructor reaches \`${use.name}\``,
    }
  );
}

/** Why the root cannot declare the base's bindings beside its own. */
function bindsDifferently(
  { graph }: Anatomy,
  { parts }: MemberGroup,
  { root }: Branch,
): Obstacle | undefined {
  const conflicts = (part: Part): boolean => {
    const ours = bindingsOfPart(graph, part);
    if (!needsDirective(ours) && !ours.isQuery) return false;
    const again = root.members.get(part.name);
    if (again)
      return (
        JSON.stringify(bindingsOf(graph, again)) !== JSON.stringify(ours) ||
        !!ours.listens ||
        ours.isQuery
      );
    const theirs = bindingsOfClass(graph, root);
    return (
      (ours.listens && theirs.listens) ||
      theirs.properties.some((name) => ours.properties.some((own) => bindTheSame(name, own))) ||
      theirs.inputs.some((name) => ours.inputs.includes(name))
    );
  };
  const part = parts.find(conflicts);
  return (
    part && {
      reason: 'binding-conflict',
      node: root.nameNode,
      detail: `${root.name} binds what \`${part.name}\` does`,
    }
  );
}

/** Code that lists the fields of an object would miss those that leave, and find the one that holds their target. */
function needsOwnFields(
  { graph, migration }: Anatomy,
  { parts }: MemberGroup,
  { root }: Branch,
): Obstacle | undefined {
  const classes = graph.hierarchyOf(root).filter(({ isOwn }) => isOwn);
  // With options, this decorator looks through the fields for subscriptions.
  const sweeper = classes
    .flatMap((info) => untilDestroyDecorator(graph, info) ?? [])
    .find(decoratorArgument);
  const mayBeSwept = ({ member }: Part): boolean =>
    member?.kind === 'field' &&
    (migration.resolver.isUntyped(member.node.name) ||
      ['unsubscribe', 'length'].some((name) =>
        migration.resolver.hasMember(member.node.name, name),
      ));
  const node =
    classes.flatMap((info) => listingOf(migration, info) ?? [])[0] ??
    (sweeper && parts.some(mayBeSwept) ? sweeper : undefined);
  return (
    node && { reason: 'this-escapes', node, detail: `the fields of ${root.name} may be listed` }
  );
}
