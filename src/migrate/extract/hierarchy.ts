import ts from 'typescript';
import { templateOf } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { classesIn, type ClassInfo } from '../../classes/class-info';
import { classExtending, referencesToClass } from '../../classes/references';
import { Codebase } from '../../classes/resolver';
import { isSelf } from '../../classes/self-uses';
import { filesWithWord, sourcesWithWord } from '../../classes/word-index';
import { instancesOf } from '../../model/injectors/instances';
import { listingsIn } from '../../model/references/computed-keys';
import { callTaking, findAll, isBinary, unwrap } from '../../syntax/nodes';
import { cached, unique } from '../../workspace/collections';
import { isSpec, isTypeScriptSource } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { isListing } from '../remove-declaration';

const subclassesByGraph = new WeakMap<ClassGraph, Map<ClassInfo, ClassInfo[]>>();

/** The classes that extend a class directly. A mixin that is applied to it is one. */
export function directSubclassesOf(graph: ClassGraph, base: ClassInfo): readonly ClassInfo[] {
  const known = cached(subclassesByGraph, graph, () => new Map<ClassInfo, ClassInfo[]>());
  return cached(known, base, () =>
    unique(
      graph.linksBelow(base).flatMap(({ parent, info }) => (parent?.info === base ? [info] : [])),
    ),
  );
}

/** Those of some classes that extend none of the others. */
export function topmost(graph: ClassGraph, classes: Iterable<ClassInfo>): ClassInfo[] {
  const all = new Set(classes);
  return [...all].filter((info) => {
    let link = graph.chainOf(info).parent;
    while (link && !all.has(link.info)) link = link.parent;
    return !link;
  });
}

/** The concrete classes at or below some, each of which must list a provider for itself. */
export function concreteClasses(graph: ClassGraph, holders: readonly ClassInfo[]): ClassInfo[] {
  return unique(holders.flatMap((info) => instancesOf(graph, info)).map(({ info }) => info)).filter(
    ({ isAbstract }) => !isAbstract,
  );
}

/** The other components that have the same template file as a class. */
export function sharersOfTemplate(graph: ClassGraph, info: ClassInfo): ClassInfo[] {
  const template = templateOf(graph, info);
  if (template?.kind !== 'file') return [];
  const name = template.file.path.split('/').at(-1) ?? '';
  const [rarest = []] = (name.match(/[\w$]+/g) ?? [])
    .map((word) => filesWithWord(graph, word))
    .sort((a, b) => a.length - b.length);
  return rarest
    .filter(({ path, text }) => isTypeScriptSource(path) && text.includes(name))
    .flatMap(classesIn)
    .filter((other) => {
      const theirs = other === info ? undefined : templateOf(graph, other);
      return theirs?.kind === 'file' && theirs.file === template.file;
    });
}

/** Where the fields of a class are listed, as by `JSON.stringify(this)`. An accessor is not among them. */
export function enumerationOf(codebase: Codebase, info: ClassInfo): ts.Node | undefined {
  return listingsIn(info)[0] ?? spreadsOf(codebase, info)[0];
}

/** Where the application hands a class to code that creates it, such as a route or a dialog. */
export function createdByCode(graph: ClassGraph, info: ClassInfo): ts.Node | undefined {
  const onlyLooksFor = ({ parent }: ts.Node): boolean =>
    ts.isPropertyAccessExpression(parent) ||
    (ts.isArrowFunction(parent) &&
      /forwardRef$/.test(callTaking(parent)?.expression.getText() ?? '')) ||
    isBinary(parent, ts.SyntaxKind.InstanceOfKeyword) ||
    (ts.isPropertyAssignment(parent) &&
      /^(provide|useExisting|read)$/.test(parent.name.getText())) ||
    (ts.isCallExpression(parent) &&
      /^(inject|(view|content)Child(ren)?)\b/i.test(parent.expression.getText()));
  return referencesToClass(graph, info).find(
    (node) =>
      !isSpec(fileOf(node).path) &&
      !ts.isPartOfTypeNode(node) &&
      !classExtending(node) &&
      !isListing(graph, node) &&
      !onlyLooksFor(node),
  );
}

/** Where other code that knows a class copies the fields of one of its objects. */
function spreadsOf({ graph, resolver }: Codebase, info: ClassInfo): ts.Node[] {
  const isInstance = (node: ts.Expression): boolean =>
    !isSelf(node) && !!resolver.classesOf(unwrap(node))?.includes(info);
  return (info.isOwn ? sourcesWithWord(graph, info.name) : [])
    .filter(({ path }) => !isSpec(path))
    .flatMap(({ ast }) => findAll(ast, ts.isSpreadAssignment))
    .filter(({ expression }) => isInstance(expression));
}
