/**
 * Which files could a change break? Those that change, those in which an import comes to mean
 * another file, and all that import one of these, however indirectly. If one of them declares
 * something global, every file. It errs towards too many, since the compiler then checks each.
 *
 *     heartbeat.ts changes  <-  startup.ts imports it  <-  app.ts imports that: all three
 */
import ts from 'typescript';
import type { FileChange } from '../edit/change-set';
import { append, closure } from '../workspace/collections';
import { isJavaScript, isOwnCode } from '../workspace/paths';
import type { TextFile } from '../workspace/text-file';
import type { TsConfig } from '../workspace/tsconfig';
import type { Workspace } from '../workspace/workspace';
import { Overlay } from './overlay';

/** Among the files of some tsconfigs that share a program, and so resolve imports as the first does. */
export function affectedFiles(
  workspace: Workspace,
  configs: readonly TsConfig[],
  changes: readonly FileChange[],
): string[] {
  const [before, after] = [new Overlay(workspace), new Overlay(workspace, changes)];
  const options = configs[0]?.options ?? {};
  const resolveAfter = after.resolver(options);
  const addsOrDeletes = changes.some((change) => !change.before || !change.after);
  const resolveBefore = addsOrDeletes ? before.resolver(options) : resolveAfter;

  const importers = new Map<string, string[]>();
  const redirected: string[] = [];
  const roots = configs.flatMap((config) => after.rootFiles(config)).filter(isOwnCode);
  const compiled = closure(roots, (path) =>
    (after.file(path)?.imports ?? []).flatMap((specifier) => {
      const imported = resolveAfter(specifier, path);
      if (imported !== resolveBefore(specifier, path)) redirected.push(path);
      if (!imported || !isOwnCode(imported)) return [];
      append(importers, imported, path);
      return [imported];
    }),
  );
  const changed = changes.map(({ path }) => path).filter((path) => compiled.has(path));
  const affected = [...closure([...changed, ...redirected], (path) => importers.get(path) ?? [])];
  const versions = [
    ...affected.map((path) => after.file(path)),
    ...changes.map((change) => change.before),
  ];
  return versions.some(declaresGlobals) ? [...compiled] : affected;
}

/** Other files can use what it declares without importing it. */
function declaresGlobals(file: TextFile | undefined): boolean {
  if (!file || !isOwnCode(file.path) || isJavaScript(file.path)) return false;
  const isAugmentation = (node: ts.Node): boolean =>
    ts.isModuleDeclaration(node) &&
    (ts.isStringLiteral(node.name) || !!(node.flags & ts.NodeFlags.GlobalAugmentation));
  return !ts.isExternalModule(file.ast) || file.ast.statements.some(isAugmentation);
}
