import ts from 'typescript';
import type { ClassGraph } from '../classes/class-graph';
import { classesIn, type ClassInfo } from '../classes/class-info';
import { replacedSources } from '../classes/replaced-code';
import { sourcesWithWord, templateFiles, templatesOf } from '../classes/word-index';
import { findAll } from '../syntax/nodes';
import { closure, unique, groupBy } from '../workspace/collections';
import { isGenerated } from '../workspace/generated';
import {
  directoryOf,
  fileNameOf,
  isDeclarationFile,
  isOwnCode,
  isWithin,
  moduleNameOf,
} from '../workspace/paths';
import { findWorkspaceRoot } from '../workspace/projects';
import { plural, wordPattern } from '../workspace/text';
import type { TextFile } from '../workspace/text-file';
import { sourcesNamedIn } from '../workspace/variants';
import { isOwnSource, type Workspace } from '../workspace/workspace';

// Which files must a migration leave as they are, whatever the user asked for? Those that it cannot
// analyse, and those that are not its to edit: generated, swapped by a build, or of another workspace.
// Code that it cannot analyse is never taken for empty, so all that such a file may need stays too:
//
//   import { Base } from './base';   // In `legacy.js`, this keeps `base.ts` and what that imports.

const NAMED_FILES = 5;

export interface Kept {
  readonly reason: 'unreadable-file' | 'replaced-file' | 'generated-file' | 'outside-scope';
  readonly file: TextFile;
  readonly line?: number;
  readonly cause: string;
  /** The sources that it may extend, create or call, where the analysis cannot list its uses of them. */
  readonly needs?: readonly TextFile[];
}

export class KeptFiles {
  private readonly workspace: Workspace;
  private readonly all: readonly Kept[];
  private readonly byFile = new Map<TextFile, Kept>();

  /** `listed` are the paths that git does not ignore. */
  constructor(
    private readonly graph: ClassGraph,
    private readonly listed: ReadonlySet<string>,
  ) {
    const { sources, otherCode } = (this.workspace = graph.workspace);
    this.all = [
      ...this.replaced(),
      ...sources.flatMap(
        (file) => this.broken(file) ?? this.withUnseenTemplate(file) ?? this.ambiguous(file) ?? [],
      ),
      ...this.basesNamedByPath(),
      ...otherCode.flatMap((file) => this.notASource(file) ?? []),
      ...[...sources, ...templateFiles(graph)].flatMap((file) => this.notOurs(file) ?? []),
    ];
    for (const kept of this.all)
      for (const file of [kept.file, ...(kept.needs ?? [])])
        if (!this.byFile.has(file)) this.byFile.set(file, kept);
  }

  whyKept(file: TextFile): { reason: Kept['reason']; detail: string } | undefined {
    const kept = this.byFile.get(file);
    if (!kept) return undefined;
    const verb = kept.file === file ? 'is left as it is' : 'may need it';
    return { reason: kept.reason, detail: `${this.placeOf(kept)} ${verb}. ${kept.cause}` };
  }

  /** A line for each file that holds others back, and one for all that stay for the same cause. */
  warnings(): string[] {
    const listOf = (files: readonly TextFile[]): string => {
      const names = files.slice(0, NAMED_FILES).map(({ path }) => this.workspace.relative(path));
      if (files.length > NAMED_FILES) names.push(`and ${files.length - NAMED_FILES} more`);
      return names.join(', ');
    };
    const holding = this.all.filter(
      ({ reason, needs }) => reason === 'unreadable-file' || needs?.length,
    );
    const others = this.all.filter((kept) => !holding.includes(kept) && this.mayMigrate(kept.file));
    return [
      ...holding.map((kept) => {
        const needs = kept.needs?.filter((file) => file !== kept.file) ?? [];
        const sake = needs.length
          ? ` Kept for its sake: ${plural(needs.length, 'file')} (${listOf(needs)}).`
          : '';
        return `${this.placeOf(kept)} is left as it is. ${kept.cause}${sake}`;
      }),
      ...[...groupBy(others, ({ cause }) => cause)].map(([cause, group]) => {
        const files = group.map(({ file }) => file);
        return `Left as ${files.length > 1 ? 'they are' : 'it is'}: ${listOf(files)}. ${cause}`;
      }),
    ];
  }

