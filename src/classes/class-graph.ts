import ts from 'typescript';
import { append, cached, closure, unique } from '../workspace/collections';
import { fileOf, type TextFile } from '../workspace/text-file';
import { isOwnSource, type Workspace } from '../workspace/workspace';
import { classesIn, type ClassInfo } from './class-info';
import { Evaluator } from './evaluator';
import { exportsOf } from './exports';
import { importBehind, type Imported } from './imports';
import type { Lineage } from './lineage';
import { exportsClass, scanBases, type ScannedBases } from './subclass-scan';
import type { FunctionWithBody } from './syntax';

export interface ScannedBase {
  readonly name: string;
  /** The workspace's file that plainly declares it. That file is not parsed until `link` is called. */
  readonly home?: TextFile;
  link(): Lineage | undefined;
}

function keyOf(file: TextFile, name: string): string {
  return `${file.path}#${name}`;
}

interface Tree {
  readonly children: Map<Lineage, Lineage[]>;
  readonly linksByClass: Map<ClassInfo, Lineage[]>;
  /** Files with subclasses of a link, which are parsed only when its children are asked for. */
  readonly unread: Map<Lineage | string | undefined, TextFile[]>;
  /** Files with subclasses of a package's class, which no question about the workspace's own needs. */
  readonly belowPackages: TextFile[];
  readonly withLocalBases: Set<TextFile>;
  /** Files with a class that one of another file extends. */
  readonly extended: Set<TextFile | undefined>;
  readonly read: Set<TextFile>;
}

/** Who extends whom. Looking up or down parses only the files on the way. */
export class ClassGraph {
  private readonly evaluator: Evaluator;
  private readonly below = new Map<ClassInfo, Lineage[]>();
  private readonly scanned = new Map<TextFile, ScannedBases<ScannedBase> | undefined>();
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

  /** The class or function that a name, an import or an export stands for. */
  declarationNamedBy(reference: ts.Node): ts.Node | undefined {
    return this.classNamedBy(reference)?.info.node ?? this.functionNamedBy(reference);
  }

  functionNamedBy(reference: ts.Node): FunctionWithBody | undefined {
    const value = this.evaluator.evaluate(reference);
    return value.kind === 'function' ? value.node : undefined;
  }

  /** The bases of a file's classes, where they can be told without parsing the file. */
  scannedBases(file: TextFile): ScannedBases<ScannedBase> | undefined {
    return cached(this.scanned, file, () => {
      const scan = scanBases(file);
      const imported = scan?.imported.flatMap((base) => this.scannedBase(base, file) ?? []) ?? [];
      return scan?.imported.length === imported.length ? { ...scan, imported } : undefined;
    });
  }

  /** The links of a class itself: more than one for a mixin. */
  linksOf(info: ClassInfo): Lineage[] {
    const tree = (this.tree ??= this.buildTree());
    if (!info.isOwn) this.addToTree(tree, tree.belowPackages);
    return unique([this.lineageOf(info), ...(tree.linksByClass.get(info) ?? [])]);
  }

  /** Every link that has `info` above it, applied mixins too. */
  linksBelow(info: ClassInfo): readonly Lineage[] {
    return cached(this.below, info, () => {
      const tree = (this.tree ??= this.buildTree());
      const childrenOf = (link: Lineage): Lineage[] => {
        const own = tree.withLocalBases.has(link.info.file) ? [link.info.file] : [];
        const unread = [link, keyOf(link.info.file, link.info.name)].flatMap(
          (key) => tree.unread.get(key) ?? [],
        );
        this.addToTree(tree, [...own, ...unread]);
        return tree.children.get(link) ?? [];
      };
      return [...closure(this.linksOf(info).flatMap(childrenOf), childrenOf)];
    });
  }

  /** Whether a class of another file may extend one of this file's. It need not parse the file. */
  isExtendedElsewhere(file: TextFile): boolean {
    return (this.tree ??= this.buildTree()).extended.has(file);
  }

  basesFirst(classes: Iterable<ClassInfo>): ClassInfo[] {
    const depthOf = (info: ClassInfo): number => this.lineageOf(info).links.length;
    return [...classes].sort((a, b) => depthOf(a) - depthOf(b));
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

  private scannedBase(base: Imported, importer: TextFile): ScannedBase | undefined {
    const link = (): Lineage | undefined => {
      const value = this.evaluator.imported(base, importer);
      return value.kind === 'class' && !value.link.isAppliedMixin ? value.link : undefined;
    };
    const path = this.workspace.resolve(base.specifier, importer);
    const home = path && isOwnSource(path) ? this.workspace.file(path) : undefined;
    if (home && exportsClass(home, base.name)) return { name: base.name, home, link };
    return link() && { name: base.name, link };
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
    const tree: Tree = {
      children: new Map(),
      linksByClass: new Map(),
      unread: new Map(),
      belowPackages: [],
      withLocalBases: new Set(),
      extended: new Set(),
      read: new Set(),
    };
    for (const file of this.workspace.sources) {
      const scan = scanBases(file);
      const own = scan?.imported.filter(
        ({ specifier }) => !this.workspace.isPackage(specifier, file),
      );
      const bases = own?.map((base) => this.scannedBase(base, file));
      if (!scan || !bases?.every((base) => base !== undefined)) {
        this.addToTree(tree, [file]);
        continue;
      }
      for (const base of bases) {
        append(tree.unread, base.home ? keyOf(base.home, base.name) : base.link(), file);
        tree.extended.add(base.home ?? base.link()?.info.file);
      }
      if (bases.length < scan.imported.length) tree.belowPackages.push(file);
      if (scan.hasLocal) tree.withLocalBases.add(file);
    }
    return tree;
  }

  private addToTree(
    { children, linksByClass, extended, read }: Tree,
    files: readonly TextFile[],
  ): void {
    for (const info of files
      .filter((file) => !read.has(file) && read.add(file))
      .flatMap(classesIn)) {
      let link: Lineage | undefined = this.lineageOf(info);
      for (; link && !linksByClass.get(link.info)?.includes(link); link = link.parent) {
        append(linksByClass, link.info, link);
        if (link.parent) append(children, link.parent, link);
        if (link.parent && link.parent.info.file !== info.file) extended.add(link.parent.info.file);
      }
    }
  }
}
