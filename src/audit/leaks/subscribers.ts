import ts from 'typescript';
import { once } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { memberBehind } from '../../classes/self-uses';
import { holdsWord } from '../../classes/word-index';
import { BUILT_IN, ANGULAR_CORE } from '../../known/packages';
import { isGuard } from '../../model/leaks/guard-state';
import { Retainers } from '../../model/leaks/retainers';
import { retentionOf } from '../../model/leaks/retention';
import {
  type LeakPath,
  subscriptionLeak,
  firstLeak,
  mainLineOf,
  pathTo,
} from '../../model/leaks/subscriptions';
import { libraryNameOf } from '../../model/references/targets';
import { downstreamsThrough, type Downstream } from '../../model/streams/downstream';
import { hasTrait } from '../../model/streams/operators';
import { packageCall, streamThrough } from '../../model/streams/stream';
import { upstreamsOf, stagesOf } from '../../model/streams/upstream';
import { asMethodCall, propertyValue, callTaking } from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { closure } from '../../workspace/collections';
import { TextFile } from '../../workspace/text-file';
import type { Workspace } from '../../workspace/workspace';
import { callsIn, callsNamed } from './describe';

// Which calls subscribe to a stream? Besides `subscribe`, some functions do so for their caller, and an
// operator such as `shareReplay` does so for itself, and stays when its own subscribers have left.
//
//   this.total$ = cart.items$.pipe(shareReplay(1));   // leaks, though the async pipe unsubscribes

/** The calls in a file that may subscribe for their caller. Any may, if it imports a store, also through a barrel. */
export function indirectSubscribersIn(
  { graph: { workspace } }: Codebase,
  file: TextFile,
): ts.CallExpression[] {
  const near = closure([file], (each) =>
    hasStores(workspace) && (each === file || !holdsWord(each, 'class'))
      ? workspace.ownImportsOf(each).flatMap((path) => workspace.file(path) ?? [])
      : [],
  );
  return [...near].some(declaresStore)
    ? callsIn(file).filter(ts.isCallExpression)
    : callsNamed(file, ['forEach', 'toSignal']);
}

const declaresStore = once((file: TextFile) => holdsWord(file, 'ComponentStore'));
const hasStores = once(({ sources }: Workspace) => sources.some(declaresStore));

/** The leak of a call that subscribes for its caller. A store ends the subscription when it is destroyed itself. */
export function indirectLeak(codebase: Codebase, call: ts.CallExpression): LeakPath | undefined {
  const stream = streamGivenTo(codebase, call);
  const leak = stream && subscriptionLeak(codebase, call, stream);
  const node = asMethodCall(call)?.receiver;
  if (!leak || !node || node === stream) return leak;
  const store = { node, frame: { self: leak.instance } };
  return new Retainers(codebase, leak.instance).ofObject(store).is === 'yes' ? leak : undefined;
}

function streamGivenTo(codebase: Codebase, call: ts.CallExpression): ts.Expression | undefined {
  const [first, second] = call.arguments;
  const method = asMethodCall(call);
  if (method?.name === 'forEach') {
    const library = libraryNameOf(codebase, call.expression)?.library;
    return library && library !== BUILT_IN ? method.receiver : undefined;
  }
  if (packageCall(codebase.graph, call, ANGULAR_CORE, ['toSignal'])) {
    const options = second && throughConstants(second);
    const isManual =
      options && ts.isObjectLiteralExpression(options) && propertyValue(options, 'manualCleanup');
    return isManual && isManual.kind === ts.SyntaxKind.TrueKeyword ? first : undefined;
  }
  return first && !second && isStoreFunction(codebase, call.expression) ? first : undefined;
}

/** An effect or an updater of a ComponentStore subscribes to its argument until the store is destroyed. */
function isStoreFunction(codebase: Codebase, callee: ts.Expression): boolean {
  const made = memberBehind(codebase.resolver.declarationsOf(callee)[0])?.initializer;
  const name = made && ts.isCallExpression(made) && libraryNameOf(codebase, made.expression);
  return (
    !!name && name.library === '@ngrx/component-store' && ['effect', 'updater'].includes(name.name)
  );
}

/** The leak of a `shareReplay` with no `refCount`, unless a guard or a leak behind it is reported instead. */
export function replayLeak(codebase: Codebase, call: ts.CallExpression): LeakPath | undefined {
  const pipe = callTaking(call);
  if (!pipe || !streamThrough(call)) return undefined;
  return firstLeak(codebase, call, (instance) => {
    const stage = mainLineOf(upstreamsOf(codebase, pipe, { self: instance })).find(
      ({ operator }) => operator.node === call && hasTrait(operator, 'keepsSource'),
    );
    // Only the first of several holds the source.
    const isFirst =
      stage &&
      !stagesOf(stage.inputs).some(
        ({ operator }) => hasTrait(operator, 'keepsSource') && !operator.frame.receiver,
      );
    const retention = isFirst ? retentionOf(codebase, stage.inputs, instance) : undefined;
    if (retention?.is !== 'yes') return undefined;
    const downstreams = downstreamsThrough(codebase, call);
    const isReported = ({ operatorSteps, consumer }: Downstream): boolean =>
      operatorSteps.some(({ operator, isJoined }) => !isJoined && isGuard(operator)) ||
      (consumer.kind === 'subscribe' && !!subscriptionLeak(codebase, consumer.node));
    if (!downstreams.length || downstreams.some(isReported)) return undefined;
    const lapse = 'With no refCount, it stays subscribed when its own subscribers have left';
    return { instance, why: retention.why, ...pathTo(retention.source.value), lapse, attempts: [] };
  });
}
