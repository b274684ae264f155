/**
 * What refuses a service that the user chose? The obstacles are those of `migrate-base`. Where that
 * would find a way round, as by keeping a subclass or creating the service with `new`, this refuses.
 *
 *     constructor() { super('users'); }  // the service could not inject this argument
 */
import type ts from 'typescript';
import { isBinding } from '../../../classes/angular';
import { isPublicApi } from '../../../classes/public-api';
import { type MemberObstacle, type Obstacle, WHOLE_CLASS } from '../../outcome';
import type { Reason } from '../../reasons';
import { sharersOfTemplate } from '../hierarchy';
import type { Anatomy } from '../plan/anatomy';
import type { MemberGroup } from '../plan/member-group';
import type { Part } from '../plan/parts';
import { Provisions } from '../plan/provisions';
import type { ServicePlan } from '../plan/service-plan';
import { otherArguments } from '../write/constructor-arguments';
import { hasToken } from '../write/injection';
import { obstaclesOfBase } from './base-obstacles';
import { obstacleInBranch, templateObstacle } from './branch-obstacles';
import { obstacleOfPart, obstacleOfPartInAClass, overrideOf } from './group-obstacles';
import { isDependency, replacementOf } from './replacements';
import { overtakenBy } from './what-stays';

/** The codes of `migrate-view-providers`, where those of `migrate-base` differ. */
const CODES: Partial<Record<Reason, Reason>> = {
  'template-method': 'overridden',
  'uses-a-query': 'angular-binding',
  'true-hierarchy': 'base-used-elsewhere',
  'base-is-instantiated': 'base-used-elsewhere',
  'base-has-a-spec': 'base-used-elsewhere',
  'unusual-member': 'this-escapes',
};

function named(member: string, found: readonly (Obstacle | undefined)[]): MemberObstacle[] {
  return found.flatMap((obstacle) =>
    obstacle ? [{ ...obstacle, reason: CODES[obstacle.reason] ?? obstacle.reason, member }] : [],
  );
}

/** At most one for each part of the service. */
export function obstaclesOfMembers(anatomy: Anatomy, service: MemberGroup): MemberObstacle[] {
  const { graph, migration } = anatomy;
  const ofDependency = (part: Part, { member, node } = part): Obstacle | undefined =>
    overrideOf(anatomy, part) ??
    (member && (!isDependency(graph, member) || replacementOf(migration, member, []))
      ? { reason: 'reassigned-dependency', node }
      : undefined);
  const ofPart = (part: Part, { member } = part): Obstacle | undefined =>
    (member && isBinding(graph, member) ? undefined : obstacleOfPart(anatomy, service, part)) ??
    obstacleOfPartInAClass(anatomy, service, part);
  const staying = anatomy.parts.filter((part) => !service.parts.includes(part));
  const overtaken = overtakenBy(anatomy, service, staying, true);
  return service.withDependencies.flatMap((part) =>
    named(part.metadata ? WHOLE_CLASS : part.name, [
      (service.parts.includes(part) ? ofPart(part) : ofDependency(part)) ??
        (overtaken?.node === part.node ? overtaken : undefined),
    ]),
  );
}

/** The cheap checks come first. */
export function obstaclesOfService(plan: ServicePlan): MemberObstacle[] {
  const { anatomy, service, chosen, base, branches } = plan;
  const { graph, planner } = anatomy;
  const { isWhole } = service;
  const subject = isWhole ? WHOLE_CLASS : chosen.memberNames.join();
  const { frozen, hierarchy, spec } = obstaclesOfBase(planner, base, !isWhole);
  const open = graph
    .descendantsOf(base)
    .find(({ isAbstract, node }) => isAbstract && isPublicApi(graph, node));
  const above = isWhole ? base.extendsClause : undefined;
  const own = [
    ...obstaclesOfMembers(anatomy, chosen),
    ...named(subject, [
      frozen,
      open && { reason: 'public-api', node: open.nameNode },
      above && { reason: 'inherited-member', node: above },
      hierarchy,
      spec,
    ]),
  ];
  if (own.length) return own;

  const provisions = new Provisions(plan);
  const staying = [...plan.kept.keys()].flatMap(({ parts }) => parts);
  return [
    ...service.parts
      .filter(
        ({ name, neededBy }) => name.startsWith('#') && staying.some((user) => neededBy.has(user)),
      )
      .flatMap(({ name, node }) => named(name, [{ reason: 'private-name', node }])),
    ...named(subject, [
      plan.branchOf.has(base) ? undefined : overtakenBy(anatomy, service, staying),
      ...argumentObstacles(plan),
      ...branches.map(
        (branch) =>
          branch.obstacle ??
          templateObstacle(anatomy, service, branch) ??
          provisions.obstacleIn(service, branch) ??
          obstacleInBranch(anatomy, service, branch),
      ),
      ...service.parts.flatMap((part) => sharedTemplates(anatomy, part)),
    ]),
  ];
}

/** A class between the base and a holder may pass something else too. */
function argumentObstacles({ anatomy, base, service, branches }: ServicePlan): Obstacle[] {
  const { graph } = anatomy;
  const affected = new Set(branches.flatMap(({ root }) => graph.hierarchyOf(root)));
  return service.parameters
    .flatMap((parameter): ts.Node[] => {
      const calls = otherArguments(graph, base, parameter)
        .filter(({ caller }) => affected.has(caller))
        .map(({ call }) => call);
      return calls.length || hasToken(graph, parameter) ? calls : [parameter];
    })
    .map((node) => ({ reason: 'constructor-argument', node }));
}

/** A template file can be rewritten only if every component that has it reads the member from the service. */
function sharedTemplates(anatomy: Anatomy, part: Part): Obstacle[] {
  const readers = [...(anatomy.usesOf(part)?.inBindings.keys() ?? [])];
  return readers.flatMap((info) =>
    sharersOfTemplate(anatomy.graph, info)
      .filter((other) => !readers.includes(other))
      .map((other) => ({
        reason: 'shared-template',
        node: other.nameNode,
        detail: `${other.name} shares the template of ${info.name}`,
      })),
  );
}
