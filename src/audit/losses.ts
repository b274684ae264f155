import ts from 'typescript';
import { bindingText } from '../classes/angular';
import type { ClassGraph } from '../classes/class-graph';
import type { ClassInfo, Member } from '../classes/class-info';
import type { Lineage } from '../classes/lineage';
import type { Codebase } from '../classes/resolver';
import { selfMemberName, type SelfUse, usesOf } from '../classes/self-uses';
import {
  assignmentTo,
  calleeName,
  decoratorsOf,
  findImmediate,
  isAssignment,
  isNullish,
  methodCallOn,
} from '../classes/syntax';
import { LiveCode } from '../model/callers/live-code';
import { Reachability } from '../model/callers/reachability';
import { isEmptyHolder } from '../model/lifetimes/containers';
import { holdsSubject, notifierUses } from '../model/lifetimes/notifiers';
import { type Release, type ReleaseAction, releaseAround } from '../model/lifetimes/releases';
import { streamThrough } from '../model/streams/stream';
import { plural, wordPattern } from '../workspace/text';
import type { Related } from './rule';

/** Something that a class is shown to use, and that skipped code would have released or set up. */
export interface Loss {
  readonly sentence: string;
  readonly related: readonly Related[];
  /** The code that acquires what is not released. */
  readonly acquisitions: readonly ts.Node[];
}

/** `dormant`: nothing sets it up. `ends-anyway`: its streams end by themselves, or with the instance. */
export type ReleaseOutcome = Loss | 'unknown' | 'dormant' | 'ends-anyway';

export const OUTLIVES = 'This subscription outlives the instance.';

/** What objects of one class lose when a base's code does not run. */
export class Losses {
  private readonly reach: Reachability;
  private readonly live: LiveCode;

  constructor(
    private readonly codebase: Codebase,
    private readonly instance: Lineage,
  ) {
    this.reach = new Reachability(codebase.graph, instance.info);
    this.live = LiveCode.of(codebase.graph, instance);
  }

  ofRelease(field: Member, { action }: Release): ReleaseOutcome {
    if (field.kind !== 'field' || !field.owner.isOwn) return 'unknown';
    return action === 'emit' || action === 'complete'
      ? this.ofNotifier(field, action)
      : this.ofHolder(field, action);
  }

  /** A field that only the skipped code gives a value, and that the class itself reads. */
  ofAssignment(assignment: ts.BinaryExpression): Loss | undefined {
    const { graph } = this.codebase;
    const name = selfMemberName(assignment.left);
    const field = name === undefined ? undefined : this.instance.find(name)?.member;
    if (!field || !ts.isPropertyDeclaration(field.node) || isNullish(assignment.right))
      return undefined;
    const uses = this.live.usesOf(field.name);
    const hasValue =
      (field.initializer && !isNullish(field.initializer)) ||
      decoratorsOf(field.node).length > 0 ||
      uses.some(
        ({ node }) =>
          isAssignment(node.parent) && node.parent.left === node && !isNullish(node.parent.right),
      );
    if (hasValue) return undefined;
    const { info } = this.instance;
    const reads = uses.filter(
      ({ node, owner }) => owner === info && !assignmentTo(node) && !releaseAround(graph, node),
    );
    if (!reads.length && !wordPattern([field.name]).test(bindingCode(graph, info)))
      return undefined;
    return {
      sentence: `\`${field.name}\` is never set up, yet ${reads.length ? info.name : 'the template'} reads it.`,
      related: [
        { node: assignment, message: `This would set up \`${field.name}\`.` },
        ...reads.slice(0, 1).map(({ node }) => ({ node, message: 'It is read here.' })),
      ],
      acquisitions: [],
    };
  }

  private declarationsOf({ name }: Member): Member[] {
    return this.reach.classes.flatMap((info) => info.members.get(name) ?? []);
  }

  private isUnseen(field: Member): boolean {
    return this.declarationsOf(field).some(
      (member) => ts.isParameter(member.node) || this.reach.isUsedUnseen(member),
    );
  }

