import ts from 'typescript';
import { BUILT_IN } from '../known/packages';
import { libraryOf } from '../known/rows';
import { exportsOf, mayExport } from '../syntax/exports';
import { isBuiltIn } from '../syntax/globals';
import { type Imported, importedBy } from '../syntax/imports';
import { asSelection } from '../syntax/nodes';
import { declarationOf } from '../syntax/scope';
import { cached } from '../workspace/collections';
import { isRelative } from '../workspace/module-resolver';
import { fileOf, type TextFile } from '../workspace/text-file';
import type { Workspace } from '../workspace/workspace';
import type { Declaration } from './resolver';

/** Follows a name through imports and barrels to its declaration. It reads no package. */
export class NameResolver {
  private readonly exported = new Map<ts.Node, Map<string, Declaration | undefined>>();

  constructor(private readonly workspace: Workspace) {}

  /** Resolves `name`, `namespace.name` or `Namespace.Type`. A whole module resolves to its file. */
  declarationOf(reference: ts.Node): Declaration | undefined {
    if (ts.isIdentifier(reference)) {
      const local = declarationOf(reference);
      if (local) return this.behind(local);
      return isBuiltIn(reference.text)
        ? libraryName(BUILT_IN, undefined, reference.text)
        : undefined;
    }
    const access = asSelection(reference);
    const holder = access && this.declarationOf(access.receiver);
    if (!holder) return undefined;
    if (holder.kind === 'library')
      return holder.name === '*' ? { ...holder, name: access.name } : undefined;
    const scope = ts.isModuleDeclaration(holder.node) ? holder.node.body : holder.node;
    return scope && (ts.isSourceFile(scope) || ts.isModuleBlock(scope))
      ? this.exportOf(scope, access.name)
      : undefined;
  }

  private behind(node: ts.Node): Declaration | undefined {
    const imported = importedBy(node);
    if (imported) return this.imported(imported, fileOf(node));
    return ts.isIdentifier(node) ? this.declarationOf(node) : { kind: 'own', node };
  }

  private imported({ specifier, name }: Imported, importer: TextFile): Declaration | undefined {
    const file = this.workspace.importedSource(specifier, importer);
    if (file) return name === '*' ? { kind: 'own', node: file.ast } : this.exportOf(file.ast, name);
    return isRelative(specifier) ? undefined : libraryName(libraryOf(specifier), undefined, name);
  }

  exportOf(module: ts.SourceFile | ts.ModuleBlock, name: string): Declaration | undefined {
    const known = cached(this.exported, module, () => new Map<string, Declaration | undefined>());
    return cached(known, name, () => {
      // Barrels that re-export each other find this entry, and stop.
      known.set(name, undefined);
      const entry = exportsOf(module).named.get(name);
      if (!entry) return this.behindStars(module, name);
      return 'node' in entry ? this.behind(entry.node) : this.imported(entry, fileOf(module));
    });
  }

  private behindStars(
    barrel: ts.SourceFile | ts.ModuleBlock,
    name: string,
  ): Declaration | undefined {
    const importer = fileOf(barrel);
    const packages = new Set<string>();
    for (const specifier of exportsOf(barrel).stars) {
      const file = this.workspace.importedSource(specifier, importer);
      if (file && !mayExport(file, name)) continue;
      const found = this.imported({ specifier, name }, importer);
      if (found?.kind === 'own') return found;
      if (found?.kind === 'library' && found.name !== name) return found;
      if (found) packages.add(found.library);
    }
    // Which of several packages has the name cannot be told without reading them, so all are named.
    return packages.size ? libraryName([...packages].join(' '), undefined, name) : undefined;
  }
}

export function libraryName(
  library: string,
  holder: string | undefined,
  name: string,
): Declaration {
  return { kind: 'library', library, holder, name };
}
