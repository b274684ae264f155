import ts from 'typescript';
import { cached } from './collections';
import type { FileSystem } from './file-system';
import { readJsonObject, readText, stringAt } from './json';
import { type LibraryEntry, libraryEntries } from './libraries';
import { packageScript, scriptAt } from './package-scripts';
import {
  directoryOf,
  isInPackage,
  isJavaScript,
  isOwnCode,
  resolvePath,
  upwardsFrom,
} from './paths';

const RESOLUTION_OPTIONS = [
  'baseUrl',
  'customConditions',
  'module',
  'moduleResolution',
  'moduleSuffixes',
  'paths',
  'preserveSymlinks',
  'resolvePackageJsonExports',
  'resolvePackageJsonImports',
  'rootDirs',
  'typeRoots',
];

/** Equal for tsconfigs that resolve every import alike, and can share a resolver. */
export function resolutionKey(options: ts.CompilerOptions): string {
  const base = options.paths && !options.baseUrl && options['pathsBasePath'];
  return JSON.stringify([base, ...RESOLUTION_OPTIONS.map((name) => options[name])]);
}

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

/** Resolves imports under one tsconfig. */
export class ModuleResolver {
  private readonly host: ts.ModuleResolutionHost;
  /** The tsconfig's own way first. The bundler may still find what that does not. */
  private readonly ways: readonly {
    options: ts.CompilerOptions;
    cache: ts.ModuleResolutionCache;
  }[];
  private readonly foreign = new Map<string, boolean>();
  private readonly scripts = new Map<string, string | undefined>();
  private readonly entries = new Map<string, readonly LibraryEntry[]>();
  private readonly scopes = new Map<string, string>();

  constructor(
    private readonly fs: FileSystem,
    root: string,
    private readonly options: ts.CompilerOptions,
    private readonly libraries: readonly LibraryEntry[],
  ) {
    const { ModuleKind, ModuleResolutionKind } = ts;
    const bundler = {
      ...options,
      module: ModuleKind.ESNext,
      moduleResolution: ModuleResolutionKind.Bundler,
    };
    this.ways = [options, bundler, { ...bundler, resolvePackageJsonExports: false }].map((way) => ({
      options: way,
      cache: ts.createModuleResolutionCache(root, (name) => name, way),
    }));
    const folders = new Map<string, boolean>();
    this.host = {
      fileExists: (path) => fs.isFile(path),
      directoryExists: (path) => cached(folders, path, () => fs.isDirectory(path)),
      readFile: (path) => readText(fs, path),
      realpath: (path) => fs.realPath(path),
    };
  }

  /** The file that gives an import its types: source, declarations, or else JavaScript. */
  resolve(specifier: string, importer: string): string | undefined {
    let script: string | undefined;
    for (const { options, cache } of this.ways) {
      const format = options === this.options ? this.formatOf(importer) : undefined;
      const found = ts.resolveModuleName(
        specifier,
        importer,
        options,
        this.host,
        cache,
        undefined,
        format,
      ).resolvedModule?.resolvedFileName;
      if (found && !isJavaScript(found)) return found;
      script ??= found;
    }
    return script ?? this.unbuiltLibrary(specifier, this.scopeOf(directoryOf(importer)));
  }

  /** The source of a library of the workspace, or of the one around the importer, by its package's name. */
  private unbuiltLibrary(specifier: string, scope: string): string | undefined {
    const entries = cached(this.entries, scope, () => [
      ...this.libraries,
      ...(this.fs.isFile(`${scope}/ng-package.json`) ? libraryEntries(this.fs, scope) : []),
    ]);
    return entries.find((entry) => entry.specifier === specifier)?.file;
  }

  /** The workspace's own code among what some imports name. */
  ownCode(specifiers: readonly string[], importer: string): string[] {
    return specifiers
      .filter((specifier) => !this.isPackage(specifier, importer))
      .flatMap((specifier) => this.resolve(specifier, importer) ?? [])
      .filter(isOwnCode);
  }

