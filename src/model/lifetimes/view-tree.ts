import ts from 'typescript';
import { angularDecorator } from '../../classes/angular';
import type { ClassInfo } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import {
  asMethodCall,
  calleeName,
  callTaking,
  nameText,
  stringValue,
  propertyValue,
} from '../../syntax/nodes';
import { closure } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { handOversOf } from '../providers/class-values';
import { isRoute } from '../providers/injectors';
import { hostsOf } from '../providers/provider-index';
import { isEscapingView } from '../references/escaping-views';
import { renderingsOf } from '../templates/matching';

// Where does a component or directive get its place among the views?

/** A class and its subclasses, with all that provide or render them, at any distance. */
export const surroundingClassesOf = memoized((codebase, info: ClassInfo): ReadonlySet<ClassInfo> =>
  closure([info], (inner) => [
    ...codebase.graph.descendantsOf(inner).filter(({ file }) => !isSpec(file.path)),
    ...hostsOf(codebase, inner).map((link) => link.info),
    ...renderingsOf(codebase, inner).map(({ host }) => host),
  ]),
);

/** Whether a reference names the component of a route. */
export function isInRoute(reference: ts.Node): boolean {
  const entry = ts.findAncestor(reference, ts.isPropertyAssignment);
  const key = nameText(entry?.name);
  return !!entry && isRoute(entry.parent) && (key === 'component' || key === 'loadComponent');
}

/** The routes that show a component. */
export function routesTo(codebase: Codebase, info: ClassInfo): ts.ObjectLiteralExpression[] {
  return handOversOf(codebase, info)
    .filter(isInRoute)
    .flatMap((reference) => ts.findAncestor(reference, ts.isObjectLiteralExpression) ?? []);
}

/** Whether a component's route can be left while the one above it stays. The only, empty path cannot. */
export function leavesItsParentRoute(codebase: Codebase, info: ClassInfo): boolean {
  return routesTo(codebase, info).some(
    (route) =>
      !!stringValue(propertyValue(route, 'path')) ||
      (ts.isArrayLiteralExpression(route.parent) && route.parent.elements.length > 1),
  );
}

/** Whether it may be shown apart from the view whose injector it gets, as in a dialog. */
export function mayBeDetached(codebase: Codebase, info: ClassInfo): boolean {
  const staysInPlace = (node: ts.Node): boolean => {
    const call = callTaking(node);
    // A container gives what it creates its own injector, and destroys it.
    const isInContainer =
      call?.arguments.length === 1 && asMethodCall(call)?.name === 'createComponent';
    return (
      isInContainer || isInRoute(node) || (!!call && calleeName(call) === 'bootstrapApplication')
    );
  };
  const isComponent = angularDecorator(codebase.graph, info)?.kind === 'Component';
  return (
    (isComponent && !handOversOf(codebase, info).every(staysInPlace)) ||
    renderingsOf(codebase, info).some(
      ({ host, element }) => !element || isEscapingView(codebase, host, element.view),
    )
  );
}