  private ofNotifier(field: Member, action: 'emit' | 'complete'): ReleaseOutcome {
    const { graph } = this.codebase;
    const uses = notifierUses(graph, this.reach.classes, field.name).filter(({ use }) =>
      this.reach.canRun(use),
    );
    const guards =
      action === 'emit'
        ? uses.flatMap(({ role }) => (role.kind === 'take-until' ? [role.call] : []))
        : [];
    const lasting = guards;
    const sites = lasting.filter((guard) => this.live.includes(guard));
    if (sites.length) {
      return {
        sentence: `\`${field.name}\` never emits, so nothing ends ${plural(sites.length, 'subscription')}.`,
        related: sites.map((guard) => guardedPlace(guard, OUTLIVES)),
        acquisitions: sites,
      };
    }
    const isWatched = uses.some(
      ({ role }) =>
        role.kind === 'other' || (role.kind === 'alias' && this.reach.isUsedUnseen(role.member)),
    );
    const isSubject = this.declarationsOf(field).some((member) => holdsSubject(graph, member));
    if (lasting.length || isWatched || !isSubject || this.isUnseen(field)) return 'unknown';
    return guards.length ? 'ends-anyway' : 'dormant';
  }

  private ofHolder(field: Member, action: ReleaseAction): ReleaseOutcome {
    const { graph } = this.codebase;
    const uses = this.reach.classes
      .flatMap((info) => usesOf(info, field.name))
      .filter((use) => !releaseAround(graph, use.node) && this.reach.canRun(use));
    const setUps: ts.Node[] = [
      ...this.declarationsOf(field).flatMap(({ initializer }) =>
        initializer && !isEmptyHolder(graph, initializer) ? [initializer] : [],
      ),
      ...uses.filter(isSetUp).map(({ node }) => node),
    ];
    if (action === 'lower' || action === 'reset' || !setUps.length) {
      const matters =
        action === 'reset' ? setUps.length > 0 && !uses.every(isSetUp) : uses.length > 0;
      return matters || this.isUnseen(field) ? 'unknown' : 'dormant';
    }
    const lasting = setUps;
    if (!lasting.length) return this.isUnseen(field) ? 'unknown' : 'ends-anyway';
    const shown = lasting.filter((node) => this.live.includes(node));
    if (!shown.length) return 'unknown';
    const isSubscription = action === 'unsubscribe';
    return {
      sentence: `\`${field.name}\` is never ${isSubscription ? 'unsubscribed' : 'released'}.`,
      related: shown.map((node) => ({
        node,
        excerpt: subscriptionsAround(node)[0]?.expression,
        message: isSubscription ? OUTLIVES : 'This resource outlives the instance.',
      })),
      acquisitions: shown,
    };
  }
}

/** An operator, shown with the whole subscription that it guards. */
export function guardedPlace(guard: ts.CallExpression, message: string): Related {
  const stream = streamThrough(guard);
  return { node: guard, excerpt: stream?.subscribe?.expression ?? stream?.observable, message };
}

function subscriptionsAround(setUp: ts.Node): ts.CallExpression[] {
  const whole =
    ts.findAncestor(setUp, (node) => ts.isStatement(node) || ts.isClassElement(node)) ?? setUp;
  return findImmediate(whole, ts.isCallExpression).filter(
    (call) => calleeName(call) === 'subscribe',
  );
}

function isSetUp({ node }: SelfUse): boolean {
  return (
    !!assignmentTo(node) ||
    !!assignmentTo(node.parent) ||
    ['add', 'push'].includes(methodCallOn(node)?.name ?? '')
  );
}

/** The bindings of a template, without its plain text and attributes. */
function bindingCode(graph: ClassGraph, info: ClassInfo): string {
  return (
    bindingText(graph, info).match(/\{\{[^]*?\}\}|(?:[\])]|\*\w+)="[^"]*"|@\w+ ?\([^{]*/g) ?? []
  ).join('\n');
}
