import { readdirSync } from 'node:fs';
import type { ClassInfo } from '../../../classes/class-info';
import { sourcesWithWord } from '../../../classes/word-index';
import { words } from '../../../known/rows';
import { templateSourcesOf } from '../../../model/templates/template-facts';
import { declaredIn } from '../../../syntax/scope';
import { Overlay } from '../../../typed/overlay';
import { cached } from '../../../workspace/collections';
import { attempt } from '../../../workspace/file-system';
import { directoryOf, moduleNameOf } from '../../../workspace/paths';
import { firstFree } from '../../../workspace/text';
import { TextFile } from '../../../workspace/text-file';
import { UsageError } from '../../../workspace/usage-error';
import type { Workspace } from '../../../workspace/workspace';
import type { Migration } from '../../migration';
import { type Choice, refuse } from '../plan/choices';
import {
  helperEnding,
  usesClassSuffixes,
  usesDottedNames,
  usesLongFieldNames,
} from './conventions';

export interface ClassNames {
  readonly service: string;
  readonly path: string;
  /** The member through which the components reach the service. */
  readonly field: string;
}

/** A longer name would bury the calls that go through it. */
const LONGEST_FIELD = 18;

export type Kind = 'Service' | 'Directive' | 'Pipe';

const RESERVED_IN_TEMPLATES = words(
  'this let as if else in of typeof void null undefined true false constructor',
);

/** What a base is about: `WindowSize` for `WindowSizeBaseComponent`. It may be empty. */
export function stemOf({ name }: ClassInfo): string {
  return name.replace(/(Abstract|Base|Component|Directive|Service)(?=[A-Z]|$)/g, '');
}

/** Finds names for new classes, files and fields that nothing has, nor an earlier one of its own. */
export class Namer {
  private readonly taken = new Set<string>();
  private readonly templateWords = new Map<ClassInfo, Set<string>>();

  constructor(private readonly migration: Migration) {}

  /** The first of some stems that gives a free name. */
  forClass(base: ClassInfo, stems: readonly string[], kind: Kind, folder?: string): ClassNames {
    const { graph } = this.migration;
    const suffix =
      !folder || this.migration.angular[0] < 20 || usesClassSuffixes(graph) || kind === 'Pipe'
        ? kind
        : '';
    const pathOf = (name: string): string =>
      this.pathOf(folder ?? directoryOf(base.file.path), name, kind);
    const name = firstFree(
      stems.map((stem) => stem + suffix),
      (each) => this.isFreeName(base, each) && this.isFreePath(pathOf(each)),
    );
    return this.claim(base, name, pathOf(name));
  }

  /** What a plan file leaves open is named as `forClass` would. */
  forChoice(
    base: ClassInfo,
    choice: Choice | undefined,
    stems: readonly string[],
    kind: Kind,
    folder: string,
  ): ClassNames {
    if (!choice?.name && !choice?.path) return this.forClass(base, stems, kind, folder);
    const name = choice.name ?? this.forClass(base, stems, kind, folder).service;
    const path = choice.path ?? this.pathOf(folder, name, kind);
    if (!this.isFreePath(path))
      refuse(
        choice,
        `The file ${this.migration.workspace.relative(path)} is taken, and holds no class with the same code as these members.`,
      );
    if (choice.name && !this.isFreeName(base, name)) refuse(choice, `The name ${name} is taken.`);
    return this.claim(base, name, path);
  }

  /** For a name that the user chose. */
  forGiven(base: ClassInfo, given: string): ClassNames {
    if (!/^[A-Za-z_][\w$]*$/.test(given))
      throw new UsageError(
        `The option name takes the name of a class, such as WindowSizeService, but got "${given}".`,
      );
    const path = this.pathOf(directoryOf(base.file.path), given, 'Service');
    if (!this.isFreeName(base, given) || !this.isFreePath(path))
      throw new UsageError(
        `The name ${given}, or the file ${this.migration.workspace.relative(path)}, is taken.`,
      );
    return this.claim(base, given, path);
  }

  /** The path of a file of functions. */
  forFunctions(folder: string, stems: readonly string[]): string {
    const pathOf = (stem: string): string =>
      `${folder}/${dashed(stem)}${helperEnding(this.migration.graph)}.ts`;
    return this.claimPath(pathOf(firstFree(stems, (stem) => this.isFreePath(pathOf(stem)))));
  }

  pathOf(folder: string, name: string, kind: Kind): string {
    const suffix = kind.toLowerCase();
    const stem = dashed(name).replace(new RegExp(`-${suffix}(?=\\d*$)`), '');
    return `${folder}/${usesDottedNames(this.migration.graph) ? `${stem}.${suffix}` : dashed(name)}.ts`;
  }

  isFreePath(path: string): boolean {
    const { workspace } = this.migration;
    return (
      !this.taken.has(path) && !hasNamesake(workspace, path) && !wouldBeImported(workspace, path)
    );
  }

  private isFreeName(base: ClassInfo, name: string): boolean {
    return (
      !this.taken.has(name) &&
      !sourcesWithWord(this.migration.graph, name).some(
        (file) => file === base.file || declaredIn(file.ast).has(name),
      )
    );
  }

  claimPath(path: string): string {
    this.taken.add(path);
    return path;
  }

  claim(base: ClassInfo, service: string, path: string): ClassNames {
    const { graph } = this.migration;
    const hierarchy = graph.hierarchyOf(base);
    const used = cached(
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
    const short = long.replace(/(?<=.)(Service|Directive)$/, '');
    const field = firstFree(
      long.length <= LONGEST_FIELD && usesLongFieldNames(graph, base)
        ? [long]
        : [short, long, `${short}Service`],
      (name) =>
        !RESERVED_IN_TEMPLATES.includes(name) &&
        !used.has(name) &&
        !hierarchy.some(({ members }) => members.has(name)),
    );
    used.add(field);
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

function dashed(name: string): string {
  return name.replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3-$2$4').toLowerCase();
}
