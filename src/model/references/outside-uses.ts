import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import {
  type ClassInfo,
  enclosingClass,
  interfacesOf,
  type Member,
} from '../../classes/class-info';
import { memoized, once } from '../../classes/memo';
import { identifiersNamed, namesClass, referencesToClass } from '../../classes/references';
import type { Codebase, TypePath } from '../../classes/resolver';
import { enclosingMember, isSelf, usesOf } from '../../classes/self-uses';
import { nodesWithWord, sourcesWithWord } from '../../classes/word-index';
import { ON_DESTROY } from '../../known/hooks';
import {
  asAccess,
  asMethodCall,
  isAssignment,
  isBinary,
  nameText,
  unwrap,
} from '../../syntax/nodes';
import { declarationOf, throughConstants } from '../../syntax/scope';
import { valueWrittenTo } from '../../syntax/writes';
import { cached } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf, type TextFile } from '../../workspace/text-file';
import { classesProvidedFor } from '../providers/provider-index';
import type { MemberInTemplate } from '../templates/template-facts';
import { escapesOf, mayMeet, selfEscapesOf, templatesReferringTo } from './escapes';
import { selectionsInTemplates } from './template-receivers';

// Where is a member used on an object other than `this`? This collects each access by that name, in
// code and in templates, and asks the resolver for the receiver's class. Where the type does not
// tell, the receiver may be an instance of any class that fits the type and whose instances escape.
// The audit takes only the classes that are near.
//
//   page.save();           // certain, if `page` is typed
//   row.save();            // with `row: any`, a use of every `save` that other code can reach

/** `other.name`, `{ name } = other`, `'name' in other`, `f(other, 'name')`, or `Object.assign(other, { name })`. */
export interface OutsideUse {
  readonly node:
    ts.AccessExpression | ts.BindingElement | ts.StringLiteralLike | ts.ObjectLiteralElementLike;
  readonly receiver: ts.Node;
}

interface Reach {
  /** The classes whose instances it may reach, each with its subclasses. */
  readonly classes: readonly ClassInfo[];
  /** The receiver's type names them. */
  readonly isCertain: boolean;
  /** That, or the place has another link to them: it names them, or they give it an instance. */
  readonly isNear: boolean;
}

export type TypedOutsideUse = OutsideUse & Reach;
type OutsideTemplateUse = MemberInTemplate & Reach & { readonly owner: ClassInfo };

export const outsideAccessesIn = memoized((file: TextFile, wanted: string): OutsideUse[] => {
  const uses: OutsideUse[] = [];
  const add = (name: ts.Node | undefined, node: OutsideUse['node'], receiver: ts.Node): void => {
    if (nameText(name) === wanted) uses.push({ node, receiver });
  };
  const addKey = (key: ts.Node | undefined, object: ts.Expression): void => {
    if (key && ts.isStringLiteralLike(key)) add(key, key, unwrap(object));
  };
  const addProperties = (literal: ts.Expression, object: ts.Expression): void => {
    if (ts.isObjectLiteralExpression(literal))
      for (const property of literal.properties) add(property.name, property, unwrap(object));
  };
  nodesWithWord(file, wanted).forEach((node) => {
    const access = asAccess(node);
    if (access?.node === node && access.name === wanted)
      uses.push({ node: access.node, receiver: access.receiver });
    else if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent))
      add(node.propertyName ?? node.name, node, node.parent);
    else if (isBinary(node, ts.SyntaxKind.InKeyword)) addKey(node.left, node.right);
    else if (ts.isCallExpression(node) && node.arguments[0]) {
      const [object, ...others] = node.arguments;
      const method = asMethodCall(node);
      if (method?.name === 'assign' && nameText(method.receiver) === 'Object')
        others.forEach((source) => addProperties(source, object));
      else addKey(others[0], object);
    } else if (isAssignment(node)) addProperties(node.left, node.right);
  });
  return uses.filter(({ node }) => {
    const owner = enclosingClass(node);
    return !owner || !usesOf(owner, wanted).some((use) => use.node === node);
  });
});