  /** The workspace's own declarations that `types` or `<reference types>` can name. */
  resolveTypes(name: string, importer: string): string | undefined {
    return ts.resolveTypeReferenceDirective(name, importer, this.options, this.host)
      .resolvedTypeReferenceDirective?.resolvedFileName;
  }

  /** Whether an import plainly names a package, installed or not. */
  isPackage(specifier: string, importer: string): boolean {
    if (/^[.#/]/.test(specifier)) return false;
    const scope = this.scopeOf(directoryOf(importer));
    return cached(this.foreign, `${scope}\0${specifier}`, () => {
      if (this.isAliased(specifier)) return false;
      const [name] = splitPackage(specifier);
      return cached(this.foreign, `${scope}\0\0${name}`, () => this.isPackageName(name, scope));
    });
  }

  /** The JavaScript that an import runs. */
  resolveScript(specifier: string, importer: string): string | undefined {
    const key = `${directoryOf(importer)}\0${specifier}`;
    return cached(this.scripts, key, () => this.findScript(specifier, importer));
  }

  private findScript(specifier: string, importer: string): string | undefined {
    if (isRelative(specifier))
      return scriptAt(this.fs, resolvePath(directoryOf(importer), specifier));
    const [name, subpath] = splitPackage(specifier);
    const folder = this.packageFolder(name, directoryOf(importer));
    const inPackage =
      folder &&
      cached(this.scripts, folder + subpath, () => packageScript(this.fs, folder, subpath));
    const declarations = inPackage ? undefined : this.resolve(specifier, importer);
    return (
      inPackage ?? (declarations && scriptAt(this.fs, declarations.replace(/\.d\.[cm]?ts$/, '')))
    );
  }

  private isPackageName(name: string, scope: string): boolean {
    const { baseUrl, typeRoots = [] } = this.options;
    const [first = name] = name.split('/');
    const isLocal = [...(baseUrl ? [baseUrl] : []), ...typeRoots]
      .filter((folder) => !isInPackage(folder))
      .map((folder) => this.fs.list(folder))
      .some(
        ({ files, directories }) =>
          directories.includes(first) || files.some((file) => file.startsWith(first)),
      );
    const ownName = stringAt(readJsonObject(this.fs, `${scope}/package.json`), 'name');
    if (isLocal || name === ownName) return false;
    const folder = this.packageFolder(name, scope);
    return folder ? isInPackage(folder) : !this.unbuiltLibrary(name, scope);
  }

  private packageFolder(name: string, from: string): string | undefined {
    const folder = upwardsFrom(from)
      .map((parent) => resolvePath(parent, 'node_modules', name))
      .find((candidate) => this.fs.isDirectory(candidate));
    return folder && this.fs.realPath(folder);
  }

  private isAliased(specifier: string): boolean {
    return Object.keys(this.options.paths ?? {}).some((alias) =>
      alias.includes('*') ? specifier.startsWith(alias.replace(/\*.*/, '')) : specifier === alias,
    );
  }

  /** Under Node's rules, this decides between the `import` and `require` conditions. */
  private formatOf(importer: string): ts.ResolutionMode {
    const { module = ts.ModuleKind.ESNext } = this.options;
    if (module < ts.ModuleKind.Node16 || module > ts.ModuleKind.NodeNext) return undefined;
    const packages = this.ways[0]?.cache.getPackageJsonInfoCache();
    return ts.getImpliedNodeFormatForFile(importer, packages, this.host, this.options);
  }

  /** The nearest folder that can change what a bare specifier means. */
  private scopeOf(folder: string): string {
    return cached(this.scopes, folder, () =>
      directoryOf(folder) === folder ||
      this.fs.isFile(`${folder}/package.json`) ||
      (!isInPackage(folder) && this.fs.isDirectory(`${folder}/node_modules`))
        ? folder
        : this.scopeOf(directoryOf(folder)),
    );
  }
}

function splitPackage(specifier: string): [name: string, subpath: string] {
  const [, name = '', subpath = ''] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
  return [name, subpath];
}
