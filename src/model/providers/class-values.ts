import ts from 'typescript';
import { binderAt, injectedToken } from '../../classes/angular';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import { identifiersInApplication, referencesToClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { words } from '../../known/rows';
import {
  asAccess,
  asMethodCall,
  callTaking,
  isBinary,
  nameText,
  propertyOf,
  withWrappers,
} from '../../syntax/nodes';
import { isReference } from '../../syntax/scope';
import { closure } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { injectorsOf, isOpen, isRoute } from './injectors';

// Where does code get hold of a class as a value? From there it may reach a list of providers, or
// a dialog. This lists the uses that only look the class up or declare it. Every other counts.
//
//   inject(Draft)        only looks it up
//   dialog.open(Editor)  hands it to code

const PROVIDER_KEYS = ['deps', 'useExisting'];
const ROUTE_KEYS = words('canActivate canActivateChild canDeactivate canLoad canMatch resolve');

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
  const { graph, resolver } = codebase;
  const getters =
    call && asMethodCall(call)?.name === 'get' ? resolver.declarationsOf(call.expression) : [];
  const owner = enclosingClass(reference);
  const isSafePlace = (node: ts.Node): boolean =>
    (ts.isTypeNode(node) && ts.isPartOfTypeNode(node)) ||
    ts.isHeritageClause(node) ||
    (ts.isPropertyAssignment(node) && isLookUpKey(node)) ||
    binderAt(graph, node)?.role === 'query' ||
    (ts.isDecorator(node) && !(owner && injectorsOf(codebase, owner).some(isOpen)));
  return (
    isSpec(fileOf(reference).path) ||
    ts.isExportSpecifier(reference) ||
    (ts.isPropertyAccessExpression(parent) && !!graph.classNamedBy(reference)) ||
    (ts.isNewExpression(parent) && parent.expression === withWrappers(reference)) ||
    isBinary(parent, ts.SyntaxKind.InstanceOfKeyword) ||
    !!injectedToken(graph, call) ||
    (getters.length > 0 && getters.every(({ kind }) => kind === 'library')) ||
    !!ts.findAncestor(reference, isSafePlace)
  );
}

function isLookUpKey({ name, parent }: ts.PropertyAssignment): boolean {
  const keys = propertyOf(parent, 'provide') ? PROVIDER_KEYS : isRoute(parent) ? ROUTE_KEYS : [];
  return keys.includes(nameText(name) ?? '');
}
