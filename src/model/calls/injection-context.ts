import ts from 'typescript';
import { angularDecorator, isView } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { Member } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { isHook, ON_DESTROY } from '../../known/hooks';
import { ANGULAR_CORE, RXJS } from '../../known/packages';
import {
  calleeName,
  callTaking,
  enclosingFunction,
  findImmediate,
  type FunctionWithBody,
  isAssignment,
  nameText,
} from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { firstResult } from '../../workspace/collections';
import { fileOf, lineOf } from '../../workspace/text-file';
import { isUnconditional } from '../flow/conditions';
import {
  awaitsBefore,
  callbackRowOf,
  callReceiving,
  isSynchronous,
  streamCalling,
  timingOf,
} from '../streams/callbacks';
import { packageCall, type Stream } from '../streams/stream';
import type { CallEdge } from './call-edge';
import { callersOf, codeAround, isSuperCallIn, memberWithCode } from './call-graph';

// Is some code sure to run outside an injection context? This follows the certain edges of the call
// graph, looking for a lifecycle hook, a listener, an `await` or a later callback. It serves the
// audit, so in doubt it reports nothing.
//
//   ngOnInit() { this.load(); }
//   load() { inject(Api); }   // "in load, which is called in ngOnInit"

const MAX_CALLERS_FOLLOWED = 6;
const LATER = 'in a callback that runs later';

/** The reason, or `undefined` both where there is a context and where that is not known. */
export function whyOutsideContext(
  codebase: Codebase,
  node: ts.Node,
  path: readonly ts.Node[] = [],
): string | undefined {
  const { graph } = codebase;
  const code = codeAround(node);
  if (!code) return undefined;
  if (surelyFollowsAwait(code, node)) return 'after an await';
  const member = memberWithCode(code);
  const name = topLevelName(code);
  if (!member && !name) return whyCallbackIsOutside(codebase, code, path);
  if (path.includes(code) || path.length > MAX_CALLERS_FOLLOWED) return undefined;

  const edges = callersOf(codebase, code).filter(({ isCertain }) => isCertain);
  const calls = edges.filter(
    ({ entryPoint, from }) => !entryPoint && !(member && isSuperCallIn(member, from)),
  );
  const reasonOf = ({ from, when, frame }: CallEdge): string | undefined => {
    if (frame.arguments) return whyOutsideContext(codebase, from, [...path, code]);
    const isLate = when !== 'now' && ts.isCallExpression(from) && callbackRowOf(codebase, from);
    return isLate && !isSynchronous(isLate) ? LATER : undefined;
  };
  if (!member)
    return firstResult(isUnconditional(node) ? calls : [], (edge) => {
      const reason = edge.frame.arguments && reasonOf(edge);
      const place = `${graph.workspace.relative(fileOf(edge.from).path)}:${lineOf(edge.from)}`;
      return reason && `in ${name}, which ${place} calls ${reason}`;
    });
  const reasons = calls.map(reasonOf);
  // A conditional call may be reached only by a caller that has a context, as in a lazy getter.
  if (!isUnconditional(node) && reasons.includes(undefined)) return undefined;
  if (isCalledAsHook(graph, member)) return `in ${member.name}`;
  const isByView = ({ entryPoint, when, from, binding }: CallEdge): boolean =>
    when === 'now' &&
    BY_VIEW.includes(entryPoint?.kind ?? '') &&
    (!!binding?.use || ts.isDecorator(from));
  if (edges.some(isByView)) return `in ${member.name}, which the view calls`;
  const reason = reasons.find((each) => each !== undefined);
  return reason && `in ${member.name}, which is called ${reason}`;
}

const BY_VIEW = ['view', 'user', 'host-input', 'event'];

function isCalledAsHook(graph: ClassGraph, { name, owner }: Member): boolean {
  const hasView = graph.hierarchyOf(owner).some((info) => isView(angularDecorator(graph, info)));
  return isHook(name) && (hasView || name === ON_DESTROY);
}

function whyCallbackIsOutside(
  codebase: Codebase,
  code: FunctionWithBody,
  path: readonly ts.Node[],
): string | undefined {
  const resource = packageCall(codebase.graph, callReceiving(code), ANGULAR_CORE, [
    'resource',
    'rxResource',
  ]);
  if (resource) return `in a callback of ${resource}()`;
  const stream = streamCalling(code);
  if (stream && !mayEmitOnlyAtOnce(codebase.graph, stream)) return 'in a callback of a stream';
  const timing = timingOf(codebase, code);
  if (stream || (timing && isSynchronous(timing))) return whyOutsideContext(codebase, code, path);
  if (timing?.when !== 'view' && timing?.when !== 'read') return timing && LATER;
  // A ComponentStore's `effect` has the name of Angular's, and runs its callback at once.
  const call = callTaking(code);
  return call && timing.isCertain ? `in the callback of ${calleeName(call)}()` : undefined;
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

function topLevelName(code: FunctionWithBody): string | undefined {
  const declaration = ts.isFunctionDeclaration(code) ? code : code.parent;
  const isNamed = ts.isFunctionDeclaration(declaration) || ts.isVariableDeclaration(declaration);
  return isNamed && !enclosingFunction(declaration) ? nameText(declaration.name) : undefined;
}
