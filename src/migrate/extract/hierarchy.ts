import ts from 'typescript';
import { angularDecorator, templateOf } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { classesIn, type ClassInfo } from '../../classes/class-info';
import { memoized, once } from '../../classes/memo';
import {
  classExtending,
  importersOf,
  referencesToClass,
  starExportsOf,
} from '../../classes/references';
import { filesWithWord, sourcesWithWord } from '../../classes/word-index';
import { ANGULAR_CORE } from '../../known/packages';
import { words } from '../../known/rows';
import { instancesOf } from '../../model/injectors/instances';
import { isLazyImport } from '../../syntax/expressions';
import {
  asAccess,
  callTaking,
  findAll,
  isBinary,
  nameText,
  propertyValue,
  stringValue,
} from '../../syntax/nodes';
import { cached, closure, unique } from '../../workspace/collections';
import { directoryOf, isSpec, isTypeScriptSource, resolvePath } from '../../workspace/paths';
import { fileOf, type TextFile } from '../../workspace/text-file';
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

/** Its file, template and styles, and the other files that name it or pass it on without extending it. */
export function filesOfBase(graph: ClassGraph, base: ClassInfo): TextFile[] {
  const barrels = closure([base.file], (file) => starExportsOf(graph, file).map(fileOf));
  const subclasses = graph.descendantsOf(base).map(({ file }) => file);
  const others = [
    ...barrels,
    ...importersOf(graph, base.file),
    ...sourcesWithWord(graph, base.name),
  ];
  return [
    base.file,
    ...assetsOf(graph, base),
    ...others.filter((file) => !subclasses.includes(file)),
  ];
}

export function assetsOf(graph: ClassGraph, info: ClassInfo): TextFile[] {
  const metadata = angularDecorator(graph, info)?.metadata;
  return ['templateUrl', 'styleUrl', 'styleUrls']
    .flatMap((key) => propertyValue(metadata, key) ?? [])
    .flatMap((value) => findAll(value, ts.isStringLiteralLike))
    .flatMap(
      ({ text }) => graph.workspace.file(resolvePath(directoryOf(info.file.path), text)) ?? [],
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

const LOOK_UPS = words(
  'inject viewChild viewChildren contentChild contentChildren Inject ViewChild ViewChildren ContentChild ContentChildren',
);

/** Where the application hands a class to code that may create it, such as a route or a dialog. */
export const handOversToCode = memoized((graph: ClassGraph, info: ClassInfo): ts.Node[] => {
  const onlyLooksFor = ({ parent }: ts.Node): boolean => {
    const call = ts.isCallExpression(parent)
      ? parent
      : ts.isArrowFunction(parent) && callTaking(parent);
    if (!call)
      return (
        ts.isPropertyAccessExpression(parent) ||
        isBinary(parent, ts.SyntaxKind.InstanceOfKeyword) ||
        (ts.isPropertyAssignment(parent) &&
          ['provide', 'useExisting', 'read'].includes(nameText(parent.name) ?? ''))
      );
    const callee =
      asAccess(call.expression)?.name === 'required'
        ? asAccess(call.expression)?.receiver
        : call.expression;
    const name = callee && graph.packageExport(callee, ANGULAR_CORE, [...LOOK_UPS, 'forwardRef']);
    return name === 'forwardRef' ? onlyLooksFor(call) || isListing(graph, call) : !!name;
  };
  const named = referencesToClass(graph, info).filter(
    (node) =>
      !ts.isPartOfTypeNode(node) &&
      !classExtending(node) &&
      !isListing(graph, node) &&
      !onlyLooksFor(node),
  );
  return [...named, ...lazyImportsOf(graph, info.file)].filter(
    (node) => !isSpec(fileOf(node).path),
  );
});

/** An `import()` gives all of a file's classes, also through a barrel, and need not name one. */
function lazyImportsOf(graph: ClassGraph, file: TextFile): ts.Node[] {
  const leadsTo = (specifier: ts.Expression | undefined, { path }: TextFile): boolean =>
    !!specifier &&
    graph.workspace.resolve(stringValue(specifier) ?? '', fileOf(specifier)) === path;
  const modules = closure([file], (module) =>
    importersOf(graph, module).filter(({ ast }) =>
      ast.statements.some(
        (node) => ts.isExportDeclaration(node) && leadsTo(node.moduleSpecifier, module),
      ),
    ),
  );
  return [...modules].flatMap((module) =>
    importersOf(graph, module)
      .flatMap((importer) => lazyImportsIn(importer))
      .filter((call) => leadsTo(call.arguments[0], module)),
  );
}

const lazyImportsIn = once(({ ast }: TextFile) =>
  findAll(ast, ts.isCallExpression).filter(isLazyImport),
);
