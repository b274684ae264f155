import ts from 'typescript';
import { templateOf } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { classesIn, type ClassInfo, enclosingClass } from '../../classes/class-info';
import { namesClass } from '../../classes/references';
import type { Codebase, Resolver } from '../../classes/resolver';
import { selfUses, usesOf } from '../../classes/self-uses';
import { sourcesWithWord, templatesWithWord } from '../../classes/word-index';
import { asAccess, calleeName, hasBody, nameText, unwrap, walk } from '../../syntax/nodes';
import { append, cached, unique } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { escapeRegExp } from '../../workspace/text';
import { fileOf, type TextFile } from '../../workspace/text-file';
import { openingTags, selectorsOf } from '../templates/selectors';

// Where is a member used on an object other than `this`? This collects each access by that name,
// and asks the resolver for the receiver's class. Where the type does not tell, it guesses: the
// receiver may be any class of a fitting shape that the file names, or that passes `this` to that
// file. Such a use has `isCertain: false`. An object that arrives in any other way is missed.
//
//   page.save();           // certain, if `page` is typed
//   (row as any).save();   // a guess

/** `other.name`, `const { name } = other`, `spyOn(other, 'name')`, or `Object.assign(other, { name })`. */
export interface OutsideUse {
  readonly node:
    ts.AccessExpression | ts.BindingElement | ts.StringLiteralLike | ts.ObjectLiteralElementLike;
  readonly receiver: ts.Node;
}

export interface TypedOutsideUse extends OutsideUse {
  /** The classes whose instances it may reach, each with its subclasses. */
  readonly classes: readonly ClassInfo[];
  /** False where the receiver's type does not tell, and the classes are a cautious guess. */
  readonly isCertain: boolean;
}

const usesByFile = new WeakMap<TextFile, Map<string, OutsideUse[]>>();

function accessesIn(file: TextFile): Map<string, OutsideUse[]> {
  return cached(usesByFile, file, () => {
    const uses = new Map<string, OutsideUse[]>();
    walk(file.ast, (node) => {
      const access = asAccess(node);
      if (access?.node === node)
        append(uses, access.name, { node: access.node, receiver: access.receiver });
      else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent)) {
        append(uses, nameText(node.propertyName ?? node.name) ?? '', {
          node,
          receiver: node.parent,
        });
      } else if (ts.isCallExpression(node) && node.expression.getText() === 'Object.assign') {
        const [receiver, ...sources] = node.arguments;
        for (const property of sources
          .filter(ts.isObjectLiteralExpression)
          .flatMap(({ properties }) => properties)) {
          if (receiver)
            append(uses, nameText(property.name) ?? '', {
              node: property,
              receiver: unwrap(receiver),
            });
        }
      } else if (
        ts.isCallExpression(node) &&
        /spy|stub|replaceProperty|defineProperty/i.test(calleeName(node) ?? '')
      ) {
        const [receiver, key] = node.arguments;
        if (receiver && key && ts.isStringLiteralLike(key))
          append(uses, key.text, { node: key, receiver: unwrap(receiver) });
      }
    });
    return uses;
  });
}

export class OutsideUses {
  private readonly byName = new Map<string, OutsideUse[]>();
  private readonly byRoot = new Map<ClassInfo, Map<string, TypedOutsideUse[]>>();
  private readonly imports = new Map<TextFile, readonly TextFile[]>();
  private readonly templatesByName = new Map<string, Map<TextFile, Selection>>();
  private readonly receivers = new Map<ts.Node, ClassInfo[] | undefined>();

  constructor(
    private readonly graph: ClassGraph,
    private readonly resolver: Resolver,
  ) {}

  /** The uses of a member of `root`, or of a subclass's override of it. */
  of(root: ClassInfo, name: string): readonly TypedOutsideUse[] {
    const known = cached(this.byRoot, root, () => new Map<string, TypedOutsideUse[]>());
    return cached(known, name, () => this.find(root, name));
  }

  private find(root: ClassInfo, name: string): TypedOutsideUse[] {
    const uses = this.named(name);
    if (!uses.length) return [];
    const { graph, resolver } = this;
    const hierarchy = new Set([root, ...graph.descendantsOf(root)]);
    const above = graph.chainOf(root).classes;
    return uses.flatMap((use) => {
      const typed = cached(this.receivers, use.receiver, () => resolver.classesOf(use.receiver));
      const file = fileOf(use.node);
      const namedInFile = (classes: Iterable<ClassInfo>): ClassInfo[] =>
        [...classes].filter((info) => namesClass(graph, file, info));
      const isUntyped = !typed && resolver.isUntyped(use.receiver);
      let classes = typed
        ? typed.flatMap((info) =>
            hierarchy.has(info)
              ? [info]
              : above.includes(info) && graph.chainOf(info).find(name)
                ? [root]
                : [],
          )
        : this.guess(use, [...hierarchy], namedInFile(hierarchy), isUntyped, name);
      if (typed && isSpec(file.path))
        classes = classes.flatMap((info) => this.builtBySpec(info, namedInFile));
      return classes.length ? [{ ...use, classes, isCertain: !!typed }] : [];
    });
  }

