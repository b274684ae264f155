/**
 * Has an earlier run made a service or a host directive of some members already? No mark is needed,
 * and none is trusted: the class must have the very code that the base has. One that was edited
 * since is another class, and is not used.
 *
 *     class Base { level = signal(0); ngOnInit() { this.level.set(5); } }
 *     class GaugeService { level = signal(0); init() { this.level.set(5); } }
 */
import ts from 'typescript';
import { angularDecorator, isRootService, memberToken } from '../../../classes/angular';
import { classesIn, type ClassInfo } from '../../../classes/class-info';
import { referencesToClass } from '../../../classes/references';
import { selfMemberName } from '../../../classes/self-uses';
import { sourcesWithWord } from '../../../classes/word-index';
import { injectorsListing } from '../../../model/providers/provider-index';
import { hasModifier, propertyOf } from '../../../syntax/nodes';
import { unique } from '../../../workspace/collections';
import { isSpec, isWithin } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import { borrowedBy } from '../checks/group-obstacles';
import { flagsAskedFor } from '../checks/replacements';
import { concreteClasses } from '../hierarchy';
import { isSameToken } from '../write/constructor-arguments';
import type { Anatomy } from './anatomy';
import type { Choice } from './choices';
import { forwardingOf } from './forwarders';
import { plainHookName } from './hooks';
import { ownStatementsOf, type Part, partsOf, tokenOf } from './parts';
import { isSameCode } from './same-code';

/** In the base's own project, or in a file that the plan names. */
export function earlierTargetsOf(anatomy: Anatomy, planned: readonly Choice[]): Choice[] {
  const { graph, base, parts } = anatomy;
  const names = parts.flatMap((part) =>
    part.member && !isGiven(anatomy, part) ? [part.name] : [],
  );
  const isNear = (path: string): boolean =>
    planned.some((choice) => choice.path === path) ||
    graph.workspace.projects.every(
      ({ root }) => isWithin(root, path) === isWithin(root, base.file.path),
    );
  return unique(names.flatMap((name) => sourcesWithWord(graph, name)))
    .filter(({ path }) => !isSpec(path) && isNear(path))
    .flatMap(classesIn)
    .filter((info) => info !== base && names.some((name) => info.members.has(name)))
    .flatMap((info): Choice[] => {
      const home = homeOf(anatomy, info);
      const matched = home && partsMatching(anatomy, info);
      if (
        !home ||
        !matched?.length ||
        !(home === 'root-service' || isListedByItsUsers(anatomy, info))
      )
        return [];
      const members = matched.flatMap(({ member }) => member?.name ?? []);
      return [{ members, home, earlier: { info, parts: matched } }];
    });
}

function isGiven(anatomy: Anatomy, part: Part): boolean {
  return !!tokenOf(anatomy.graph, part) || anatomy.isSetting(part);
}

function homeOf({ graph }: Anatomy, info: ClassInfo): Choice['home'] | undefined {
  const decorator = angularDecorator(graph, info);
  const isPlain =
    !info.extendsClause &&
    !info.isAbstract &&
    hasModifier(info.node, ts.SyntaxKind.ExportKeyword) &&
    !graph.descendantsOf(info).length;
  if (!isPlain || !decorator) return isPlain ? 'service' : undefined;
  if (decorator.kind === 'Directive')
    return ['selector', 'providers', 'hostDirectives'].some((key) =>
      propertyOf(decorator.metadata, key),
    )
      ? undefined
      : 'directive';
  if (decorator.kind !== 'Injectable') return undefined;
  return isRootService(decorator) ? 'root-service' : decorator.metadata ? undefined : 'service';
}

/** A class that gets it from a parent would get another one, once a subclass in between provides it. */
function isListedByItsUsers({ graph, migration }: Anatomy, info: ClassInfo): boolean {
  const hosts = injectorsListing(migration, info).map(({ host }) => host);
  return unique(referencesToClass(graph, info).map(fileOf))
    .filter(({ path }) => !isSpec(path))
    .flatMap(classesIn)
    .filter(({ members }) =>
      [...members.values()].some((member) => {
        const token = memberToken(graph, member);
        return token && graph.classNamedBy(token)?.info === info;
      }),
    )
    .every((user) => concreteClasses(graph, [user]).every((each) => hosts.includes(each)));
}

/** The parts of the base that the class has, other than dependencies, if it has nothing else. */
function partsMatching(anatomy: Anatomy, info: ClassInfo): Part[] | undefined {
  const { graph, migration, base, parts, planner } = anatomy;
  const dependencies = new Set(parts.filter((part) => isGiven(anatomy, part)));
  const standIn = (node: ts.Node): ts.Node => {
    const used = anatomy.named(selfMemberName(node) ?? '');
    return (
      (used && !info.members.has(used.name) && forwardingOf(anatomy, used, dependencies)?.callee) ||
      node
    );
  };
  const areSame = (ours: readonly ts.Node[], theirs: readonly ts.Node[]): boolean =>
    ours.length === theirs.length &&
    ours.every((node, index) => isSameCode(migration, node, theirs[index], standIn));
  const codeOfHook = (part: Part): ts.Node[] => [
    ...(part.member?.code?.parameters ?? []),
    ...ownStatementsOf(part),
  ];
  const isAlike = (ours: Part, theirs: Part): boolean => {
    if (ours.isHook && [ours.name, plainHookName(base, ours.name)].includes(theirs.name))
      return areSame(codeOfHook(ours), codeOfHook(theirs));
    if (ours.name !== theirs.name) return false;
    if (!dependencies.has(ours)) return areSame(ours.code, theirs.code);
    return anatomy.isSetting(ours)
      ? isSameCode(migration, ours.value, theirs.value)
      : isSameToken(graph, tokenOf(graph, ours), tokenOf(graph, theirs)) &&
          flagsAskedFor(ours.node) === flagsAskedFor(theirs.node);
  };
  // The class injects by itself what the base inherits.
  const isBorrowed = (theirs: Part): boolean =>
    borrowedBy(anatomy, parts).some(
      (ours) =>
        ours.name === theirs.name &&
        isSameToken(graph, memberToken(graph, ours), tokenOf(graph, theirs)) &&
        flagsAskedFor(ours.node) === flagsAskedFor(theirs.node),
    );

  const matched: Part[] = [];
  for (const theirs of partsOf(planner, info)) {
    const ours = parts.find((part) => !matched.includes(part) && isAlike(part, theirs));
    if (ours) matched.push(ours);
    else if (!isBorrowed(theirs)) return undefined;
  }
  const own = matched.filter((part) => !dependencies.has(part));
  const steps = own.filter(({ startUp }) => startUp);
  return steps.every((part, index) => part.order > (steps[index - 1]?.order ?? -1))
    ? own
    : undefined;
}