  /** Nobody expects a migration to change a file with no hierarchy and no teardown. */
  private mayMigrate(file: TextFile): boolean {
    return (
      isOwnSource(file.path) &&
      classesIn(file).some(
        (info) => info.members.has('ngOnDestroy') || this.graph.hierarchyOf(info).length > 1,
      )
    );
  }

  private placeOf({ file, line }: Kept): string {
    return `${this.workspace.relative(file.path)}${line ? `:${line}` : ''}`;
  }

  /** A subclass has another base in each build, so the whole hierarchy of a swapped class stays. */
  private replaced(): Kept[] {
    const { graph, workspace } = this;
    const hierarchiesIn = (file: TextFile): TextFile[] =>
      isOwnSource(file.path)
        ? filesOf(classesIn(file).flatMap((info) => graph.hierarchyOf(info)))
        : [];
    const swapped = workspace.replacements.flatMap(({ replaced, replacement }) => {
      const cause = replacement
        ? `A build replaces ${workspace.relative(replaced)} with ${workspace.relative(replacement)}.`
        : 'A build may use another file in its place.';
      return [replaced, ...(replacement ? [replacement] : [])]
        .flatMap((path) => workspace.file(path) ?? [])
        .map((file) => ({ file, cause }));
    });
    const passedOn = [...replacedSources(workspace)]
      .filter((file) => !swapped.some((entry) => entry.file === file))
      .map((file) => ({ file, cause: 'A file that a build replaces passes on its exports.' }));
    return [...swapped, ...passedOn].map((entry) => ({
      ...entry,
      reason: 'replaced-file',
      needs: hierarchiesIn(entry.file),
    }));
  }

  private notOurs(file: TextFile): Kept | undefined {
    const { fs, root, projects } = this.workspace;
    const outside = (cause: string): Kept => ({ reason: 'outside-scope', file, cause });
    const generated = (cause: string): Kept => ({ reason: 'generated-file', file, cause });
    if (!isWithin(root, file.path)) return outside('Files outside the workspace are not edited.');
    if (isGenerated(file)) return generated('Generated files are not edited.');
    if (!this.listed.has(file.path))
      return generated('Files that git ignores are taken to be generated.');
    if (this.workspace.pathsOf(file).length > 1 && this.preservesSymlinks())
      return outside(
        'With preserveSymlinks, a linked file is another module under each of its paths.',
      );
    const nearest = findWorkspaceRoot(fs, directoryOf(file.path)) ?? root;
    return nearest === root ||
      !isWithin(root, nearest) ||
      projects.some((project) => isWithin(nearest, project.root))
      ? undefined
      : outside('Files of a nested workspace are not edited.');
  }

  private preservesSymlinks(): boolean {
    const { projects, configs } = this.workspace;
    return (
      projects.some((project) => project.preservesSymlinks) ||
      configs.some(({ options }) => options.preserveSymlinks)
    );
  }

  private broken(file: TextFile): Kept | undefined {
    const { problem, path, whyUnread } = file;
    return (
      problem && {
        reason: 'unreadable-file',
        file,
        line: file.locate(problem.position).line,
        cause: problem.message,
        needs: whyUnread ? this.workspace.sources : this.reachedFrom([path]),
      }
    );
  }

  private withUnseenTemplate(file: TextFile): Kept | undefined {
    for (const template of templatesOf(this.graph, file)) {
      const isReplaced = this.workspace.replacements.some(
        ({ replaced }) => replaced === template.path,
      );
      const cause = isReplaced ? 'A build replaces this template.' : template.whyUnread?.message;
      const reason = isReplaced ? 'replaced-file' : 'unreadable-file';
      if (cause) return { reason, file: template, cause, needs: this.reachedFrom([file.path]) };
    }
    return undefined;
  }

  private ambiguous(file: TextFile): Kept | undefined {
    const named = this.declaringWhatIsNamed(file, this.workspace.ambiguousImportsOf(file));
    if (named.length) return unseen(file, named, 'Its imports name other classes in each project.');
    const cause = 'It imports a class of that name from a module that cannot be found.';
    return unseen(file, this.behindUnresolvedImports(file), cause);
  }

