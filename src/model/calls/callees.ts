import ts from 'typescript';
import type { Member } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { memberAround, memberBehind, memberDeclaredBy } from '../../classes/self-uses';
import { FORM_EMIT_METHODS, FORM_PARTS, SUBJECT_EMIT_METHODS } from '../../known/emit-methods';
import { BUILT_IN } from '../../known/packages';
import { asAccess, asMethodCall, callOf, findImmediate, unwrap } from '../../syntax/nodes';
import { closure } from '../../workspace/collections';
import { destinationsOf } from '../flow/destinations';
import { placesOn, type Value } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { hostsOf } from '../providers/provider-index';
import { libraryNameOf, runtimeTargetsOf } from '../references/targets';
import { membersBehind } from '../references/template-receivers';
import { callbackRowOf, isSynchronous } from '../streams/callbacks';
import { downstreamsOf } from '../streams/downstream';
import { triggeredByEmission } from '../streams/emissions';
import { bindingsOfClass } from '../templates/host-bindings';
import { membersBoundBy, renderingsOf } from '../templates/matching';
import type { Call, TemplateCall } from './destroying-calls';

// The 'now' edges out of a call: which other calls may it run before it returns? Those in its
// callee and its synchronous callbacks, in the subscribers of a subject or a form that it makes emit,
// and in what templates bind to an output or an input. A package's own code is not followed.
//
//   this.done.emit();   // with (done)="save()": that call, and then those in save()

const EMITTING_METHODS = [...SUBJECT_EMIT_METHODS, 'set', 'update', ...FORM_EMIT_METHODS.keys()];

export const callsRunBy = memoized((codebase, call: Call): readonly Call[] => {
  if ('use' in call) return runByTemplate(codebase, call);
  const { name = '', receiver } = asMethodCall(call) ?? {};
  const known = libraryNameOf(codebase, call.expression);
  if (!known) {
    const callee = receiver && ['call', 'apply'].includes(name) ? receiver : call.expression;
    return [
      ...runByValues(codebase, valuesOf(codebase, callee)),
      ...membersIn(codebase, callee).flatMap((member) => boundTo(codebase, member)),
    ];
  }
  const timing = callbackRowOf(codebase, call);
  if (timing && isSynchronous(timing))
    return call.arguments.flatMap((node) => runByValues(codebase, valuesOf(codebase, node)));
  if (!receiver || !EMITTING_METHODS.includes(name) || known.library === BUILT_IN) return [];
  const values = valuesOf(codebase, receiver);
  const members = [
    ...membersIn(codebase, receiver),
    ...values
      .flatMap(({ trail }) => placesOn(trail))
      .flatMap(({ parent }) => memberDeclaredBy(parent) ?? []),
  ];
  return [...values, ...members].flatMap(({ node }) => runByEmission(codebase, node));
});

function runByValues(codebase: Codebase, values: readonly Value[]): Call[] {
  return values.flatMap((value): readonly Call[] => {
    if (value.kind === 'function') return findImmediate(value.node.body, ts.isCallExpression);
    const input = value.kind === 'bound' ? memberDeclaredBy(value.node) : undefined;
    return input ? boundTo(codebase, input) : [];
  });
}

/** The members that `this.a().b` is selected or read from. */
function membersIn(codebase: Codebase, expression: ts.Expression): Member[] {
  const node = unwrap(expression);
  if (ts.isCallExpression(node)) return membersIn(codebase, node.expression);
  const access = asAccess(node);
  const own = (access ? runtimeTargetsOf(codebase, node) : []).flatMap(
    (target) => memberBehind(target) ?? [],
  );
  return access && !own.length ? membersIn(codebase, access.receiver) : own;
}

/** `holder` creates or declares a subject, an output or a form. */
const runByEmission = memoized((codebase, holder: ts.Node): Call[] => {
  const streams = closure([holder], (part) =>
    destinationsOf(codebase, part).flatMap((use) =>
      use.kind === 'member' && [...FORM_PARTS, 'valueChanges', 'statusChanges'].includes(use.name)
        ? (callOf(use.node) ?? use.node)
        : [],
    ),
  );
  const { runs, relays, output } = triggeredByEmission(
    codebase,
    [...streams].flatMap((stream) => downstreamsOf(codebase, stream)),
  );
  const relayed = relays.flatMap(
    ({ subject }) => triggeredByEmission(codebase, downstreamsOf(codebase, subject.node)).runs,
  );
  return [
    ...runByValues(codebase, [...runs, ...relayed]),
    ...[memberDeclaredBy(holder), output && memberAround(output)].flatMap((member) =>
      member ? boundTo(codebase, member) : [],
    ),
  ];
});

/** What templates bind to an output, and the functions, subjects and forms that they give to an input. */
const boundTo = memoized((codebase, member: Member): TemplateCall[] => {
  const { graph } = codebase;
  const { inputs, outputs } = bindingsOfClass(graph, member.owner);
  if (member.kind === 'method' || !(inputs.length + outputs.length)) return [];
  // A host directive's bindings go by names that its host chooses.
  const hosts = hostsOf(codebase, member.owner);
  return [...graph.chainsWith(member.owner), ...hosts].flatMap((link) =>
    renderingsOf(codebase, link.info).flatMap(({ host, element }) =>
      (element?.bindings ?? [])
        .filter(
          (binding) =>
            hosts.includes(link) ||
            membersBoundBy(codebase, binding).some((each) => each.name === member.name),
        )
        .flatMap(({ kind, uses }) =>
          uses.filter(({ access, isInArrow, isPassedOn }) =>
            kind === 'listener' || isInArrow ? access === 'call' : isPassedOn,
          ),
        )
        .map((use) => ({ host, use })),
    ),
  );
});

function runByTemplate(codebase: Codebase, { host, use }: TemplateCall): Call[] {
  const members = membersBehind(codebase, host, use);
  const { receiver, name = '' } = use;
  if (
    !members.length &&
    typeof receiver === 'object' &&
    [...EMITTING_METHODS, 'bind'].includes(name)
  )
    return runByTemplate(codebase, { host, use: receiver });
  return members.flatMap(({ code, initializer, node }) =>
    code
      ? findImmediate(code.body, ts.isCallExpression)
      : [
          ...runByValues(codebase, initializer ? valuesOf(codebase, initializer) : []),
          ...runByEmission(codebase, node),
        ],
  );
}
