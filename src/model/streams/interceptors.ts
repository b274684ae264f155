import ts from 'typescript';
import { interfacesOf } from '../../classes/class-info';
import { once } from '../../classes/memo';
import { classesWithWords } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { memberDeclaredBy } from '../../classes/self-uses';
import { callOf, callTaking, contains } from '../../syntax/nodes';
import { ANY_CALL, type Value } from '../flow/frame';
import { elementsOf, returnedValues, valuesOf } from '../flow/values';
import { usesOfExport } from '../providers/injectors';
import { classesProvidedFor } from '../providers/provider-index';
import { packageCall } from './stream';
import {
  mayEmitAtOnce,
  mayStartAtOnce,
  type Source,
  type Upstream,
  upstreamsOfValue,
} from './upstream';

// Which of the workspace's streams lie between HttpClient and the server? Every interceptor counts
// for every request, whichever injector has it.
//
//   (request, next) => next(request).pipe(finalize(hideSpinner))

const interceptorsIn = once((codebase): Value[] => {
  const { graph } = codebase;
  const functions = usesOfExport(codebase, '@angular/common', 'withInterceptors')
    .flatMap((callee) => callOf(callee)?.arguments[0] ?? [])
    .flatMap((list) => elementsOf(codebase, list, ANY_CALL));
  const methods = classesWithWords(graph, ['intercept']).flatMap((info) => {
    const node = info.members.get('intercept')?.code;
    return node ? [{ kind: 'function' as const, node, frame: ANY_CALL }] : [];
  });
  return [...functions, ...methods];
});

/** For a request, what the interceptors return. One that cannot be followed gives an unknown source. */
export function interceptorsOf(codebase: Codebase, source: Upstream): readonly Upstream[] {
  const isOfHttpClient = source.kind === 'request' && source.row?.library === '@angular/common';
  return isOfHttpClient ? interceptorUpstreams(codebase) : [];
}

const interceptorUpstreams = once((codebase): Upstream[] =>
  interceptorsIn(codebase)
    .filter(({ kind }) => kind !== 'library')
    .flatMap((code) =>
      code.kind === 'function' ? returnedValues(codebase, code.node, code.frame) : code,
    )
    .flatMap((value) => upstreamsOfValue(codebase, value)),
);

/** Whether a subscriber may be notified before `subscribe` returns, also by an interceptor with a cache. */
export function mayAnswerAtOnce(codebase: Codebase, upstreams: readonly Upstream[]): boolean {
  const isCached = ({ value }: Source): boolean =>
    value.kind === 'library' && value.name.name === 'of';
  return mayEmitAtOnce(
    upstreams,
    (source) =>
      mayStartAtOnce(source) ||
      (!codebase.staysNear && mayEmitAtOnce(interceptorsOf(codebase, source), isCached)),
  );
}

/** Whether it is `next(request)`, behind which there are only the other interceptors and the server. */
export function isNextInterceptor(codebase: Codebase, { kind, value }: Source): boolean {
  const { node, frame } = value;
  const isNext = (callee: Value): boolean =>
    interceptorsIn(codebase).some(
      (code) => code.kind === 'function' && code.node.parameters[1] === callee.node,
    );
  return (
    kind === 'unknown' &&
    ts.isCallExpression(node) &&
    ts.isIdentifier(node.expression) &&
    valuesOf(codebase, node.expression, frame).every(isNext)
  );
}

/** Whether a stream that escapes at a node is what an interceptor returns to HttpClient. */
export function isInInterceptor(codebase: Codebase, node: ts.Node): boolean {
  const call = callTaking(node);
  return (
    !!packageCall(codebase.graph, call, '@angular/common', ['withInterceptors']) ||
    interceptorsIn(codebase).some(
      (code) => contains(code.node, node) && isRegistered(codebase, code),
    )
  );
}

/** Any class may have a method `intercept`, so its own type or a provider has to show what it is. */
function isRegistered(codebase: Codebase, { node }: Value): boolean {
  const owner = memberDeclaredBy(node)?.owner;
  return (
    !owner ||
    classesProvidedFor(codebase, '@angular/common#HTTP_INTERCEPTORS').includes(owner) ||
    interfacesOf(owner).some(({ expression }) =>
      codebase.graph.packageExport(expression, '@angular/common', ['HttpInterceptor']),
    )
  );
}
