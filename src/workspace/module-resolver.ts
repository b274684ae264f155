import ts from 'typescript';
import { cached, isRecord } from './collections';
import type { FileSystem } from './file-system';
import { readJsonObject, readText, stringAt } from './json';
import { directoryOf, isInPackage, resolvePath, upwardsFrom } from './paths';

// Newest syntax first, since a class compiled to ES5 cannot be read.
const RUNTIME_CONDITIONS = [
  'es2022',
  'es2020',
  'es2015',
  'browser',
  'module',
  'import',
  'default',
  'require',
];
const RUNTIME_FIELDS = ['fesm2022', 'fesm2020', 'fesm2015', 'es2015', 'module', 'main'];
const SCRIPT_ENDINGS = ['', '.mjs', '.js', '.cjs', '/index.mjs', '/index.js'];

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

/** Resolves imports under one tsconfig. */
export class ModuleResolver {
  private readonly options: ts.CompilerOptions;
  private readonly host: ts.ModuleResolutionHost;
  private readonly typeScriptCache: ts.ModuleResolutionCache;
  private readonly results = new Map<string, string | undefined>();
  private readonly aliases: readonly { alias: string; prefix: string }[];
  private readonly installed = new Map<string, boolean>();
  private readonly scopes = new Map<string, string>();

  constructor(
    private readonly fs: FileSystem,
    root: string,
    options: ts.CompilerOptions,
  ) {
    // Bundler resolution finds all that the stricter modes find, and is what Angular builds with.
    this.options = {
      ...options,
      module: ts.ModuleKind.ESNext,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
    };
    this.host = {
      fileExists: (path) => fs.isFile(path),
      directoryExists: (path) => fs.isDirectory(path),
      readFile: (path) => readText(fs, path),
      realpath: (path) => fs.realPath(path),
    };
    this.aliases = Object.keys(options.paths ?? {}).map((alias) => ({
      alias,
      prefix: alias.replace(/\*.*/, ''),
    }));
    this.typeScriptCache = ts.createModuleResolutionCache(root, (name) => name, this.options);
  }

  /** The file that gives an import its types: source, declarations, or else JavaScript. */
  resolve(specifier: string, importer: string): string | undefined {
    const folder = directoryOf(importer);
    if (!isRelative(specifier)) {
      const key = `${this.scopeOf(folder)}\0${specifier}`;
      return cached(
        this.results,
        key,
        () => this.aliasedSource(specifier) ?? this.askTypeScript(specifier, importer),
      );
    }
    const target = resolvePath(folder, specifier);
    const namesFolder = /(^|\/)\.{0,2}$/.test(specifier);
    return cached(this.results, namesFolder ? `${target}/` : target, () =>
      !namesFolder && this.fs.isFile(`${target}.ts`)
        ? `${target}.ts`
        : this.askTypeScript(specifier, importer),
    );
  }

  /** Whether an import plainly names an installed package, which is much quicker than to resolve it. */
  isInstalledPackage(specifier: string, importer: string): boolean {
    if (isRelative(specifier) || this.aliasesFor(specifier).length) return false;
    const [name] = splitPackage(specifier);
    const scope = this.scopeOf(directoryOf(importer));
    return cached(this.installed, `${scope}\0${name}`, () => {
      const local = this.options.baseUrl && `${this.options.baseUrl}/${name}`;
      if (local && (this.fs.isDirectory(local) || this.fs.isFile(`${local}.ts`))) return false;
      return isInPackage(this.packageFolder(name, scope) ?? '');
    });
  }

  /** The JavaScript that an import runs. */
  resolveScript(specifier: string, importer: string): string | undefined {
    if (isRelative(specifier)) return this.scriptAt(resolvePath(directoryOf(importer), specifier));
    const [name, subpath] = splitPackage(specifier);
    const folder = this.packageFolder(name, directoryOf(importer));
    const inPackage = folder && this.packageScript(folder, subpath);
    const declarations = inPackage ? undefined : this.resolve(specifier, importer);
    return inPackage ?? (declarations && this.scriptAt(declarations.replace(/\.d\.[cm]?ts$/, '')));
  }

  private packageFolder(name: string, from: string): string | undefined {
    const folder = [...upwardsFrom(from)]
      .map((parent) => resolvePath(parent, 'node_modules', name))
      .find((candidate) => this.fs.isDirectory(candidate));
    return folder && this.fs.realPath(folder);
  }

  private aliasesFor(specifier: string): string[] {
    return this.aliases
      .filter(({ prefix }) => specifier.startsWith(prefix))
      .map(({ alias }) => alias);
  }

  /** The usual outcome of a `paths` alias, with one look at the disk where TypeScript takes several. */
  private aliasedSource(specifier: string): string | undefined {
    const { paths = {}, baseUrl, pathsBasePath } = this.options;
    const [alias, ...others] = this.aliasesFor(specifier);
    const base = baseUrl ?? pathsBasePath;
    const target = alias?.endsWith('*') && !others.length ? paths[alias]?.[0] : undefined;
    if (!alias || !target?.endsWith('*') || typeof base !== 'string') return undefined;
    const path = resolvePath(base, `${target.slice(0, -1)}${specifier.slice(alias.length - 1)}.ts`);
    return !isInPackage(path) && this.fs.isFile(path) ? path : undefined;
  }

  private askTypeScript(specifier: string, importer: string): string | undefined {
    const resolveWith = (
      options: ts.CompilerOptions,
      cache?: ts.ModuleResolutionCache,
    ): string | undefined =>
      ts.resolveModuleName(specifier, importer, options, this.host, cache).resolvedModule
        ?.resolvedFileName;
    const found = resolveWith(this.options, this.typeScriptCache);
    if (found && !/\.[cm]?js$/.test(found)) return found;
    // Workspaces on `moduleResolution: node` reach types that a package's `exports` hides.
    return resolveWith({ ...this.options, resolvePackageJsonExports: false }) ?? found;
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

  private packageScript(folder: string, subpath: string): string | undefined {
    const exports = readJsonObject(this.fs, `${folder}/package.json`)?.['exports'];
    const exported = runtimeTarget(
      isRecord(exports) && `.${subpath}` in exports
        ? exports[`.${subpath}`]
        : subpath
          ? undefined
          : exports,
    );
    const entryFolder = folder + subpath;
    const manifest = readJsonObject(this.fs, `${entryFolder}/package.json`);
    const fields = RUNTIME_FIELDS.flatMap((field) => stringAt(manifest, field) ?? []);
    return [
      ...(exported ? [resolvePath(folder, exported)] : []),
      ...fields.map((file) => resolvePath(entryFolder, file)),
      entryFolder,
    ]
      .map((path) => this.scriptAt(path))
      .find((path) => path !== undefined);
  }

  private scriptAt(path: string): string | undefined {
    return SCRIPT_ENDINGS.map((ending) => path + ending).find(
      (candidate) => /\.[cm]?js$/.test(candidate) && this.fs.isFile(candidate),
    );
  }
}

function runtimeTarget(target: unknown): string | undefined {
  if (typeof target === 'string') return target;
  return RUNTIME_CONDITIONS.map((condition) =>
    isRecord(target) ? runtimeTarget(target[condition]) : undefined,
  ).find((found) => found !== undefined);
}

function splitPackage(specifier: string): [name: string, subpath: string] {
  const [, name = '', subpath = ''] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
  return [name, subpath];
}
