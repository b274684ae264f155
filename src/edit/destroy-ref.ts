// How `takeUntilDestroyed` and its DestroyRef are written, for the audit's fixes and the migration.

import ts from 'typescript';
import { memberToken, hasInjectionOptions } from '../classes/angular';
import type { ClassGraph } from '../classes/class-graph';
import { ownerOf, type ClassInfo, type Member } from '../classes/class-info';
import { ANGULAR_CORE } from '../known/packages';
import { asMethodCall, unwrap, withWrappers, enclosingFunction, contains } from '../syntax/nodes';
import { fileOf } from '../workspace/text-file';
import { startsLine, newlineAt, indentAt } from './file-style';
import { appendItems } from './insert';
import { type TextEdit, insertion } from './text-edit';

/** Beyond this many operators, `pipe` loses the type of its values. */
const MAX_TYPED_OPERATORS = 9;

/** Makes `operator` the last one of a stream. `observable` is all of it but the `subscribe` call. */
export function appendOperator(
  { observable, subscribe }: { observable: ts.Expression; subscribe?: ts.CallExpression },
  operator: string,
): TextEdit[] {
  const pipe = asMethodCall(observable);
  if (pipe?.name === 'pipe' && pipe.call.arguments.length < MAX_TYPED_OPERATORS)
    return appendItems(pipe.call, pipe.call.arguments, [operator]);
  const access = subscribe && unwrap(subscribe.expression);
  if (!access || !ts.isPropertyAccessExpression(access))
    return [insertion(withWrappers(observable).end, `.pipe(${operator})`)];
  const { text } = fileOf(access);
  const dot = access.name.pos - (access.questionDotToken ? 2 : 1);
  const lineBreak = startsLine(text, dot) ? newlineAt(text, dot) + indentAt(text, dot) : '';
  return [insertion(access.name.getStart(), `pipe(${operator})${lineBreak}.`)];
}

/** Whether code stands in a constructor itself or in a field's value, where it needs no DestroyRef. */
export function isInConstruction(node: ts.Node): boolean {
  const code = enclosingFunction(node);
  return !code || ts.isConstructorDeclaration(code) || !contains(ownerOf(node).node, code);
}

/** The members that hold the object's own DestroyRef, nearest first. A base's may be private. */
export function destroyRefMembersOf(graph: ClassGraph, info: ClassInfo): Member[] {
  const chain = graph.chainOf(info);
  return chain.classes
    .filter(({ isOwn }) => isOwn)
    .flatMap(({ members }) => [...members.values()])
    .filter((member) => {
      const token = memberToken(graph, member);
      return (
        token &&
        graph.packageExport(token, ANGULAR_CORE, ['DestroyRef']) &&
        !hasInjectionOptions(member.initializer ?? member.node) &&
        chain.find(member.name)?.member === member
      );
    });
}
