import ts from 'typescript';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import { referencesToClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { isSelf, selfUses } from '../../classes/self-uses';
import { callOf } from '../../syntax/nodes';
import { unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf, type TextFile } from '../../workspace/text-file';
import { placesOn, type Value } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { givesNoInstance } from '../references/escapes';
import type { HierarchyMember } from '../references/hierarchy-member';
import { outsideUsesIn } from '../references/outside-uses';
import { selectionsInTemplates } from '../references/template-receivers';
import { isRenderedBy } from '../templates/matching';

// Which calls may reach a method through an interface or `any`? This takes each call by that name
// whose receiver has no known class, and traces the receiver. Where the trace is lost, the call
// counts for the classes that are rendered or named near that place, and for no others.
//
//   const page: any = this.current;
//   page.ngOnDestroy();   // may call the hook of whatever `current` holds

/** A call of a method on an object whose type names no class. */
interface IndirectCall {
  readonly node: ts.Node;
  /** The classes whose instances are known to get there. */
  readonly classes: readonly ClassInfo[];
  /** The places past which an object that gets there cannot be followed back. */
  readonly lost: readonly ts.Node[];
}

const callsNamed = memoized((codebase, name: string): IndirectCall[] => [
  ...callsInCode(codebase, name),
  ...callsInTemplates(codebase, name),
]);

export function indirectCallsOf(
  codebase: Codebase,
  { name, root, classes: hierarchy }: HierarchyMember,
): { node: ts.Node; scope: ClassInfo }[] {
  const { graph } = codebase;
  return callsNamed(codebase, name).flatMap(({ node, classes, lost }) =>
    [
      ...classes.flatMap((info) =>
        graph.chainOf(info).includes(root)
          ? [info]
          : graph.chainOf(root).includes(info)
            ? [root]
            : [],
      ),
      ...hierarchy.filter((info) => lost.some((place) => mayReach(codebase, info, place))),
    ].map((scope) => ({ node, scope })),
  );
}

function callsInCode(codebase: Codebase, name: string): IndirectCall[] {
  const { graph, resolver } = codebase;
  const classesOf = (value: Value): readonly ClassInfo[] | undefined => {
    const token = value.kind === 'injected' && graph.classNamedBy(value.token);
    if (token) return [token.info];
    const typed = [value.node, ...placesOn(value.trail)].map((place) => resolver.classesOf(place));
    return typed.find((classes) => classes?.length) ?? (value.kind === 'made' ? [] : undefined);
  };
  return outsideUsesIn(codebase)
    .named(name)
    .flatMap(({ node, receiver }) => {
      if (!callOf(node) || !ts.isExpression(receiver) || isSpec(fileOf(node).path)) return [];
      if (isSelf(receiver) || resolver.classesOf(receiver)) return [];
      const values = valuesOf(codebase, receiver);
      return {
        node,
        classes: unique(values.flatMap((value) => classesOf(value) ?? [])),
        lost: values.filter((value) => !classesOf(value)).map((value) => value.node),
      };
    });
}

/** `object.name()` in a template, where the object's type names no class. */
function callsInTemplates(codebase: Codebase, name: string): IndirectCall[] {
  return selectionsInTemplates(codebase, name).flatMap(({ owner, use, receiver }) => {
    if (use?.access !== 'call' || Array.isArray(receiver) || isSpec(owner.file.path)) return [];
    if (receiver && codebase.resolver.classesOf(receiver.node, receiver.path)) return [];
    const node = receiver?.node ?? owner.nameNode;
    return [{ node, classes: [], lost: [node] }];
  });
}

/**
 * Whether an instance may reach a place: the template there renders it, or that file or one linked
 * to it by an import names its class, or it passes `this` to such a file.
 */
function mayReach(codebase: Codebase, info: ClassInfo, place: ts.Node): boolean {
  const { graph } = codebase;
  const { workspace } = graph;
  const file = fileOf(place);
  const owner = enclosingClass(place);
  const imports = (importer: TextFile, other: TextFile): boolean =>
    importer === other || workspace.ownImportsOf(importer).includes(other.path);
  const isNear = (other: TextFile): boolean => imports(other, file) || imports(file, other);
  return (
    (!!owner && isRenderedBy(codebase, owner, info)) ||
    (selfUses(info).handedOut.length > 0 && isNear(info.file)) ||
    referencesToClass(graph, info).some((node) => !givesNoInstance(node) && isNear(fileOf(node)))
  );
}
