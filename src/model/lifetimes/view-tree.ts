import ts from 'typescript';
import { angularDecorator } from '../../classes/angular';
import type { ClassInfo } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import { classesWithWords } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { asMethodCall, calleeName, callTaking, nameText } from '../../syntax/nodes';
import { handOversOf } from '../providers/class-values';
import { renders } from '../templates/selectors';

export const parentsOf = memoized(({ graph }, info: ClassInfo): ClassInfo[] =>
  classesWithWords(graph, ['Component']).filter((host) => renders(graph, host, info)),
);

/** Whether a reference names the component of a route. */
export function isInRoute(reference: ts.Node): boolean {
  const key = nameText(ts.findAncestor(reference, ts.isPropertyAssignment)?.name);
  return key === 'component' || key === 'loadComponent';
}

/** Where code may create a component apart from the view whose injector it gets, as a dialog does. */
export function creationInCode(codebase: Codebase, info: ClassInfo): ts.Node | undefined {
  if (angularDecorator(codebase.graph, info)?.kind !== 'Component') return undefined;
  return handOversOf(codebase, info).find((node) => {
    const call = callTaking(node);
    // A container gives what it creates its own injector, and destroys it.
    const isInContainer =
      call?.arguments.length === 1 && asMethodCall(call)?.name === 'createComponent';
    const isRoot = call && calleeName(call) === 'bootstrapApplication';
    return !isInContainer && !isRoot && !isInRoute(node);
  });
}