  /** An alias that only a bundler or a test runner knows may lead to any class of the imported name. */
  private behindUnresolvedImports(file: TextFile): TextFile[] {
    const { graph, workspace } = this;
    const names = file.ast.statements
      .filter(ts.isImportDeclaration)
      .filter(
        ({ moduleSpecifier: from }) =>
          ts.isStringLiteral(from) &&
          workspace.isPackage(from.text, file) &&
          !workspace.resolve(from.text, file),
      )
      .flatMap((statement) => findAll(statement, ts.isIdentifier).map(({ text }) => text));
    const classes = names.flatMap((name) =>
      sourcesWithWord(graph, name)
        .flatMap(classesIn)
        .filter((info) => info.name === name && info.file !== file),
    );
    return filesOf(classes.flatMap((info) => graph.chainOf(info).classes));
  }

  /** A base's file may be deleted, which would break a `require`, a mock, an MDX story or a link. */
  private basesNamedByPath(): Kept[] {
    const { graph, workspace } = this;
    const bases = workspace.sources.filter((file) =>
      classesIn(file).some((info) => graph.descendantsOf(info).length),
    );
    const names = wordPattern(bases.map(({ path }) => moduleNameOf(path)));
    const linked = bases.flatMap((base) =>
      workspace
        .pathsOf(base)
        .filter(
          (path) =>
            workspace.realPath(directoryOf(path)) !== directoryOf(base.path) ||
            fileNameOf(path) !== fileNameOf(base.path),
        )
        .flatMap(
          (link) => unseen(base, [base], `${workspace.relative(link)} is a link to it.`) ?? [],
        ),
    );
    const named = [...this.listed]
      .filter((path) => isOwnCode(path) || /\.(mdx|vue|svelte|astro)$/.test(path))
      .flatMap((path) => workspace.file(path) ?? [])
      .filter(({ text }) => names.test(text))
      .flatMap((file) => {
        const imported = isOwnCode(file.path) ? file.imports : [];
        const paths = sourcesNamedIn(workspace, file, imported);
        const needs = bases.filter((base) => base !== file && paths.includes(base.path));
        return needs.flatMap(
          (base) =>
            unseen(base, [base], `${workspace.relative(file.path)} names it in a string.`) ?? [],
        );
      });
    return [...linked, ...named];
  }

  /** Declarations run nothing, and only need the classes that they name to remain. */
  private notASource(file: TextFile): Kept | undefined {
    if (file.whyUnread) return this.broken(file);
    // What the compiler left beside a source is not run, as an import finds the source first.
    const source = file.path.replace(/js$/, 'ts');
    if (source !== file.path && this.workspace.file(source)) return undefined;
    const imports = this.workspace.importedCode(file);
    if (!isDeclarationFile(file.path))
      return unseen(file, this.reachedFrom(imports), 'JavaScript is not analysed.');
    const named = this.declaringWhatIsNamed(file, imports);
    return unseen(file, named, 'Declaration files are not migrated.');
  }

  /** The files of the classes that a file names behind some imports, and of their bases. */
  private declaringWhatIsNamed({ text }: TextFile, imports: readonly string[]): TextFile[] {
    const named = this.reachedFrom(imports)
      .flatMap(classesIn)
      .filter(({ name }) => wordPattern([name]).test(text));
    return filesOf(named.flatMap((info) => this.graph.chainOf(info).classes));
  }

  private reachedFrom(paths: readonly string[]): TextFile[] {
    const { workspace } = this;
    const load = (path: string): TextFile | [] => workspace.file(path) ?? [];
    const reached = closure(paths.flatMap(load), (file) =>
      workspace.importedCode(file).flatMap(load),
    );
    return [...reached].filter(({ path }) => isOwnSource(path));
  }
}

function unseen(file: TextFile, needs: readonly TextFile[], cause: string): Kept | undefined {
  return needs.length ? { reason: 'unreadable-file', file, cause, needs } : undefined;
}

function filesOf(classes: readonly ClassInfo[]): TextFile[] {
  return unique(classes.filter(({ isOwn }) => isOwn).map(({ file }) => file));
}
