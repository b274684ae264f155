import { readdirSync } from 'node:fs';
import { classesIn, type ClassInfo } from '../../../classes/class-info';
import { sourcesWithWord } from '../../../classes/word-index';
import { templateSourcesOf } from '../../../model/templates/template-facts';
import { Overlay } from '../../../typed/overlay';
import { cached } from '../../../workspace/collections';
import { attempt } from '../../../workspace/file-system';
import { directoryOf, moduleNameOf } from '../../../workspace/paths';
import { firstFree } from '../../../workspace/text';
import { TextFile } from '../../../workspace/text-file';
import { UsageError } from '../../../workspace/usage-error';
import type { Workspace } from '../../../workspace/workspace';
import type { Migration } from '../../migration';

export interface ClassNames {
  readonly service: string;
  readonly path: string;
  /** The member through which the components reach the service. */
  readonly field: string;
}

const RESERVED_IN_TEMPLATES = [
  'this',
  'let',
  'as',
  'if',
  'else',
  'in',
  'of',
  'typeof',
  'void',
  'null',
  'undefined',
  'true',
  'false',
  'constructor',
];

/** What a base is about: `WindowSize` for `WindowSizeBaseComponent`. It may be empty. */
export function stemOf({ name }: ClassInfo): string {
  return name.replace(/(Abstract|Base|Component|Directive|Service)(?=[A-Z]|$)/g, '');
}

/** Finds names for new classes, files and fields that nothing has, nor an earlier one of its own. */
export class Namer {
  private readonly taken = new Set<string>();
  private readonly templateWords = new Map<ClassInfo, Set<string>>();
  private hasTypeSuffix?: boolean;

  constructor(private readonly migration: Migration) {}

  forClass(base: ClassInfo, stem: string, kind: 'Service' | 'Directive'): ClassNames {
    const other = `${stem}${kind === 'Service' ? 'View' : 'Host'}${kind}`;
    return this.claim(
      base,
      firstFree([`${stem}${kind}`, other], (name) => this.isFree(base, name)),
    );
  }

  /** For a name that the user chose. */
  forGiven(base: ClassInfo, given: string): ClassNames {
    if (!/^[A-Za-z_][\w$]*$/.test(given))
      throw new UsageError(
        `The option name takes the name of a class, such as WindowSizeService, but got "${given}".`,
      );
    if (!this.isFree(base, given))
      throw new UsageError(
        `The name ${given}, or the file ${this.migration.workspace.relative(this.pathOf(base, given))}, is taken.`,
      );
    return this.claim(base, given);
  }

  /** The path of a file of functions. */
  forFunctions(base: ClassInfo, stem: string): string {
    const pathOf = (name: string): string => this.pathOf(base, `${name}Utils`, 'utils');
    const path = pathOf(firstFree([stem], (name) => this.isFreePath(pathOf(name))));
    this.taken.add(path);
    return path;
  }

  private pathOf(
    { file }: ClassInfo,
    name: string,
    suffix = name.endsWith('Directive') ? 'directive' : 'service',
  ): string {
    this.hasTypeSuffix ??= usesTypeSuffix(this.migration, file.path);
    const dashed = name.replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3-$2$4').toLowerCase();
    const stem = dashed.replace(new RegExp(`-${suffix}(?=\\d*$)`), '');
    return `${directoryOf(file.path)}/${this.hasTypeSuffix ? `${stem}.${suffix}` : dashed}.ts`;
  }

  private isFreePath(path: string): boolean {
    const { workspace } = this.migration;
    return (
      !this.taken.has(path) && !hasNamesake(workspace, path) && !wouldBeImported(workspace, path)
    );
  }

  private isFree(base: ClassInfo, name: string): boolean {
    return (
      !this.taken.has(name) &&
      this.isFreePath(this.pathOf(base, name)) &&
      !sourcesWithWord(this.migration.graph, name).some(
        (file) => file === base.file || classesIn(file).some((info) => info.name === name),
      )
    );
  }

  private claim(base: ClassInfo, service: string): ClassNames {
    const { graph } = this.migration;
    const hierarchy = graph.hierarchyOf(base);
    const words = cached(
      this.templateWords,
      base,
      () =>
        new Set(
          hierarchy
            .flatMap((info) => templateSourcesOf({ graph }, info))
            .flatMap(({ text }) => text?.match(/[\w$]+/g) ?? []),
        ),
    );
    const long = service.replace(/^[A-Z]+(?![a-z])|^./, (first) => first.toLowerCase());
    const field = firstFree(
      [long.replace(/(?<=.)(Service|Directive)$/, ''), long],
      (name) =>
        !RESERVED_IN_TEMPLATES.includes(name) &&
        !words.has(name) &&
        !hierarchy.some(({ members }) => members.has(name)),
    );
    const path = this.pathOf(base, service);
    words.add(field);
    this.taken.add(service).add(path);
    return { service, path, field };
  }
}

/** Whether its folder has something that the same import could mean, on a disk that ignores case too. */
function hasNamesake({ fs }: Workspace, path: string): boolean {
  const folder = directoryOf(path);
  const { files, directories } = fs.list(folder);
  // Only the disk lists a dangling link.
  const entries = [...files, ...directories, ...(attempt(() => readdirSync(folder)) ?? [])];
  const bare = (name: string): string =>
    name.toLowerCase().replace(/(\.d)?\.([cm]?[jt]sx?|json)$/, '');
  return fs.isFile(path) || entries.some((name) => bare(name) === bare(moduleNameOf(path)));
}

/** Whether an import that is there today would come to mean a new file, as through `baseUrl` or `paths`. */
function wouldBeImported(workspace: Workspace, path: string): boolean {
  const overlay = new Overlay(workspace, [{ path, after: new TextFile(path, '', 'utf-8') }]);
  const name = moduleNameOf(path);
  return [...workspace.sources, ...workspace.otherCode].some((file) =>
    file.imports.some(
      (specifier) =>
        specifier.includes(name) &&
        overlay.resolver(workspace.configOf(file)?.options ?? {})(specifier, file.path) === path,
    ),
  );
}

/** Whether files are named `cart.service.ts`, as before Angular 20, or `cart-service.ts`. */
function usesTypeSuffix({ graph }: Migration, basePath: string): boolean {
  const paths = sourcesWithWord(graph, 'Injectable').map(({ path }) => path);
  const [dotted, dashed] = [/\.service\.ts$/, /-service\.ts$/].map(
    (pattern) => paths.filter((path) => pattern.test(path)).length,
  );
  if (dotted !== dashed) return (dotted ?? 0) > (dashed ?? 0);
  return [basePath, ...sourcesWithWord(graph, 'Component').map(({ path }) => path)].some((path) =>
    /\.(component|directive)\.ts$/.test(path),
  );
}
