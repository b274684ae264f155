import ts from 'typescript';
import { type ClassInfo, type Member, ownerOf } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import { identifiersInApplication } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { memberAround, memberBehind, memberDeclaredBy } from '../../classes/self-uses';
import { CALLS } from '../../known/calls';
import {
  FORM_BINDINGS,
  FORM_EMIT_METHODS,
  FORM_PARTS,
  SUBJECT_EMIT_METHODS,
} from '../../known/emit-methods';
import { ANGULAR_CORE, BUILT_IN, RXJS } from '../../known/packages';
import { type LibraryName, rowFor } from '../../known/rows';
import { SOURCES } from '../../known/sources';
import {
  asAccess,
  asMethodCall,
  calleeName,
  callOf,
  callTaking,
  findImmediate,
  hasBody,
  unwrap,
} from '../../syntax/nodes';
import { closure, unique } from '../../workspace/collections';
import { type Action, actionsOf, run } from '../effects/actions';
import { actionsIn } from '../effects/code-actions';
import { directActionsOf } from '../effects/effects';
import { destinationsOf } from '../flow/destinations';
import { placesOn } from '../flow/frame';
import { isFormCallback } from '../flow/parameters';
import { valuesOf } from '../flow/values';
import { hostsOf } from '../providers/provider-index';
import { libraryNameOf, runtimeTargetsOf } from '../references/targets';
import { membersBehind } from '../references/template-receivers';
import { downstreamsOf, downstreamsThrough } from '../streams/downstream';
import { triggeredByEmission } from '../streams/emissions';
import type { TemplateBinding } from '../templates/facts';
import { bindingsOfClass } from '../templates/host-bindings';
import { renderingsOf, membersBoundBy } from '../templates/matching';
import type { Step, TemplateCall } from './destroying-calls';

// The 'now' edges out of some code: what else may run before it is over? `effects/` follows it through
// the workspace's functions and streams. This adds the ways back in through templates and packages:
// what is bound to an output or an input, and the subscribers of a form or a store.
//
//   this.done.emit();   // with (done)="save()": that call, and then the body of save()

const FORMS = '@angular/forms';
const EMITTING_METHODS = [...SUBJECT_EMIT_METHODS, 'set', 'update', ...FORM_EMIT_METHODS.keys()];

export const stepsRunBy = memoized((codebase, step: Step): readonly Step[] =>
  'stream' in step
    ? runByStream(codebase, step.stream)
    : 'use' in step
      ? runByTemplate(codebase, step)
      : union([
          stepsOf(codebase, actionsIn(codebase, step)),
          ...findImmediate(step, ts.isCallExpression).map((call) => runBack(codebase, call)),
        ]),
);

export function stepsOf(codebase: Codebase, actions: readonly Action[]): Step[] {
  return union(
    directActionsOf(codebase, actions).map(({ kind, node }) =>
      kind === 'code'
        ? [node]
        : kind === 'unknown' || kind === 'output'
          ? stepsBehind(codebase, node)
          : [],
    ),
  );
}

/** The lists are long and often the same, and `flatMap` would copy each of them slowly. */
function union(lists: readonly (readonly Step[])[]): Step[] {
  return unique(new Array<Step>().concat(...unique(lists)));
}

/** What a function or an output leads to that Angular connects, or a package's method that is passed on. */
function stepsBehind(codebase: Codebase, node: ts.Node): readonly Step[] {
  if (isFormCallback(node)) return boundAround(codebase, ownerOf(node));
  const member = ts.isDecorator(node) ? memberAround(node) : memberDeclaredBy(node);
  return member ? boundTo(codebase, member) : asAccess(node) ? [node] : [];
}

