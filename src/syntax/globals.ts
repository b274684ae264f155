import ts from 'typescript';
import { disk } from '../workspace/file-system';
import { directoryOf, isDeclarationFile, withSlashes } from '../workspace/paths';
import { escapeRegExp } from '../workspace/text';
import type { TextFile } from '../workspace/text-file';
import type { Workspace } from '../workspace/workspace';
import { declaredIn } from './scope';

// Finds the declarations of global names: the browser's, and the workspace's ambient ones.

let browserNames: ReadonlySet<string> | undefined;

/** Whether the language or the browser provides the name. */
export function isBuiltIn(name: string): boolean {
  if (name in globalThis) return true;
  if (!browserNames) {
    const folder = directoryOf(withSlashes(ts.getDefaultLibFilePath({})));
    const typings = disk.read(`${folder}/lib.dom.d.ts`)?.toString('latin1') ?? '';
    const declared = typings.matchAll(/\ndeclare (?:var|function) (\w+)/g);
    browserNames = new Set([...declared].map(([, word = '']) => word));
  }
  return browserNames.has(name);
}

/** A global that a script or a declaration file of the workspace declares. */
export function ambientDeclaration(workspace: Workspace, name: string): ts.Node | undefined {
  const pattern = new RegExp(`\\b(class|namespace)\\s+${escapeRegExp(name)}\\b`);
  const mayDeclare = (file: TextFile): boolean =>
    mayDeclareGlobals(file) && pattern.test(file.text);
  for (const { ast } of [...typings(workspace), ...workspace.sources].filter(mayDeclare)) {
    const scope = ts.isExternalModule(ast) ? ambientBlock(ast, 'global') : ast;
    const found = scope && declaredIn(scope).get(name);
    if (found) return found;
  }
  return undefined;
}

/** A module can declare globals only in `declare global`. */
function mayDeclareGlobals({ imports, text }: TextFile): boolean {
  return !imports.length || !/^import [{*\w]/m.test(text) || text.includes('global');
}

/** The body of `declare module 'specifier'`. */
export function ambientModule(workspace: Workspace, specifier: string): ts.ModuleBlock | undefined {
  return typings(workspace)
    .filter(({ text }) => text.includes(specifier))
    .map(({ ast }) => ambientBlock(ast, specifier))
    .find((block) => block !== undefined);
}

function typings(workspace: Workspace): TextFile[] {
  return workspace.configs
    .flatMap((config) => config.inputs().rootFiles.filter(isDeclarationFile))
    .flatMap((path) => workspace.file(path) ?? []);
}

export function ambientBlock(ast: ts.SourceFile, name: string): ts.ModuleBlock | undefined {
  const body = ast.statements
    .filter(ts.isModuleDeclaration)
    .find((module) => module.name.text === name)?.body;
  return body && ts.isModuleBlock(body) ? body : undefined;
}