  /** The templates that may reach a member of `root` through a reference, as in `child.name`. */
  inTemplates(root: ClassInfo, name: string): { file: TextFile; classes: ClassInfo[] }[] {
    const { graph } = this;
    const suspects = cached(this.templatesByName, name, () => templatesSelecting(graph, name));
    if (!suspects.size) return [];

    const hierarchy = [root, ...graph.descendantsOf(root)];
    const byReference = [...suspects].map(([file, { tags }]) => {
      const isOnTag = (info: ClassInfo): boolean =>
        [...selectorsOf(graph, info, 'selector'), ...selectorsOf(graph, info, 'exportAs')].some(
          (words) => tags.some((tag) => words.every((word) => tag.has(word))),
        );
      return { file, classes: tags.length ? hierarchy.filter(isOnTag) : [] };
    });
    const byMember = unique(hierarchy.flatMap((info) => sourcesWithWord(graph, info.name)))
      .flatMap(classesIn)
      .flatMap((info) => {
        const template = templateOf(graph, info);
        const file = template?.kind === 'file' ? template.file : info.file;
        const receivers =
          template && template.kind !== 'unreadable' && suspects.get(file)?.receivers;
        if (!receivers) return [];
        // A template variable, or the result of code that names no type, may come from any member.
        const declarations = (
          template.kind === 'file' ? receivers : receiversOf(name, template.text)
        ).map((receiver) => {
          const node = graph.chainOf(info).find(receiver)?.member.node;
          return node && !(hasBody(node) && !node.type) ? node : info.node.members;
        });
        const words = new Set(
          declarations
            .flat()
            .flatMap(
              (node) => (hasBody(node) ? node.type : node)?.getText().match(/[\w$]+/g) ?? [],
            ),
        );
        // Another class may have the same name.
        const homes = unique(declarations.flat().map(fileOf));
        const isMeant = (other: ClassInfo): boolean =>
          words.has(other.name) &&
          homes.some((home) => home === other.file || namesClass(graph, home, other));
        return [{ file, classes: hierarchy.filter(isMeant) }];
      });
    return [...byReference, ...byMember].filter(({ classes }) => classes.length);
  }

  /** The uses of any member of this name, on whatever object. */
  named(name: string): OutsideUse[] {
    return cached(this.byName, name, () =>
      sourcesWithWord(this.graph, name)
        .flatMap((file) => accessesIn(file).get(name) ?? [])
        .filter(({ node }) => {
          const owner = enclosingClass(node);
          return !owner || !usesOf(owner, name).some((use) => use.node === node);
        }),
    );
  }

  /**
   * A receiver of unknown class may be any class that the file names, or that lets `this` escape to
   * it.
   */
  private guess(
    use: OutsideUse,
    hierarchy: ClassInfo[],
    named: ClassInfo[],
    isUntyped: boolean,
    name: string,
  ): ClassInfo[] {
    const shapes = isUntyped ? [] : this.resolver.shapeOf(use.receiver);
    const isOpen = (info: ClassInfo): boolean => {
      const chain = this.graph.chainOf(info);
      return (
        isUntyped ||
        (chain.find(name)?.member.visibility === 'public' &&
          shapes.some((shape) => shape.every((property) => chain.find(property))))
      );
    };
    const handsItselfOut = (info: ClassInfo): boolean =>
      selfUses(info).handedOut.some(
        ({ parent }) =>
          !(
            ts.isCallExpression(parent) &&
            ['next', 'emit', 'untilDestroyed'].includes(calleeName(parent) ?? '')
          ),
      );
    const { workspace } = this.graph;
    const importsOf = (importer: TextFile): readonly TextFile[] =>
      cached(this.imports, importer, () =>
        workspace.ownImportsOf(importer).flatMap((path) => workspace.file(path) ?? []),
      );
    const file = fileOf(use.node);
    // A spec also gets hold of the children of the component that it builds.
    const isRendered = (info: ClassInfo): boolean =>
      isUntyped &&
      isSpec(file.path) &&
      /\b(debugElement|query(All)?)\b/.test(file.text) &&
      importsOf(file).some((other) => other === info.file || importsOf(other).includes(info.file));
    return hierarchy.filter(
      (info) =>
        isOpen(info) &&
        (named.includes(info) ||
          isRendered(info) ||
          (handsItselfOut(info) && [info.file, ...importsOf(info.file)].includes(file))),
    );
  }

  /** A spec only touches the classes that it builds, whatever type it gives its variables. */
  private builtBySpec(
    info: ClassInfo,
    namedInFile: (classes: ClassInfo[]) => ClassInfo[],
  ): ClassInfo[] {
    const built = namedInFile(this.graph.descendantsOf(info));
    return built.length && info.isAbstract ? built : [info];
  }
}

const finders = new WeakMap<Codebase, OutsideUses>();

export function outsideUsesIn(codebase: Codebase): OutsideUses {
  return cached(finders, codebase, () => new OutsideUses(codebase.graph, codebase.resolver));
}

/** Where a template has `receiver.name`: the receivers, and the tags that they may refer to. */
interface Selection {
  readonly receivers: readonly string[];
  readonly tags: readonly ReadonlySet<string>[];
}

function templatesSelecting(graph: ClassGraph, name: string): Map<TextFile, Selection> {
  const entries = templatesWithWord(graph, name).flatMap((file): [TextFile, Selection][] => {
    const receivers = receiversOf(name, file.text);
    const hasVariable = receivers.some((receiver) => file.text.includes(`let-${receiver}`));
    const tags = (receivers.length ? openingTags(file.text) : []).filter(
      (tag) =>
        receivers.some((receiver) => tag.has(`#${receiver}`)) ||
        (hasVariable && [...tag].some((word) => word.startsWith('#'))),
    );
    return receivers.length ? [[file, { receivers, tags }]] : [];
  });
  return new Map(entries);
}

function receiversOf(name: string, text: string): string[] {
  const pattern = new RegExp(
    `(?<![\\w$])([\\w$]+)(?:\\(?\\)|\\[[^\\]]*\\])?[?!]?\\.${escapeRegExp(name)}(?![\\w$])`,
    'g',
  );
  const receivers = [...text.matchAll(pattern)].map(([, receiver = '']) => receiver);
  return unique(receivers).filter((receiver) => receiver !== 'this');
}
