import type ts from 'typescript';
import { importBehind } from '../syntax/imports';
import { type FunctionWithBody, unwrap } from '../syntax/nodes';
import { append, cached, closure, unique } from '../workspace/collections';
import type { Workspace } from '../workspace/workspace';
import { classesIn, type ClassInfo } from './class-info';
import { Evaluator } from './evaluator';
import type { InheritanceChain } from './inheritance-chain';
import { NameResolver } from './names';
import { isReplacedCode } from './replaced-code';
import type { Declaration } from './resolver';
import { holdsWord } from './word-index';

interface Tree {
  readonly children: Map<InheritanceChain, InheritanceChain[]>;
  readonly linksByClass: Map<ClassInfo, InheritanceChain[]>;
}

/** Who extends whom. The first look downwards reads every file that holds the word `extends`. */
export class ClassGraph {
  private readonly evaluator: Evaluator;
  readonly names: NameResolver;
  private readonly below = new Map<ClassInfo, InheritanceChain[]>();
  private tree?: Tree;

  constructor(readonly workspace: Workspace) {
    this.evaluator = new Evaluator(workspace);
    this.names = new NameResolver(workspace);
  }

  /** What a name stands for, through imports and barrels. A package is known by its name alone. */
  declarationOf(reference: ts.Node): Declaration | undefined {
    return this.names.declarationOf(reference);
  }

  chainOf(info: ClassInfo): InheritanceChain {
    return this.evaluator.chainOf(info);
  }

  classNamedBy(reference: ts.Node): InheritanceChain | undefined {
    const value = this.evaluator.evaluate(reference);
    return value.kind === 'class' ? value.link : undefined;
  }

  /** The class or function that a name, an import or an export stands for. */
  declarationNamedBy(reference: ts.Node): ts.Node | undefined {
    return this.classNamedBy(reference)?.info.node ?? this.functionNamedBy(reference);
  }

  functionNamedBy(reference: ts.Node): FunctionWithBody | undefined {
    const value = this.evaluator.evaluate(reference);
    return value.kind === 'function' && !isReplacedCode(this.workspace, value.node)
      ? value.node
      : undefined;
  }

  /** The links of a class itself: more than one for a mixin. */
  linksOf(info: ClassInfo): InheritanceChain[] {
    const tree = (this.tree ??= this.buildTree());
    return unique([this.chainOf(info), ...(tree.linksByClass.get(info) ?? [])]);
  }

  /** Every link that has `info` above it, applied mixins too. */
  linksBelow(info: ClassInfo): readonly InheritanceChain[] {
    return cached(this.below, info, () => {
      const tree = (this.tree ??= this.buildTree());
      const childrenOf = (link: InheritanceChain): InheritanceChain[] =>
        tree.children.get(link) ?? [];
      return [...closure(this.linksOf(info).flatMap(childrenOf), childrenOf)];
    });
  }

  basesFirst(classes: Iterable<ClassInfo>): ClassInfo[] {
    const depthOf = (info: ClassInfo): number => this.chainOf(info).links.length;
    return [...classes].sort((a, b) => depthOf(a) - depthOf(b));
  }

  descendantsOf(info: ClassInfo): ClassInfo[] {
    return unique(this.linksBelow(info).map((link) => link.info));
  }

  /** The chains of `info` and of each class that extends it: one for each kind of instance. */
  chainsWith(info: ClassInfo): InheritanceChain[] {
    return [this.chainOf(info), ...this.linksBelow(info).filter((link) => !link.isAppliedMixin)];
  }

  /** Every class whose code can run on the same object as the code of `info`. */
  hierarchyOf(info: ClassInfo): ClassInfo[] {
    const links = closure([this.chainOf(info), ...this.linksBelow(info)], ({ parent }) =>
      parent ? [parent] : [],
    );
    return unique([...links].map((link) => link.info));
  }

  /**
   * The name under which a package exports what `reference` stands for, seen through renamed and
   * namespace imports and the workspace's own barrels. Only one of `names` is ever returned.
   */
  packageExport<Name extends string>(
    reference: ts.Expression | ts.EntityName,
    packageName: string,
    names: readonly Name[],
  ): Name | undefined {
    const imported = importBehind(reference);
    const name = names.find((candidate) => candidate === imported?.name);
    if (!imported || !name) return undefined;
    if (`${imported.specifier}/`.startsWith(`${packageName}/`)) return name;
    const found = this.declarationOf(unwrap(reference));
    const isOfPackage = found?.kind === 'library' && found.library.split(' ').includes(packageName);
    return isOfPackage && found.name === name ? name : undefined;
  }

  private buildTree(): Tree {
    const { children, linksByClass }: Tree = { children: new Map(), linksByClass: new Map() };
    const files = this.workspace.sources.filter((file) => holdsWord(file, 'extends'));
    for (const info of files.flatMap(classesIn)) {
      let link: InheritanceChain | undefined = this.chainOf(info);
      for (; link && !linksByClass.get(link.info)?.includes(link); link = link.parent) {
        append(linksByClass, link.info, link);
        if (link.parent) append(children, link.parent, link);
      }
    }
    return { children, linksByClass };
  }
}
