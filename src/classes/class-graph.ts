import ts from 'typescript';
import { append, cached, closure, unique } from '../workspace/collections';
import { fileOf, type TextFile } from '../workspace/text-file';
import { isOwnSource, type Workspace } from '../workspace/workspace';
import { classesIn, type ClassInfo } from './class-info';
import { Evaluator } from './evaluator';
import { exportsOf } from './exports';
import { type Imported, importBehind } from './imports';
import type { Lineage } from './lineage';
import type { FunctionWithBody } from './syntax';

/** Text that may hold a class with a base. It errs towards yes. */
export function mayExtend(text: string): boolean {
  return /\bclass\b(?:\s*[^\s<{/]*\s*(?:extends\b|\/[/*])|\s*[^\s<{/]*\s*<[^]*\bextends\b)/.test(
    text,
  );
}

interface Tree {
  readonly children: Map<Lineage, Lineage[]>;
  readonly linksByClass: Map<ClassInfo, Lineage[]>;
}

/** Who extends whom. Looking up reads only the files on the way; looking down reads all subclasses. */
export class ClassGraph {
  private readonly evaluator: Evaluator;
  private readonly below = new Map<ClassInfo, Lineage[]>();
  private tree?: Tree;

  constructor(readonly workspace: Workspace) {
    this.evaluator = new Evaluator(workspace);
  }

  lineageOf(info: ClassInfo): Lineage {
    return this.evaluator.lineageOf(info);
  }

  classNamedBy(reference: ts.Node): Lineage | undefined {
    const value = this.evaluator.evaluate(reference);
    return value.kind === 'class' ? value.link : undefined;
  }

  functionNamedBy(reference: ts.Node): FunctionWithBody | undefined {
    const value = this.evaluator.evaluate(reference);
    return value.kind === 'function' ? value.node : undefined;
  }

  /** Every link that has `info` above it, applied mixins too. */
  linksBelow(info: ClassInfo): readonly Lineage[] {
    return cached(this.below, info, () => {
      const { children, linksByClass } = (this.tree ??= this.buildTree());
      const childrenOf = (link: Lineage): Lineage[] => children.get(link) ?? [];
      return [...closure((linksByClass.get(info) ?? []).flatMap(childrenOf), childrenOf)];
    });
  }

  descendantsOf(info: ClassInfo): ClassInfo[] {
    return unique(this.linksBelow(info).map((link) => link.info));
  }

  /** The chains of `info` and of each class that extends it: one for each kind of instance. */
  lineagesWith(info: ClassInfo): Lineage[] {
    return [this.lineageOf(info), ...this.linksBelow(info).filter((link) => !link.isAppliedMixin)];
  }

  /** Every class whose code can run on the same object as the code of `info`. */
  relativesOf(info: ClassInfo): ClassInfo[] {
    const links = closure([this.lineageOf(info), ...this.linksBelow(info)], ({ parent }) =>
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
    return imported && name && this.comesFrom(imported, fileOf(reference), packageName, new Set())
      ? name
      : undefined;
  }

  private comesFrom(
    { specifier, name }: Imported,
    importer: TextFile,
    packageName: string,
    seen: Set<string>,
  ): boolean {
    if (specifier === packageName || specifier.startsWith(`${packageName}/`)) return true;
    const path = this.workspace.resolve(specifier, importer);
    const barrel =
      path && isOwnSource(path) && !seen.has(path) ? this.workspace.file(path) : undefined;
    if (!barrel) return false;
    seen.add(barrel.path);
    const { named, stars } = exportsOf(barrel.ast);
    const entry = named.get(name);
    const passedOn =
      entry && 'node' in entry ? ts.isIdentifier(entry.node) && importBehind(entry.node) : entry;
    const sources = entry
      ? passedOn
        ? [passedOn]
        : []
      : stars.map((star) => ({ specifier: star, name }));
    return sources.some(
      (source) => source.name === name && this.comesFrom(source, barrel, packageName, seen),
    );
  }

  private buildTree(): Tree {
    const tree: Tree = { children: new Map(), linksByClass: new Map() };
    const subclasses = this.workspace.sources
      .filter(({ text }) => mayExtend(text))
      .flatMap(classesIn);
    closure(
      subclasses.map((info) => this.lineageOf(info)),
      (link) => {
        append(tree.linksByClass, link.info, link);
        if (link.parent) append(tree.children, link.parent, link);
        return link.parent ? [link.parent] : [];
      },
    );
    return tree;
  }
}
