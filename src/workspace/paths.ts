import path from 'node:path';
import picomatch from 'picomatch';

// Inside the package every path is absolute and uses `/`, as TypeScript's own paths do.

export function withSlashes(file: string): string {
  return file.replaceAll('\\', '/');
}

export function resolvePath(from: string, ...parts: string[]): string {
  return withSlashes(path.resolve(from, ...parts.map(withSlashes)));
}

export function relativePath(from: string, to: string): string {
  if (to.startsWith(`${from}/`) && !to.includes('/.')) return to.slice(from.length + 1);
  return withSlashes(path.relative(from, to));
}

export function directoryOf(file: string): string {
  return withSlashes(path.dirname(file));
}

export function fileNameOf(file: string): string {
  return path.basename(file);
}

/** `directory` and each folder above it, nearest first. */
export function upwardsFrom(directory: string): string[] {
  const parent = directoryOf(directory);
  return parent === directory ? [directory] : [directory, ...upwardsFrom(parent)];
}

export function isWithin(directory: string, file: string): boolean {
  return (
    file === directory || file.startsWith(directory.endsWith('/') ? directory : `${directory}/`)
  );
}

/** Tests paths that are relative to the workspace. A folder stands for all that is in it. */
export function globMatcher(globs: readonly string[]): (file: string) => boolean {
  const plain = globs.map((glob) => path.posix.normalize(withSlashes(glob)).replace(/\/$/, ''));
  const matches = picomatch(
    plain.flatMap((glob) => [glob, `${glob}/**`]),
    { dot: true },
  );
  // A folder such as `(shop)` or `[id]` is also taken as it is written.
  return (file) =>
    matches(file) || plain.some((folder) => folder === '.' || isWithin(folder, file));
}

export function isInPackage(file: string): boolean {
  return /\/node_modules(\/|$)/.test(file);
}

export function isDeclarationFile(file: string): boolean {
  return /\.d\.[cm]?ts$/.test(file);
}

export function isTypeScriptSource(file: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(file) && !isDeclarationFile(file);
}

export function isJavaScript(file: string): boolean {
  return /\.([cm]?js|jsx)$/.test(file);
}

/** The user's TypeScript, declarations and JavaScript: whatever can import a source. */
export function isOwnCode(file: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(file) && !isInPackage(file);
}

export function isSpec(file: string): boolean {
  return /\.(spec|test|cy)\.[cm]?tsx?$/.test(file);
}

/** The last part of a specifier that imports a source. */
export function moduleNameOf(file: string): string {
  return file.replace(/^.*\/|\.[cm]?tsx?$/g, '');
}
