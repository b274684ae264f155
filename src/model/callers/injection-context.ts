import ts from 'typescript';
import { angularDecorator, bindingText, decoratorCallee, isView } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { enclosingClass, type Member } from '../../classes/class-info';
import { throughConstants } from '../../classes/scope';
import { usesOf } from '../../classes/self-uses';
import {
  callOf,
  decoratorsOf,
  enclosingFunction,
  findImmediate,
  type FunctionWithBody,
  isAssignment,
} from '../../classes/syntax';
import { isHook, ON_DESTROY } from '../../known/hooks';
import { ANGULAR_CORE, RXJS } from '../../known/packages';
import { wordPattern } from '../../workspace/text';
import { awaitsBefore, timingOf } from '../streams/callbacks';
import { packageCall, type Stream } from '../streams/stream';

/**
 * Says why code is sure to run outside an injection context, as in "in ngOnInit".
 * Gives `undefined` both where there is a context and where that is not known.
 */
export function whyOutsideContext(
  graph: ClassGraph,
  node: ts.Node,
  seen = new Set<Member>(),
): string | undefined {
  const code = enclosingFunction(node);
  const field = ts.findAncestor(node, ts.isPropertyDeclaration);
  if (!code || (field && field.pos > code.pos)) return undefined;
  if (surelyFollowsAwait(code, node)) return 'after an await';

  const member = [...(enclosingClass(node)?.members.values() ?? [])].find(
    (candidate) => candidate.code === code,
  );
  if (member) return whyMemberIsOutside(graph, member, seen);
  const timing = timingOf(code);
  switch (timing.kind) {
    case 'at-once':
    case 'for-each':
      return whyOutsideContext(graph, code, seen);
    case 'later':
      return 'in a callback that runs later';
    case 'stream':
      return mayEmitOnlyAtOnce(graph, timing.stream)
        ? whyOutsideContext(graph, code, seen)
        : 'in a callback of a stream';
    case 'unknown':
      return undefined;
  }
}

function surelyFollowsAwait(code: FunctionWithBody, node: ts.Node): boolean {
  return awaitsBefore(code, node).some((wait) => {
    const branch = ts.findAncestor(
      wait,
      (ancestor) =>
        ts.isBlock(ancestor) ||
        ts.isIfStatement(ancestor.parent) ||
        ts.isConditionalExpression(ancestor.parent) ||
        (ts.isBinaryExpression(ancestor.parent) &&
          ancestor.parent.right === ancestor &&
          !isAssignment(ancestor.parent)) ||
        ts.isCaseOrDefaultClause(ancestor),
    );
    return (
      !!branch && findImmediate(branch, (inner): inner is ts.Node => inner === node).length > 0
    );
  });
}

function mayEmitOnlyAtOnce(graph: ClassGraph, { source, operators }: Stream): boolean {
  return (
    !!packageCall(graph, throughConstants(source), RXJS, ['of', 'from', 'range', 'throwError']) ||
    operators.some((operator) => packageCall(graph, operator, RXJS, ['take', 'first']))
  );
}

function whyMemberIsOutside(
  graph: ClassGraph,
  member: Member,
  seen: Set<Member>,
): string | undefined {
  if (seen.has(member) || seen.size > MAX_CALLERS_FOLLOWED) return undefined;
  seen.add(member);
  const relatives =
    member.visibility === 'private' ? [member.owner] : graph.relativesOf(member.owner);
  const uses = relatives
    .flatMap((info) => usesOf(info, member.name))
    .filter(({ viaSuper, host }) => !(viaSuper && host.name?.getText() === member.name));
  const reasons = uses.map(({ node }) =>
    callOf(node)
      ? whyOutsideContext(graph, node, seen)
      : timingOf(node).kind === 'later'
        ? 'in a callback that runs later'
        : undefined,
  );
  seen.delete(member);
  // One caller with a context may be the only one that reaches the call, as with a lazy getter.
  if (reasons.includes(undefined)) return undefined;

  const hasView = relatives.some((info) => isView(angularDecorator(graph, info)));
  if (isHook(member.name) && (hasView || member.name === ON_DESTROY)) return `in ${member.name}`;
  const isListener = decoratorsOf(member.node).some((node) =>
    graph.packageExport(decoratorCallee(node), ANGULAR_CORE, ['HostListener', 'Input']),
  );
  const isBound = relatives.some((info) =>
    new RegExp(
      `${wordPattern([member.name]).source}${member.kind === 'accessor' ? '' : '\\s*\\('}`,
    ).test(bindingText(graph, info)),
  );
  if (isListener || isBound) return `in ${member.name}, which the view calls`;
  return reasons[0] && `in ${member.name}, which is called ${reasons[0]}`;
}

const MAX_CALLERS_FOLLOWED = 6;
