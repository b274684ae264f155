// May a value be missing where teardown uses it? `FieldState` answers for a field. A module's variable
// with no first value may be missing too, and so may what a look-up gives or only `!` vouches for.

import ts from 'typescript';
import { angularDecorator } from '../../classes/angular';
import { enclosingClass } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { memberBehind, selfMemberName, selfMemberOf } from '../../classes/self-uses';
import { ANGULAR_CORE } from '../../known/packages';
import {
  withWrappers,
  enclosingFunction,
  hasModifier,
  isNullish,
  soleResult,
  asAccess,
  asMethodCall,
  callOf,
  propertyOf,
} from '../../syntax/nodes';
import { declarationOf, throughConstants } from '../../syntax/scope';
import { conditionsAt, Assumptions } from '../flow/conditions';
import { instancesOf } from '../injectors/instances';
import { runtimeTargetsOf } from '../references/targets';
import { type Absence, FieldState, findsFixedElement, isLookUp } from './field-state';
import { releaseTargetOf } from './release-targets';

/** Whether the code around a value throws if that is null or undefined. */
export function isDereferenced(value: ts.Node): boolean {
  const node = withWrappers(value);
  const { parent } = node;
  if (
    ts.isPropertyAccessExpression(parent) ||
    ts.isElementAccessExpression(parent) ||
    ts.isCallExpression(parent)
  )
    return parent.expression === node && !parent.questionDotToken && !ts.isOptionalChain(parent);
  if (ts.isVariableDeclaration(parent))
    return parent.initializer === node && !ts.isIdentifier(parent.name);
  return ts.isSpreadElement(parent) || (ts.isForOfStatement(parent) && parent.expression === node);
}

/** Whether the conditions around a value show that it is there. */
export function isTestedAt(use: ts.Expression): boolean {
  return !!conditionsAt(use)
    .reduce((all, each) => all.assume(each), new Assumptions())
    .truthOf(use);
}

/** `instance` is the class of the object that is destroyed. The code may be another class's. */
export function absenceAt(
  codebase: Codebase,
  instance: InheritanceChain,
  use: ts.Expression,
): Absence | undefined {
  const { graph } = codebase;
  const owner = enclosingClass(use);
  const name = releaseTargetOf(use, new Map());
  if (!owner || !name || name.element !== undefined) {
    return (isDoubtful(codebase, use) || isUnsetInAnother(codebase, use)) && !isTestedAt(use)
      ? 'possible'
      : undefined;
  }
  const absences = (instance.includes(owner) ? [instance] : instancesOf(graph, owner)).map(
    (link) => {
      const member = (name.field.startsWith('#') ? graph.chainOf(owner) : link).find(
        name.field,
      )?.member;
      const result = member?.kind === 'accessor' && member.code && soleResult(member.code);
      const field = result ? link.find(selfMemberName(result) ?? '')?.member : member;
      return field?.kind === 'field' && field.owner.isOwn
        ? new FieldState(codebase, link, field, name.field, link === instance).absenceAt(use)
        : undefined;
    },
  );
  return absences.includes('possible') ? 'possible' : absences.find(Boolean);
}

/** A field of a service or a component, read from outside it. */
function isUnsetInAnother(codebase: Codebase, use: ts.Expression): boolean {
  const { graph } = codebase;
  return (asAccess(use) ? runtimeTargetsOf(codebase, use) : []).some((target) => {
    const field = memberBehind(target);
    return (
      field?.kind === 'field' &&
      !!angularDecorator(graph, field.owner) &&
      new FieldState(
        codebase,
        graph.chainOf(field.owner),
        field,
        field.name,
        false,
      ).firstAbsence() === 'possible'
    );
  });
}

/** Reading a required input or query throws until Angular has set it. */
export function absenceOfRequired(
  codebase: Codebase,
  read: ts.CallExpression,
): Absence | undefined {
  const { graph } = codebase;
  const field = selfMemberOf(graph, read.expression);
  const maker = field?.initializer && asMethodCall(field.initializer);
  if (maker?.name !== 'required' || !field || conditionsAt(read).length) return undefined;
  const isSetByFirstCheck =
    graph.packageExport(maker.receiver, ANGULAR_CORE, ['input', 'model']) ??
    findsFixedElement(codebase, graph.chainOf(field.owner), maker.call.arguments[0]);
  return isSetByFirstCheck ? 'until-checked' : 'possible';
}

/** What a look-up gives or only `!` vouches for, and a property or a module's variable that starts without a value. */
function isDoubtful(codebase: Codebase, use: ts.Expression): boolean {
  const variable = ts.isIdentifier(use) ? declarationOf(use) : undefined;
  const access = asAccess(use);
  if (ts.isNonNullExpression(use.parent) || isLookUp(codebase, throughConstants(use))) return true;
  const holder = access && selfMemberOf(codebase.graph, access.receiver)?.initializer;
  if (holder && ts.isObjectLiteralExpression(holder))
    return (
      !propertyOf(holder, access.name) &&
      !holder.properties.some(ts.isSpreadAssignment) &&
      !callOf(use)
    );
  if (!variable || !ts.isVariableDeclaration(variable)) return false;
  const { initializer } = variable;
  if (initializer && ts.isNonNullExpression(initializer)) return true;
  const isLet =
    ts.isVariableStatement(variable.parent.parent) &&
    !hasModifier(variable.parent.parent, ts.SyntaxKind.DeclareKeyword);
  return isLet && !enclosingFunction(variable) && (!initializer || isNullish(initializer));
}
