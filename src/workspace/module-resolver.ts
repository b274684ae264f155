import ts from 'typescript';
import { cached } from './collections';
import type { DirectoryEntries, FileSystem } from './file-system';
import { readJsonObject, readText, stringAt } from './json';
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
  private readonly results = new Map<string, string | undefined>();
  private readonly aliases: readonly { alias: string; prefix: string }[];
  private readonly foreign = new Map<string, boolean>();
  private readonly scopes = new Map<string, string>();
  private readonly listings = new Map<string, DirectoryEntries>();
  private readonly manifests = new Map<string, string | undefined>();
  private readonly ownByPlace = new Map<string, Map<string, string | null>>();
  private readonly hasFormats: boolean;

  constructor(
    private readonly fs: FileSystem,
    root: string,
    private readonly options: ts.CompilerOptions,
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
    const { module = ModuleKind.ESNext } = options;
    this.hasFormats = module >= ModuleKind.Node16 && module <= ModuleKind.NodeNext;
    const folders = new Map<string, boolean>();
    this.host = {
      fileExists: (path) => fs.isFile(path),
      directoryExists: (path) => cached(folders, path, () => fs.isDirectory(path)),
      readFile: (path) => readText(fs, path),
      realpath: (path) => fs.realPath(path),
    };
    this.aliases = Object.keys(options.paths ?? {}).map((alias) => ({
      alias,
      prefix: alias.replace(/\*.*/, ''),
    }));
  }

  /** The file that gives an import its types: source, declarations, or else JavaScript. */
  resolve(specifier: string, importer: string): string | undefined {
    const folder = directoryOf(importer);
    if (!isRelative(specifier)) {
      const key = `${this.scopeOf(folder)}\0${this.formatOf(importer)}\0${specifier}`;
      return cached(this.results, key, () =>
        this.isPackage(specifier, importer) && !this.hasPackages(this.scopeOf(folder))
          ? undefined
          : (this.aliasedSource(specifier) ?? this.askTypeScript(specifier, importer)),
      );
    }
    const target = resolvePath(folder, specifier);
    const namesFolder = /(^|\/)\.{0,2}$/.test(specifier);
    return cached(
      this.results,
      namesFolder ? `${target}/` : target,
      () =>
        (namesFolder ? undefined : this.sourceAt(target)) ??
        this.askTypeScript(specifier, importer),
    );
  }

  /** The workspace's own code among what some imports name. Most imports recur, and are settled by one look-up. */
  ownCode(specifiers: readonly string[], importer: string): string[] {
    const folder = directoryOf(importer);
    const knownIn = (key: string): Map<string, string | null> =>
      cached(this.ownByPlace, key, () => new Map<string, string | null>());
    const relative = knownIn(folder);
    const bare = knownIn(`${this.scopeOf(folder)}\0${this.formatOf(importer)}`);
    const paths: string[] = [];
    for (const specifier of specifiers) {
      const known = specifier.startsWith('.') ? relative : bare;
      let path = known.get(specifier);
      if (path === undefined) {
        const found = !this.isPackage(specifier, importer) && this.resolve(specifier, importer);
        known.set(specifier, (path = found && isOwnCode(found) ? found : null));
      }
      if (path) paths.push(path);
    }
    return paths;
  }

  /** The workspace's own declarations that `types` or `<reference types>` can name. */
  resolveTypes(name: string, importer: string): string | undefined {
    return ts.resolveTypeReferenceDirective(name, importer, this.options, this.host)
      .resolvedTypeReferenceDirective?.resolvedFileName;
  }

  /** Whether an import plainly names a package, installed or not. Much quicker than to resolve it. */
  isPackage(specifier: string, importer: string): boolean {
    if (/^[.#/]/.test(specifier)) return false;
    const scope = this.scopeOf(directoryOf(importer));
    return cached(this.foreign, `${scope}\0${specifier}`, () => {
      if (this.aliasesFor(specifier).length) return false;
      const [name] = splitPackage(specifier);
      return cached(this.foreign, `${scope}\0\0${name}`, () => this.isPackageName(name, scope));
    });
  }

  /** The JavaScript that an import runs. */
  resolveScript(specifier: string, importer: string): string | undefined {
    if (isRelative(specifier))
      return scriptAt(this.fs, resolvePath(directoryOf(importer), specifier));
    const [name, subpath] = splitPackage(specifier);
    const folder = this.packageFolder(name, directoryOf(importer));
    const inPackage = folder && packageScript(this.fs, folder, subpath);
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
      .map((folder) => cached(this.listings, folder, () => this.fs.list(folder)))
      .some(
        ({ files, directories }) =>
          directories.includes(first) || files.some((file) => file.startsWith(first)),
      );
    if (
      isLocal ||
      name ===
        cached(this.manifests, scope, () =>
          stringAt(readJsonObject(this.fs, `${scope}/package.json`), 'name'),
        )
    )
      return false;
    const folder = this.packageFolder(name, scope);
    return !folder || isInPackage(folder);
  }

  /** Before an install, TypeScript would search for each package in vain, and three times. */
  private hasPackages(scope: string): boolean {
    const folders = [...upwardsFrom(scope)].map((folder) => resolvePath(folder, 'node_modules'));
    const { baseUrl = '', typeRoots = [] } = this.options;
    return [...folders, baseUrl, ...typeRoots].some(
      (folder) => isInPackage(folder) && this.host.directoryExists?.(folder),
    );
  }

  private packageFolder(name: string, from: string): string | undefined {
    const folder = [...upwardsFrom(from)]
      .map((parent) => resolvePath(parent, 'node_modules', name))
      .find((candidate) => this.fs.isDirectory(candidate));
    return folder && this.fs.realPath(folder);
  }

  private aliasesFor(specifier: string): string[] {
    return this.aliases
      .filter(({ alias, prefix }) =>
        alias === prefix ? specifier === alias : specifier.startsWith(prefix),
      )
      .map(({ alias }) => alias);
  }

  /** The usual outcome of a `paths` alias, with one look at the disk where TypeScript takes several. */
  private aliasedSource(specifier: string): string | undefined {
    const { paths = {}, baseUrl, pathsBasePath } = this.options;
    const [alias, ...others] = this.aliasesFor(specifier);
    const base = baseUrl ?? pathsBasePath;
    const target = alias?.endsWith('*') && !others.length ? paths[alias]?.[0] : undefined;
    if (!alias || !target?.endsWith('*') || typeof base !== 'string') return undefined;
    const path = resolvePath(base, `${target.slice(0, -1)}${specifier.slice(alias.length - 1)}`);
    return isInPackage(path) || specifier.endsWith('/') ? undefined : this.sourceAt(path);
  }

  /** The source that a path with no extension names, where TypeScript is sure to try it first. */
  private sourceAt(path: string): string | undefined {
    const isPlain = !this.options.moduleSuffixes && !/\.([cm]?[jt]sx?|json)$/.test(path);
    return isPlain && this.fs.isFile(`${path}.ts`) ? `${path}.ts` : undefined;
  }

  private askTypeScript(specifier: string, importer: string): string | undefined {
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
    return script;
  }

  /** Under Node's rules, this decides between the `import` and `require` conditions. */
  private formatOf(importer: string): ts.ResolutionMode {
    if (!this.hasFormats) return undefined;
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
