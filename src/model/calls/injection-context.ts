import ts from 'typescript';
import { angularDecorator, bindingText, decoratorCallee, isView } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { enclosingClass, type Member } from '../../classes/class-info';
import { identifiersNamed } from '../../classes/references';
import { usesOf } from '../../classes/self-uses';
import { sourcesWithWord } from '../../classes/word-index';
import { isHook, ON_DESTROY } from '../../known/hooks';
import { LATE_CALLERS } from '../../known/injection-context';
import { ANGULAR_CORE, RXJS } from '../../known/packages';
import {
  assignmentTo,
  calleeName,
  callOf,
  callTaking,
  decoratorsOf,
  enclosingFunction,
  findImmediate,
  type FunctionWithBody,
  isAssignment,
  nameText,
} from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { isSpec } from '../../workspace/paths';
import { escapeRegExp, wordPattern } from '../../workspace/text';
import { fileOf, lineOf } from '../../workspace/text-file';
import { isUnconditional } from '../flow/conditions';
import { awaitsBefore, timingOf } from '../streams/callbacks';
import { packageCall, type Stream } from '../streams/stream';

// Is some code sure to run outside an injection context? This climbs from the code through its
// callbacks and callers, looking for a lifecycle hook, a listener, an `await` or a later callback.
// It serves the audit, so in doubt it reports nothing.
//
//   ngOnInit() { this.load(); }
//   load() { inject(Api); }   // "in load, which is called in ngOnInit"

/** The reason, or `undefined` both where there is a context and where that is not known. */
export function whyOutsideContext(
  graph: ClassGraph,
  node: ts.Node,
  seen = new Set<ts.Node>(),
): string | undefined {
  const code = enclosingFunction(node);
  const field = ts.findAncestor(node, ts.isPropertyDeclaration);
  if (!code || (field && field.pos > code.pos)) return undefined;
  if (surelyFollowsAwait(code, node)) return 'after an await';

  const member = [...(enclosingClass(node)?.members.values() ?? [])].find(
    (candidate) => candidate.code === code,
  );
  if (member)
    return whileFollowing(code, seen, () =>
      whyMemberIsOutside(graph, member, isUnconditional(node), seen),
    );
  const name = topLevelName(code);
  if (name)
    return whileFollowing(code, seen, () =>
      isUnconditional(node) ? whyFunctionIsOutside(graph, code, name, seen) : undefined,
    );
  const receiver = callTaking(code);
  if (receiver && LATE_CALLERS.includes(calleeName(receiver) ?? '')) {
    // A ComponentStore's `effect` has the name of Angular's, and runs its callback at once.
    const caller = packageCall(graph, receiver, ANGULAR_CORE, LATE_CALLERS);
    return caller && `in the callback of ${caller}()`;
  }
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

function whileFollowing(
  code: ts.Node,
  seen: Set<ts.Node>,
  answer: () => string | undefined,
): string | undefined {
  if (seen.has(code) || seen.size > MAX_CALLERS_FOLLOWED) return undefined;
  seen.add(code);
  const reason = answer();
  seen.delete(code);
  return reason;
}

function topLevelName(code: FunctionWithBody): string | undefined {
  const declaration = ts.isFunctionDeclaration(code) ? code : code.parent;
  const isNamed = ts.isFunctionDeclaration(declaration) || ts.isVariableDeclaration(declaration);
  return isNamed && !enclosingFunction(declaration) ? nameText(declaration.name) : undefined;
}

function whyFunctionIsOutside(
  graph: ClassGraph,
  code: FunctionWithBody,
  name: string,
  seen: Set<ts.Node>,
): string | undefined {
  const called = new RegExp(String.raw`(?<![\w$.]|function\s)${escapeRegExp(name)}\s*[(<]`);
  const calls = sourcesWithWord(graph, name)
    .filter(({ text, path }) => called.test(text) && !isSpec(path))
    .flatMap((file) => identifiersNamed(file, name))
    .filter((callee) => callOf(callee) && graph.functionNamedBy(callee) === code);
  for (const call of calls) {
    const reason = whyOutsideContext(graph, call, seen);
    if (reason)
      return `in ${name}, which ${graph.workspace.relative(fileOf(call).path)}:${lineOf(call)} calls ${reason}`;
  }
  return undefined;
}

function whyMemberIsOutside(
  graph: ClassGraph,
  member: Member,
  isAlwaysReached: boolean,
  seen: Set<ts.Node>,
): string | undefined {
  const relatives =
    member.visibility === 'private' ? [member.owner] : graph.hierarchyOf(member.owner);
  const uses = relatives
    .flatMap((info) => usesOf(info, member.name))
    .filter(({ viaSuper, host }) => !(viaSuper && host.name?.getText() === member.name));
  const reasons = uses.map(({ node }) =>
    callOf(node) ||
    (member.kind === 'accessor' && !assignmentTo(node) && ts.isGetAccessor(member.node))
      ? whyOutsideContext(graph, node, seen)
      : timingOf(node).kind === 'later'
        ? 'in a callback that runs later'
        : undefined,
  );
  // A conditional call may be reached only by a caller that has a context, as in a lazy getter.
  if (!isAlwaysReached && reasons.includes(undefined)) return undefined;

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
  const reason = reasons.find((each) => each !== undefined);
  return reason && `in ${member.name}, which is called ${reason}`;
}

const MAX_CALLERS_FOLLOWED = 6;
