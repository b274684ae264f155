import ts from 'typescript';
import type { ClassInfo } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { callOf, contains, findImmediate, isAssignment } from '../../syntax/nodes';
import { reaches } from '../../workspace/collections';
import { actionsOf } from '../effects/actions';
import { timingOf } from '../streams/callbacks';
import { TriggeredCallbacks } from '../streams/triggered-callbacks';
import { stagesOf } from '../streams/upstream';
import type { CallEdge, EntryPoint } from './call-edge';
import { codeAround } from './call-graph';
import { stepsOf, stepsRunBy } from './callees';
import { type Step, mayDestroy } from './destroying-calls';

// Can an object be destroyed in the middle of some code? This takes the calls that may come before a
// place, in its function or its listener, and follows all that they run before they return. If a
// destroying call is among that, the place may run on a destroyed object.
//
//   <user-form (done)="dialogRef.close()" />
//   this.done.emit();
//   this.api.save().subscribe();   // may run after the form is destroyed

/** Whether one of some steps may destroy an object of `owner` before it returns. */
export function mayClose(
  codebase: Codebase,
  steps: readonly Step[],
  owner: ClassInfo,
  isQueried = false,
): boolean {
  return reaches(
    steps,
    (step) => stepsRunBy(codebase, step),
    (step) => mayDestroy(codebase, step, owner, isQueried),
  );
}

/** A call that may destroy an object of `owner` before an edge is taken. */
export function closingBefore(
  codebase: Codebase,
  { from, binding, entryPoint }: CallEdge,
  owner: ClassInfo,
  isQueried: boolean,
): ts.Node | undefined {
  const closes = (steps: readonly Step[]): boolean => mayClose(codebase, steps, owner, isQueried);
  if (entryPoint?.kind === 'stream')
    return closes(stepsUpstream(codebase, entryPoint)) ? from : undefined;
  if (entryPoint) {
    const { use, host } = binding ?? {};
    if (!host || use?.binding.kind !== 'listener') return undefined;
    const earlier = use.binding.uses
      .slice(0, use.binding.uses.indexOf(use))
      .filter(({ access }) => access === 'call');
    return closes(earlier.map((each) => ({ host, use: each }))) ? from : undefined;
  }
  const code = codeAround(from);
  if (!code) return undefined;
  const loop =
    timingOf(codebase, code)?.when === 'for-each'
      ? code
      : findImmediate(code.body, (node) => ts.isIterationStatement(node, false)).find((each) =>
          contains(each, from),
        );
  const calls = findImmediate(code.body, mayRunCode).filter((call) =>
    loop && contains(loop, call)
      ? !isFollowedByReturn(call, loop)
      : call !== from && call.end <= from.end && leadsTo(call, from),
  );
  return closes(calls) ? calls.find((call) => closes([call])) : undefined;
}

function mayRunCode(node: ts.Node): node is ts.Expression {
  const mayBeGetter = ts.isPropertyAccessExpression(node) && !callOf(node);
  return ts.isCallOrNewExpression(node) || isAssignment(node) || mayBeGetter;
}

/** The operators before a stream's callback run first, as in `tap(close), switchMap(save)`. */
const stepsUpstream = memoized((codebase, { upstreams }: EntryPoint & { kind: 'stream' }) => {
  const triggered = new TriggeredCallbacks(codebase);
  for (const { operator } of stagesOf(upstreams))
    triggered.through(operator, { next: true }, false);
  return stepsOf(codebase, actionsOf(triggered));
});

/** Whether `place` can run after a call: not if that is in another branch, or in one that returns. */
function leadsTo(call: ts.Node, place: ts.Node): boolean {
  const shared = ts.findAncestor(call, (node) => contains(node, place)) ?? call;
  const isOtherBranch = ts.isIfStatement(shared) && contains(shared.thenStatement, call);
  return !isOtherBranch && !isFollowedByReturn(call, shared);
}

/** Whether the function returns after a call, before it leaves a statement around that. */
function isFollowedByReturn(call: ts.Node, outer: ts.Node): boolean {
  return (
    !ts.isTryStatement(outer) &&
    !!ts.findAncestor(call, (node) =>
      node === outer
        ? 'quit'
        : ts.isReturnStatement(node) ||
          (ts.isBlock(node) && node.statements.some(ts.isReturnStatement)),
    )
  );
}
