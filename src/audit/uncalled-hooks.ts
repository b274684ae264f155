import ts from 'typescript';
import { angularDecorator, classListing, isView } from '../classes/angular';
import type { ClassGraph } from '../classes/class-graph';
import { type ClassInfo, enclosingClass } from '../classes/class-info';
import { identifiersNamed } from '../classes/references';
import { isSelf } from '../classes/self-uses';
import { sourcesWithWord } from '../classes/word-index';
import { isAngularHook } from '../known/hooks';
import { asAccess, callOf, findAllWith, isAssignment, nameText, resultsOf } from '../syntax/nodes';
import { declarationOf, throughConstants } from '../syntax/scope';
import { cached, unique } from '../workspace/collections';
import type { TextFile } from '../workspace/text-file';

// Finds two kinds of hook that Angular never calls: one that a helper assigns to an instance, and
// one on an object that a component provides with `useFactory` or `useValue`.

/** An assignment to a hook of a function's parameter, and the classes that pass themselves for it. */
export interface HookPatch {
  readonly node: ts.Node;
  readonly hook: string;
  readonly helper: string;
  readonly callers: readonly { readonly self: ts.Expression; readonly owner: ClassInfo }[];
}

export function hookPatchesIn(graph: ClassGraph, file: TextFile): HookPatch[] {
  return findAllWith(file.ast, /\bng[A-Z]/g, isAssignment).flatMap(({ left }) => {
    const target = asAccess(left);
    const receiver =
      target && isAngularHook(target.name) ? throughConstants(target.receiver) : undefined;
    const parameter = receiver && ts.isIdentifier(receiver) ? declarationOf(receiver) : undefined;
    if (!target || !parameter || !ts.isParameter(parameter)) return [];
    const code = parameter.parent;
    const helper = nameText(code.name ?? (code.parent as ts.NamedDeclaration).name);
    if (!helper) return [];
    const calls = graph.workspace.sources
      .filter(({ text }) => text.includes(helper))
      .flatMap((source) => identifiersNamed(source, helper))
      .flatMap(
        (name) => callOf(ts.isPropertyAccessExpression(name.parent) ? name.parent : name) ?? [],
      )
      .filter(({ expression }) => graph.functionNamedBy(expression) === code);
    const callers = calls.flatMap((call) => {
      const self = call.arguments[code.parameters.indexOf(parameter)];
      const owner = enclosingClass(call);
      return self && owner && isSelf(self) ? [{ self, owner }] : [];
    });
    return { node: target.node, hook: target.name, helper: `${helper}()`, callers };
  });
}

const hostsByGraph = new WeakMap<ClassGraph, TextFile[]>();

/** The files in which a component or directive may provide something by a factory or as a value. */
function factoryHosts(graph: ClassGraph): readonly TextFile[] {
  return cached(hostsByGraph, graph, () =>
    unique(['useFactory', 'useValue'].flatMap((word) => sourcesWithWord(graph, word))).filter(
      ({ text }) => /@(\w+\.)?(Component|Directive)\b/.test(text),
    ),
  );
}

/** The `useFactory` and `useValue` entries of components and directives that give a new object of a class. */
export function viewFactoriesOf(graph: ClassGraph, info: ClassInfo): ts.Node[] {
  const isNew = (value: ts.Expression | undefined): boolean => {
    const made = value && throughConstants(value);
    return !!made && ts.isNewExpression(made) && graph.classNamedBy(made.expression)?.info === info;
  };
  const makesOne = ({ name, initializer }: ts.PropertyAssignment): boolean => {
    if (nameText(name) !== 'useFactory') return nameText(name) === 'useValue' && isNew(initializer);
    const factory = graph.functionNamedBy(initializer);
    return !!factory && resultsOf(factory).some(isNew);
  };
  return factoryHosts(graph)
    .filter(({ text }) => text.includes(info.name))
    .flatMap(({ ast }) => findAllWith(ast, /use(?:Factory|Value)/g, ts.isPropertyAssignment))
    .filter((entry) => {
      const host = makesOne(entry) && classListing(entry, ['providers', 'viewProviders']);
      return host && isView(angularDecorator(graph, host));
    });
}