/** What a call runs by way of a template or a package. */
const runBack = memoized((codebase, call: ts.CallExpression): readonly Step[] => {
  const { name = '', receiver } = asMethodCall(call) ?? {};
  const known = libraryNameOf(codebase, call.expression);
  if (!known) {
    const callee = receiver && ['call', 'apply'].includes(name) ? receiver : call.expression;
    const given = valuesOf(codebase, callee).filter(({ kind }) => kind !== 'function');
    return [...given, ...membersIn(codebase, callee)].flatMap(({ node }) =>
      asAccess(node) ? [] : stepsBehind(codebase, node),
    );
  }
  const isQuiet = rowFor(CALLS, known) ?? rowFor(SOURCES, known)?.kind === 'events';
  if (!receiver || known.library === BUILT_IN || isQuiet) return [];
  if (![ANGULAR_CORE, FORMS, RXJS].includes(known.library)) {
    // The classes of one store share its state, and those of Angular's packages do not.
    const isRelated = ({ holder }: LibraryName): boolean =>
      holder === known.holder || !known.library.startsWith('@angular/');
    return streamsOfPackage(codebase, known.library).filter(({ name }) => isRelated(name));
  }
  const values = EMITTING_METHODS.includes(name) ? valuesOf(codebase, receiver) : [];
  const members = [
    ...(values.length ? membersIn(codebase, receiver) : []),
    ...values
      .flatMap(({ trail }) => placesOn(trail))
      .flatMap(({ parent }) => memberDeclaredBy(parent) ?? []),
  ];
  return union([...values, ...members].map(({ node }) => runByEmission(codebase, node)));
});

/** Where the application takes a stream from a package that a call of it may make emit. */
const streamsOfPackage = memoized((codebase, library: string) =>
  SOURCES.filter((row) => row.library === library && !row.isAsync && !row.isFromTheUser)
    .flatMap(({ kind, names = [] }) => (kind === 'events' ? names : []))
    .flatMap((name) => identifiersInApplication(codebase.graph, name))
    .flatMap((identifier) => {
      const node = asAccess(identifier.parent)?.node ?? callOf(identifier)?.expression;
      const name = node && libraryNameOf(codebase, node);
      return node && name?.library === library ? { stream: callOf(node) ?? node, name } : [];
    }),
);

function runByStream(codebase: Codebase, stream: ts.Expression): Step[] {
  const taker = callTaking(stream);
  const isOperator = !!taker && calleeName(taker) === 'pipe';
  const downstreams = (isOperator ? downstreamsThrough : downstreamsOf)(codebase, stream);
  return stepsOf(codebase, actionsOf(triggeredByEmission(codebase, downstreams, { next: true })));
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
const runByEmission = memoized((codebase, holder: ts.Node): Step[] => {
  const streams = closure([holder], (part) =>
    destinationsOf(codebase, part).flatMap((use) =>
      use.kind === 'member' && [...FORM_PARTS, 'valueChanges', 'statusChanges'].includes(use.name)
        ? (callOf(use.node) ?? use.node)
        : [],
    ),
  );
  const downstreams = [...streams].flatMap((stream) => downstreamsOf(codebase, stream));
  const member = memberDeclaredBy(holder);
  return [
    ...stepsOf(codebase, actionsOf(triggeredByEmission(codebase, downstreams))),
    ...(member ? boundTo(codebase, member) : []),
  ];
});

/** A value accessor reports to the forms and listeners on its element and around it. */
const boundAround = memoized((codebase, accessor: ClassInfo): TemplateCall[] =>
  codebase.graph
    .chainsWith(accessor)
    .flatMap(({ info }) => renderingsOf(codebase, info))
    .flatMap(({ host, element }) =>
      [...closure(element ? [element] : [], ({ parent }) => (parent ? [parent] : []))]
        .flatMap(({ bindings }) => bindings)
        .filter(({ name }) => FORM_BINDINGS.includes(name))
        .flatMap((binding) => callsIn(host, binding)),
    ),
);

/** Cached, so that a search knows a call that it has seen before. */
const callsIn = memoized((host: ClassInfo, { kind, uses }: TemplateBinding): TemplateCall[] =>
  uses
    .filter(({ access, isInArrow, isPassedOn }) =>
      kind === 'listener' || isInArrow ? access === 'call' || access === 'write' : isPassedOn,
    )
    .map((use) => ({ host, use })),
);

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
        .flatMap((binding) => callsIn(host, binding)),
    ),
  );
});

function runByTemplate(codebase: Codebase, { host, use }: TemplateCall): Step[] {
  const members = membersBehind(codebase, host, use);
  const { receiver, name = '' } = use;
  if (
    !members.length &&
    typeof receiver === 'object' &&
    [...EMITTING_METHODS, 'bind'].includes(name)
  )
    return runByTemplate(codebase, { host, use: receiver });
  return members.flatMap(({ code, initializer, node, nodes }) =>
    code
      ? [code, ...nodes].filter(hasBody).map(({ body }) => body)
      : [
          ...stepsOf(codebase, (initializer ? valuesOf(codebase, initializer) : []).map(run)),
          ...runByEmission(codebase, node),
        ],
  );
}