/** The places where a member of some name is assigned, on any object but `this`. */
export function outsideAssignmentsIn(file: TextFile, name: string): ts.AccessExpression[] {
  return outsideAccessesIn(file, name)
    .flatMap(({ node }) => asAccess(node)?.node ?? [])
    .filter((access) => !isSelf(access.expression) && valueWrittenTo(access).length);
}

export const outsideAssignments = memoized((graph: ClassGraph, name: string) =>
  sourcesWithWord(graph, name).flatMap((file) =>
    isSpec(file.path) ? [] : outsideAssignmentsIn(file, name),
  ),
);

/** The code that may name a member on another object than `this`. Any string may be the key of a public one. */
export function mentionsOf(
  graph: ClassGraph,
  { name, visibility }: Pick<Member, 'name' | 'visibility'>,
): ts.Node[] {
  return sourcesWithWord(graph, name).flatMap((file) => [
    ...outsideAccessesIn(file, name).map(({ node }) => node),
    ...nodesWithWord(file, name).filter(
      (node) => visibility === 'public' && ts.isStringLiteralLike(node) && node.text === name,
    ),
  ]);
}

const importsOf = memoized(({ graph: { workspace } }, file: TextFile): readonly TextFile[] =>
  workspace.ownImportsOf(file).flatMap((path) => workspace.file(path) ?? []),
);

/** Whether a class implements another that it does not extend, or is provided in its place. */
function standsInFor(codebase: Codebase, info: ClassInfo, type: ClassInfo): boolean {
  return (
    interfacesOf(info).some(
      ({ expression }) => codebase.graph.classNamedBy(expression)?.info === type,
    ) ||
    (type.isOwn && classesProvidedFor(codebase, type.node).includes(info))
  );
}

export class OutsideUses {
  private readonly byRoot = new Map<ClassInfo, Map<string, TypedOutsideUse[]>>();

  constructor(private readonly codebase: Codebase) {}

  /** The uses of any member of this name, on whatever object. */
  named(name: string): OutsideUse[] {
    return sourcesWithWord(this.codebase.graph, name).flatMap((file) =>
      outsideAccessesIn(file, name),
    );
  }

  /** The uses in code of a member of `root`, or of a subclass's override of it. */
  all(root: ClassInfo, name: string): readonly TypedOutsideUse[] {
    const known = cached(this.byRoot, root, () => new Map<string, TypedOutsideUse[]>());
    return cached(known, name, () =>
      this.named(name).flatMap((use) =>
        this.reachOfCode(root, name, use).map((reach) => ({ ...use, ...reach })),
      ),
    );
  }

  /** Those that are near. */
  of(root: ClassInfo, name: string): TypedOutsideUse[] {
    return this.all(root, name).filter(({ isNear }) => isNear);
  }

  /** The near assignments in the application. They are far fewer than all uses, so few types are needed. */
  writes(root: ClassInfo, name: string): ts.Node[] {
    return outsideAssignments(this.codebase.graph, name).filter((node) =>
      this.reachOfCode(root, name, { node, receiver: unwrap(node.expression) }).some(
        ({ isNear }) => isNear,
      ),
    );
  }

  /** The uses in the templates and host bindings of other classes, as in `child.name`. */
  inTemplates(root: ClassInfo, name: string): OutsideTemplateUse[] {
    const { codebase } = this;
    return selectionsInTemplates(codebase, name).flatMap(({ receiver, ...place }) => {
      const { owner } = place;
      const isNear = (info: ClassInfo): boolean =>
        templatesReferringTo(codebase, info).some(({ file }) =>
          mayMeet(codebase, file, owner.file),
        ) ||
        referencesToClass(codebase.graph, info).some(
          (node) => enclosingMember(node)?.parent === owner.node,
        );
      const traced = Array.isArray(receiver) ? undefined : receiver;
      const typed = Array.isArray(receiver)
        ? receiver
        : traced && codebase.resolver.classesOf(traced.node, traced.path);
      const reaches = typed
        ? this.certain(root, name, typed)
        : this.guess(root, name, owner.file, isNear, traced);
      return reaches.map((reach) => ({ ...place, ...reach }));
    });
  }

