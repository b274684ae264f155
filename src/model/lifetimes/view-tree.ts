import ts from 'typescript';
import { angularDecorator } from '../../classes/angular';
import type { ClassInfo } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { asMethodCall, calleeName, callTaking, nameText } from '../../syntax/nodes';
import { isSpec } from '../../workspace/paths';
import { handOversOf } from '../providers/class-values';
import { isRoute } from '../providers/injectors';
import { isEscapingView } from '../references/escaping-views';
import { elementsMatching, type Rendering } from '../templates/matching';

// Where does a component or directive get its place among the views?

export function renderingsOf(codebase: Codebase, info: ClassInfo): Rendering[] {
  return elementsMatching(codebase, info).filter(({ host }) => !isSpec(host.file.path));
}

/** Whether a reference names the component of a route. */
export function isInRoute(reference: ts.Node): boolean {
  const entry = ts.findAncestor(reference, ts.isPropertyAssignment);
  const key = nameText(entry?.name);
  return !!entry && isRoute(entry.parent) && (key === 'component' || key === 'loadComponent');
}

/** Where it may be shown apart from the view whose injector it gets, as in a dialog. */
export function detachmentOf(codebase: Codebase, info: ClassInfo): ts.Node | undefined {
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
    (isComponent ? handOversOf(codebase, info) : []).find((node) => !staysInPlace(node)) ??
    renderingsOf(codebase, info).find(
      ({ host, element }) => !element || isEscapingView(codebase, host, element.view),
    )?.host.nameNode
  );
}
