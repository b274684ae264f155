import ts from 'typescript';
import { bindingText } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { enclosingClass } from '../../classes/class-info';
import { referencesTo } from '../../classes/scope';
import { memberAround, selfMemberName, usesOf } from '../../classes/self-uses';
import {
  assignmentTo,
  callOf,
  callTaking,
  enclosingFunction,
  withWrappers,
} from '../../classes/syntax';
import { RXJS } from '../../known/packages';
import { wordPattern } from '../../workspace/text';
import { timingOf } from './callbacks';
import { packageCall, type Stream, streamOf } from './stream';

export const COMBINERS = ['combineLatest', 'concat', 'forkJoin', 'merge', 'race', 'zip'];

/** The streams of the same family that are built on one which is not subscribed where it stands. */
export function downstreamOf(graph: ClassGraph, start: Stream): Stream[] {
  const found = new Map([[start.observable, start]]);
  for (const stream of found.values()) {
    for (const next of stream.subscribe ? [] : consumersOf(graph, stream.observable)) {
      if (!found.has(next.observable)) found.set(next.observable, next);
    }
  }
  return [...found.values()].slice(1);
}

function consumersOf(graph: ClassGraph, observable: ts.Expression): Stream[] {
  const outer = withWrappers(observable);
  const { parent } = outer;
  const usesOfMember = (name: string | undefined): Stream[] => {
    const owner = enclosingClass(observable);
    return (
      owner && name ? graph.relativesOf(owner).flatMap((info) => usesOf(info, name)) : []
    ).flatMap(({ node }) =>
      ts.isBindingElement(node) || assignmentTo(node) ? [] : [streamOf(callOf(node) ?? node)],
    );
  };
  if (ts.isVariableDeclaration(parent)) return referencesTo(parent).map(streamOf);
  if (ts.isPropertyDeclaration(parent)) return usesOfMember(memberAround(parent)?.name);
  if (ts.isBinaryExpression(parent) && parent.right === outer)
    return usesOfMember(selfMemberName(parent.left));
  if (ts.isConditionalExpression(parent)) return [streamOf(parent)];

  const code =
    ts.isReturnStatement(parent) || ts.isArrowFunction(parent)
      ? enclosingFunction(outer)
      : undefined;
  if (code) {
    const member = memberAround(code);
    const timing = timingOf(code);
    return member?.code === code
      ? usesOfMember(member.name)
      : timing.kind === 'stream'
        ? [timing.stream]
        : [];
  }
  const holder = ts.isPropertyAssignment(parent)
    ? parent.parent
    : ts.isArrayLiteralExpression(parent)
      ? parent
      : outer;
  const call = callTaking(holder);
  return call && packageCall(graph, call, RXJS, COMBINERS) ? [streamOf(call)] : [];
}

/** Whether no code of the family subscribes to a stream, and a template does, which ends it with the view. */
export function isLeftToTemplate(graph: ClassGraph, stream: Stream): boolean {
  const streams = [stream, ...downstreamOf(graph, stream)];
  const owner = enclosingClass(stream.observable);
  const names = streams.flatMap(({ observable }) => {
    const { parent } = withWrappers(observable);
    return (
      (ts.isBinaryExpression(parent)
        ? selfMemberName(parent.left)
        : memberAround(observable)?.name) ?? []
    );
  });
  const piped = new RegExp(`${wordPattern(names).source}[^|"]*\\|\\s*async\\b`);
  return (
    !!owner &&
    !streams.some(({ subscribe }) => subscribe) &&
    [owner, ...graph.descendantsOf(owner)].some((info) => piped.test(bindingText(graph, info)))
  );
}