  private reachOfCode(root: ClassInfo, name: string, { node, receiver }: OutsideUse): Reach[] {
    const { codebase } = this;
    const { graph, resolver } = codebase;
    const file = fileOf(node);
    const isNamed = (info: ClassInfo): boolean => namesClass(graph, file, info);
    const typed = resolver.classesOf(receiver);
    // A spec only touches the classes that it builds, whatever type it gives its variables.
    const builtBySpec = (info: ClassInfo): ClassInfo[] => {
      const built = info.isAbstract ? graph.descendantsOf(info).filter(isNamed) : [];
      return built.length ? built : [info];
    };
    if (typed) return this.certain(root, name, typed, isSpec(file.path) ? builtBySpec : undefined);
    if (ts.isExpression(receiver) && ts.isObjectLiteralExpression(throughConstants(receiver)))
      return [];
    // `echarts.init()` calls a function of a module.
    if (ts.isIdentifier(receiver) && ts.isNamespaceImport(declarationOf(receiver) ?? receiver))
      return [];
    // A spec also gets hold of the children of the component that it builds.
    const isRendered = (info: ClassInfo): boolean =>
      isSpec(file.path) &&
      resolver.isUntyped(receiver) &&
      ['debugElement', 'query', 'queryAll'].some((word) => identifiersNamed(file, word).length) &&
      importsOf(codebase, file).some(
        (other) => other === info.file || importsOf(codebase, other).includes(info.file),
      );
    const isGivenHere = (info: ClassInfo): boolean =>
      [info.file, ...importsOf(codebase, info.file)].includes(file) &&
      selfEscapesOf(codebase, info).length > 0;
    const isNear = (info: ClassInfo): boolean =>
      isNamed(info) || isRendered(info) || isGivenHere(info);
    // A string beside an untyped object is far more often an event or an attribute than a key.
    return this.guess(root, name, file, isNear, { node: receiver, path: [] }).filter(
      (reach) => reach.isNear || !ts.isStringLiteralLike(node),
    );
  }

  private certain(
    root: ClassInfo,
    name: string,
    typed: readonly ClassInfo[],
    narrow = (info: ClassInfo): ClassInfo[] => [info],
  ): Reach[] {
    const { codebase } = this;
    const { graph } = codebase;
    const classes = typed.flatMap((info) => {
      if (graph.chainOf(info).includes(root) || graph.descendantsOf(root).includes(info))
        return narrow(info);
      return graph.chainOf(root).includes(info) && graph.chainOf(info).find(name)
        ? narrow(root)
        : [];
    });
    if (classes.length) return [{ classes, isCertain: true, isNear: true }];
    const standIns = (codebase.staysNear ? [] : [root, ...graph.descendantsOf(root)]).filter(
      (info) => typed.some((type) => standsInFor(codebase, info, type)),
    );
    return standIns.length ? [{ classes: standIns, isCertain: false, isNear: false }] : [];
  }

  private guess(
    root: ClassInfo,
    name: string,
    file: TextFile,
    isNear: (info: ClassInfo) => boolean,
    receiver?: { readonly node: ts.Node; readonly path: TypePath },
  ): Reach[] {
    const { codebase } = this;
    const { graph, resolver } = codebase;
    const isUntyped = !receiver || resolver.isUntyped(receiver.node, receiver.path);
    const shapes = isUntyped ? [] : resolver.shapeOf(receiver.node, receiver.path);
    const fitting = [root, ...graph.descendantsOf(root)].filter((info) => {
      const chain = graph.chainOf(info);
      return (
        isUntyped ||
        (chain.find(name)?.member.visibility === 'public' &&
          shapes.some((shape) => shape.every((property) => chain.find(property))))
      );
    });
    const near = fitting.filter(isNear);
    // Who calls the destroy hook by hand is traced with the flow of values, which is more exact.
    const looksFar = !codebase.staysNear && !isSpec(file.path) && name !== ON_DESTROY;
    const far = (looksFar ? fitting : []).filter(
      (info) =>
        !near.includes(info) &&
        mayMeet(codebase, file, info.file) &&
        escapesOf(codebase, info).length,
    );
    return [near, far]
      .filter(({ length }) => length)
      .map((classes) => ({ classes, isCertain: false, isNear: classes === near }));
  }
}

export const outsideUsesIn = once((codebase) => new OutsideUses(codebase));
