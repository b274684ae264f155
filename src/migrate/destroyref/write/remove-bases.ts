// Removes a base or a mixin that the edits have left empty. Each reference to it must be an
// `extends`, or an entry in a barrel or a module, in a file that may be edited. Any other keeps it,
// and so does a side effect of its file.

import ts from 'typescript';
import { angularDecorator, angularDecorators } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, superCallOf } from '../../../classes/class-info';
import { isPublicApi } from '../../../classes/public-api';
import { classExtending, referencesAcross, referencesToClass } from '../../../classes/references';
import type { ChangeSet } from '../../../edit/change-set';
import { removeExtends, removeIdleConstructor } from '../../../edit/class-edits';
import { deletion } from '../../../edit/text-edit';
import { effectBeforeSuper } from '../../../model/injectors/construction-effects';
import { elementsMatching } from '../../../model/templates/matching';
import { sideEffectsOf } from '../../../syntax/imports';
import {
  callOf,
  contains,
  decoratorsOf,
  enclosingFunction,
  type FunctionWithBody,
  nameText,
  soleResult,
  statementsOf,
  unwrap,
  withWrappers,
} from '../../../syntax/nodes';
import { isReferenceTo } from '../../../syntax/scope';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import { isListing, removeDeclaration, statementDeclaring } from '../../remove-declaration';

/** A class that extends a base, or applies a mixin. */
interface Extension {
  readonly subclass: ClassInfo;
  readonly base: ts.Node;
  /** What the mixin is applied to, where that takes its place. */
  readonly replacement: ts.Expression | undefined;
}

interface BaseUses {
  readonly extensions: readonly Extension[];
  /** In barrels and modules. */
  readonly listings: readonly ts.Node[];
  readonly others: readonly ts.Node[];
}

export function usesOfBase(migration: Migration, changes: ChangeSet, info: ClassInfo): BaseUses {
  const { graph } = migration;
  const mixin = enclosingFunction(info.node);
  const references = mixin
    ? referencesAcross(graph, mixin, nameText(ts.getNameOfDeclaration(mixin)) ?? '')
    : referencesToClass(graph, info);
  const [extensions, listings, others]: [Extension[], ts.Node[], ts.Node[]] = [[], [], []];
  for (const node of references) {
    if (changes.isRemoved(node) || contains(mixin ?? info.node, node)) continue;
    const base = mixin ? callOf(node) : node;
    const argument = mixin && base && ts.isCallExpression(base) ? base.arguments[0] : undefined;
    const subclass = base && classExtending(base);
    const isDirect = !!base && !!subclass && withWrappers(base).parent === subclass.extendsClause;
    const replacement = isDirect && (!argument || isEmptyClass(argument)) ? undefined : argument;
    const early = replacement
      ? surpriseForTheCompiler(graph, replacement)
      : subclass && effectBeforeSuper(migration, subclass);
    if (early) others.push(early);
    else if (subclass && (isDirect || argument)) extensions.push({ subclass, base, replacement });
    else (isListing(graph, node) ? listings : others).push(node);
  }
  // Its subclasses may be all that brings its file into the bundle.
  const isFromElsewhere = extensions.some(({ subclass }) => subclass.file !== info.file);
  const effects = isFromElsewhere ? sideEffectsOf(info.file) : [];
  return { extensions, listings, others: [...others, ...effects] };
}

/** Angular's compiler does not see through a mixin. Without it, the base's inputs and constructor get checked. */
function surpriseForTheCompiler(graph: ClassGraph, base: ts.Expression): ts.Node | undefined {
  const isChecked = (info: ClassInfo): boolean =>
    angularDecorator(graph, info)
      ? /@Input\b|=\s*(input|model)\b|\binputs\s*:/.test(info.node.getText())
      : !!info.constructorNode?.parameters.length;
  return graph.classNamedBy(base)?.classes.some((info) => info.isOwn && isChecked(info))
    ? base
    : undefined;
}

function isEmptyClass(node: ts.Node): boolean {
  return ts.isClassExpression(node) && !node.members.length && !node.heritageClauses;
}

export function removeExtension(
  changes: ChangeSet,
  { subclass, base, replacement }: Extension,
): void {
  const editor = changes.editor(subclass.file);
  if (replacement) {
    editor.add(
      deletion(base.getStart(), replacement.getStart()),
      deletion(replacement.end, base.end),
    );
  } else {
    removeExtends(editor, subclass);
    removeIdleConstructor(editor, subclass, false);
  }
}

/** Returns whether it was removed. */
export function removeEmptyBase(
  migration: Migration,
  changes: ChangeSet,
  info: ClassInfo,
): boolean {
  const { graph } = migration;
  const mixin = enclosingFunction(info.node);
  const statement = statementDeclaring(mixin ?? info.node);
  const isTopmost = mixin
    ? onlyExtendsItsArgument(mixin, info)
    : !info.baseExpression || changes.isRemoved(info.baseExpression);
  if (
    !statement ||
    !isTopmost ||
    changes.isRemoved(statement) ||
    !holdsNothingBut(migration, info, (node) => changes.isRemoved(node)) ||
    isPublicApi(graph, mixin ?? info.node) ||
    !graph.linksBelow(info).length
  )
    return false;

  const { extensions, listings, others } = usesOfBase(migration, changes, info);
  const places = [statement, ...listings, ...extensions.map(({ base }) => base)];
  if (others.length || !places.every((node) => migration.mayEdit(fileOf(node)))) return false;
  for (const extension of extensions) removeExtension(changes, extension);
  removeDeclaration(migration, changes, statement, listings);
  return true;
}

/** Whether a class would be an empty shell without some of its members, statements and decorators. */
export function holdsNothingBut(
  migration: Migration,
  info: ClassInfo,
  isGone: (node: ts.Node) => boolean,
): boolean {
  const isIdle = (node: ts.ClassElement): boolean =>
    ts.isSemicolonClassElement(node) ||
    (ts.isConstructorDeclaration(node) &&
      node.parameters.every((parameter) => parameter.dotDotDotToken ?? isGone(parameter)) &&
      !!node.body?.statements.every(
        (statement) => isGone(statement) || statement === superCallOf(info)?.parent,
      ));
  const angular = angularDecorators(migration.graph, info);
  const isBare = ({ name }: ts.ObjectLiteralElementLike): boolean =>
    ['template', 'standalone', 'providedIn', 'selector', 'changeDetection'].includes(
      nameText(name) ?? '',
    );
  return (
    info.node.members.every((node) => isGone(node) || isIdle(node)) &&
    decoratorsOf(info.node).every(
      (node) => isGone(node) || angular.some((known) => known.node === node),
    ) &&
    angular.every(
      ({ metadata }) =>
        (metadata?.properties ?? ([] as ts.ObjectLiteralElementLike[])).every(isBare) &&
        !elementsMatching(migration, info).length,
    )
  );
}

export function onlyExtendsItsArgument(mixin: FunctionWithBody, info: ClassInfo): boolean {
  const [parameter, ...more] = mixin.parameters;
  const statements = statementsOf(mixin.body);
  const fallback = parameter?.initializer && unwrap(parameter.initializer);
  const isOnlyTheClass =
    soleResult(mixin) === info.node || (statements.length === 2 && statements[0] === info.node);
  return (
    isOnlyTheClass &&
    !more.length &&
    (!fallback || isEmptyClass(fallback)) &&
    !!info.baseExpression &&
    isReferenceTo(info.baseExpression, parameter)
  );
}
