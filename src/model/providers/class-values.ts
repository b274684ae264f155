import ts from 'typescript';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import { identifiersInApplication, referencesToClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { words } from '../../known/rows';
import { asAccess, calleeName, callTaking, nameText, withWrappers } from '../../syntax/nodes';
import { isReference } from '../../syntax/scope';
import { closure } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { injectorsOf, isOpen } from './injectors';

// Where does code get hold of a class as a value? From there it may reach a list of providers, or
// a dialog. This lists the uses that only look the class up or declare it. Every other counts.
//
//   inject(Draft)        only looks it up
//   dialog.open(Editor)  hands it to code

const LOOK_UP_KEYS = words(
  'deps useExisting read canActivate canActivateChild canDeactivate canLoad canMatch resolve',
);
const LOOK_UP_CALLS = words('inject get viewChild viewChildren contentChild contentChildren');

export const handOversOf = memoized((codebase, info: ClassInfo): ts.Node[] => {
  const { graph } = codebase;
  const uses = closure(referencesToClass(graph, info), (node) => {
    const name = listHolding(node);
    return name && !isSpec(fileOf(node).path) ? identifiersInApplication(graph, name.text) : [];
  });
  return [...uses].filter((node) => !listHolding(node) && !onlyLooksUp(codebase, node));
});

/** The constant whose list has a reference as an element. The uses of that constant count in its place. */
function listHolding(reference: ts.Node): ts.Identifier | undefined {
  const { parent } = withWrappers(reference);
  const list = ts.isSpreadElement(parent) ? parent.parent : parent;
  const holder = ts.isArrayLiteralExpression(list) ? withWrappers(list).parent : undefined;
  return holder && ts.isVariableDeclaration(holder) && ts.isIdentifier(holder.name)
    ? holder.name
    : undefined;
}

function onlyLooksUp(codebase: Codebase, reference: ts.Node): boolean {
  const { parent } = withWrappers(reference);
  if (ts.isIdentifier(reference) && !isReference(reference))
    return !asAccess(parent) && !(ts.isImportSpecifier(parent) && parent.propertyName);
  const call = callTaking(reference);
  const callee = call && asAccess(call.expression);
  const name = callee?.name === 'required' ? nameText(callee.receiver) : call && calleeName(call);
  const owner = enclosingClass(reference);
  const isSafePlace = (node: ts.Node): boolean =>
    (ts.isTypeNode(node) && ts.isPartOfTypeNode(node)) ||
    ts.isHeritageClause(node) ||
    (ts.isPropertyAssignment(node) && LOOK_UP_KEYS.includes(nameText(node.name) ?? '')) ||
    (ts.isDecorator(node) && !(owner && injectorsOf(codebase, owner).some(isOpen)));
  return (
    isSpec(fileOf(reference).path) ||
    ts.isExportSpecifier(reference) ||
    (ts.isPropertyAccessExpression(parent) && !!codebase.graph.classNamedBy(reference)) ||
    (ts.isNewExpression(parent) && parent.expression === withWrappers(reference)) ||
    (ts.isBinaryExpression(parent) &&
      parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword) ||
    LOOK_UP_CALLS.includes(name ?? '') ||
    !!ts.findAncestor(reference, isSafePlace)
  );
}
