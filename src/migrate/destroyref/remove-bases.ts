import ts from 'typescript';
import { angularDecorators } from '../../classes/angular';
import type { ClassInfo } from '../../classes/class-info';
import { isPublicApi } from '../../classes/public-api';
import { classExtending, referencesAcross, referencesToClass } from '../../classes/references';
import { mayBeRendered } from '../../classes/selectors';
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
} from '../../classes/syntax';
import type { ChangeSet } from '../../edit/change-set';
import { removeExtends, removeIdleConstructor, superCallOf } from '../../edit/class-edits';
import { deletion } from '../../edit/text-edit';
import { fileOf } from '../../workspace/text-file';
import type { Migration } from '../migration';
import { isListing, removeDeclaration, statementDeclaring } from '../remove-declaration';

/** Removes a base or a mixin that held nothing but teardown. Says whether it did. */
export function removeEmptyBase(
  migration: Migration,
  changes: ChangeSet,
  info: ClassInfo,
): boolean {
  const { graph } = migration;
  const mixin = enclosingFunction(info.node);
  const declaration = mixin ?? info.node;
  const statement = statementDeclaring(declaration);
  if (
    !statement ||
    changes.isRemoved(statement) ||
    !isEmptied(migration, changes, info) ||
    isPublicApi(graph, declaration) ||
    !graph.descendantsOf(info).length
  )
    return false;
  if (
    mixin
      ? !onlyExtendsItsArgument(mixin, info)
      : info.baseExpression && !changes.isRemoved(info.baseExpression)
  )
    return false;

  const references = (
    mixin
      ? referencesAcross(graph, mixin, nameText(ts.getNameOfDeclaration(mixin)) ?? '')
      : referencesToClass(graph, info)
  ).filter((node) => !changes.isRemoved(node) && !contains(declaration, node));
  const listings = references.filter((node) => isListing(graph, node));
  const uses = references
    .filter((node) => !listings.includes(node))
    .map((node) => {
      const base = mixin ? callOf(node) : node;
      const argument = mixin && base && ts.isCallExpression(base) ? base.arguments[0] : undefined;
      const subclass = base && classExtending(base);
      const isDirect = !!base && !!subclass && withWrappers(base).parent === subclass.extendsClause;
      const isEmptyClass =
        !argument ||
        (ts.isClassExpression(argument) && !argument.members.length && !argument.heritageClauses);
      return subclass && (isDirect || argument)
        ? { subclass, base, replacement: isDirect && isEmptyClass ? undefined : argument }
        : undefined;
    });
  if (
    !uses.every((use) => use !== undefined) ||
    !references.every((node) => migration.mayEdit(fileOf(node)))
  )
    return false;

  for (const { subclass, base, replacement } of uses) {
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
  removeDeclaration(migration, changes, statement, listings);
  return true;
}

function isEmptied({ graph }: Migration, changes: ChangeSet, info: ClassInfo): boolean {
  const isIdle = (node: ts.ClassElement): boolean =>
    ts.isSemicolonClassElement(node) ||
    (ts.isConstructorDeclaration(node) &&
      !node.parameters.some((parameter) => !parameter.dotDotDotToken) &&
      !!node.body?.statements.every(
        (statement) => changes.isRemoved(statement) || statement === superCallOf(info)?.parent,
      ));
  const angular = angularDecorators(graph, info);
  const isBare = ({ name }: ts.ObjectLiteralElementLike): boolean =>
    ['template', 'standalone', 'providedIn', 'selector', 'changeDetection'].includes(
      nameText(name) ?? '',
    );
  return (
    info.node.members.every((node) => changes.isRemoved(node) || isIdle(node)) &&
    decoratorsOf(info.node).every(
      (node) => changes.isRemoved(node) || angular.some((known) => known.node === node),
    ) &&
    angular.every(
      ({ metadata }) =>
        (metadata?.properties ?? ([] as ts.ObjectLiteralElementLike[])).every(isBare) &&
        !mayBeRendered(graph, info),
    )
  );
}

function onlyExtendsItsArgument(mixin: FunctionWithBody, info: ClassInfo): boolean {
  const [parameter, ...more] = mixin.parameters;
  const statements = statementsOf(mixin.body);
  const fallback = parameter?.initializer && unwrap(parameter.initializer);
  const isOnlyTheClass =
    soleResult(mixin) === info.node || (statements.length === 2 && statements[0] === info.node);
  return (
    isOnlyTheClass &&
    !more.length &&
    (!fallback ||
      (ts.isClassExpression(fallback) && !fallback.members.length && !fallback.heritageClauses)) &&
    (info.baseExpression && unwrap(info.baseExpression).getText()) === parameter?.name.getText()
  );
}
