import ts from 'typescript';
import type { ClassInfo } from '../../../classes/class-info';
import { identifiersNamed } from '../../../classes/references';
import type { ChangeSet } from '../../../edit/change-set';
import { newlineAt } from '../../../edit/file-style';
import { stringLiteral } from '../../../edit/imports';
import { insertion } from '../../../edit/text-edit';
import { exportsOf } from '../../../syntax/exports';
import { importedBy } from '../../../syntax/imports';
import { declarationOf, declaredIn, isReference } from '../../../syntax/scope';
import { isRelative } from '../../../workspace/module-resolver';
import { directoryOf, isWithin, moduleNameOf, relativePath } from '../../../workspace/paths';
import type { TextFile } from '../../../workspace/text-file';
import { isOwnSource, type Workspace } from '../../../workspace/workspace';
import type { Migration } from '../../migration';

function withoutExtension(path: string): string {
  return path.replace(/(\/index)?\.[cm]?tsx?$/, '');
}

/**
 * The specifier for `path` by an alias that the importer already uses, such as `@shared/*`.
 * `witness` is a file of the same folder that exists, on which the alias is tried.
 */
function byAlias(
  workspace: Workspace,
  importer: TextFile,
  path: string,
  witness: string,
): string | undefined {
  const candidates = importer.imports.flatMap((specifier) => {
    const resolved = isRelative(specifier) ? undefined : workspace.resolve(specifier, importer);
    if (!resolved || !isOwnSource(resolved)) return [];
    if (resolved === path) return [specifier];
    const [alias, folder] = [
      specifier.replace(/(\/index)?(\.js)?$/, '').split('/'),
      withoutExtension(resolved).split('/'),
    ];
    const through = (target: string): string =>
      `${alias.join('/')}/${withoutExtension(relativePath(folder.join('/'), target))}`;
    // The two are shortened by their common end, until the folder holds the path.
    while (
      !isWithin(folder.join('/'), path) &&
      alias.length > 1 &&
      alias.at(-1) === folder.at(-1)
    ) {
      alias.pop();
      folder.pop();
    }
    const isReached =
      isWithin(folder.join('/'), path) && workspace.resolve(through(witness), importer) === witness;
    return isReached ? [through(path)] : [];
  });
  return candidates.sort((a, b) => a.length - b.length)[0];
}

export function relativeSpecifier(importer: TextFile, path: string): string {
  const ending = importer.imports.some((known) => isRelative(known) && known.endsWith('.js'))
    ? '.js'
    : '';
  const relative = relativePath(directoryOf(importer.path), path).replace(/\.[cm]?tsx?$/, ending);
  return isRelative(relative) ? relative : `./${relative}`;
}

/** How a file would import one of the workspace's sources: by an alias that it uses, unless that source is near. */
export function specifierFor(workspace: Workspace, importer: TextFile, path: string): string {
  const relative = relativeSpecifier(importer, path);
  return (relative.startsWith('../') && byAlias(workspace, importer, path, path)) || relative;
}

/** Imports what has moved out of a base, in the way that each file imported the base. */
export class TargetImports {
  private readonly passedOn = new Set<string>();

  constructor(
    private readonly migration: Migration,
    private readonly changes: ChangeSet,
    private readonly base: ClassInfo,
  ) {}

  /** The name by which a file can use an export of `path`. */
  nameIn(file: TextFile, name: string, path: string): string {
    if (file.path === path) return name;
    const hidesGlobal = identifiersNamed(file, name).some(
      (node) => isReference(node) && !declarationOf(node),
    );
    const specifier = this.specifierIn(file, name, path);
    return this.changes
      .editor(file)
      .importName({ specifier, name }, hidesGlobal ? `${name}2` : name);
  }

  private specifierIn(file: TextFile, name: string, path: string): string {
    const { graph, workspace } = this.migration;
    const basePath = this.base.file.path;
    const known = [...declaredIn(file.ast).values()]
      .filter((node) => ts.isImportSpecifier(node) || ts.isImportClause(node))
      .filter((node) => ['default', this.base.name].includes(importedBy(node)?.name ?? ''))
      .flatMap((node) =>
        graph.classNamedBy(node)?.info === this.base ? (importedBy(node)?.specifier ?? []) : [],
      )[0];
    const resolved = known && workspace.resolve(known, file);
    const ending = known?.endsWith('.js') ? '.js' : '';
    const isBeside = directoryOf(path) === directoryOf(basePath);
    if (isBeside && resolved === basePath && known?.endsWith(`/${moduleNameOf(basePath)}${ending}`))
      return known.replace(/[^/]+$/, () => moduleNameOf(path) + ending);

    const relative = relativeSpecifier(file, path);
    if (!relative.startsWith('../')) return relative;
    const witness = workspace.sources.find((each) => directoryOf(each.path) === directoryOf(path));
    const aliased = byAlias(workspace, file, path, witness?.path ?? basePath);
    const barrel =
      resolved && resolved !== basePath && !isRelative(known)
        ? workspace.file(resolved)
        : undefined;
    if (aliased || !known || !barrel || !this.migration.mayEdit(barrel)) return aliased ?? relative;
    this.passOn(barrel, name, path);
    return known;
  }

  /** Exports the name from a barrel, since an alias for a barrel cannot reach the files behind it. */
  private passOn(barrel: TextFile, name: string, path: string): void {
    const key = `${barrel.path}#${name}`;
    if (this.passedOn.has(key) || exportsOf(barrel.ast).named.has(name)) return;
    this.passedOn.add(key);
    const editor = this.changes.editor(barrel);
    const { quote, semicolon, bracePadding } = editor.style;
    const newline = newlineAt(barrel.text, 0);
    const line = `export {${bracePadding}${name}${bracePadding}} from ${stringLiteral(relativeSpecifier(barrel, path), quote)}${semicolon}`;
    editor.add(
      insertion(
        barrel.text.length,
        `${/[\r\n]$/.test(barrel.text) ? '' : newline}${line}${newline}`,
      ),
    );
    this.changes.keep(barrel);
  }
}
