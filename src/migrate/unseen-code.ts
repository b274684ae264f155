import type { ClassGraph } from '../classes/class-graph';
import { classesIn } from '../classes/class-info';
import { templatesOf } from '../classes/template-files';
import { closure, unique } from '../workspace/collections';
import { isDeclarationFile } from '../workspace/paths';
import { plural, wordPattern } from '../workspace/text';
import type { TextFile } from '../workspace/text-file';
import { isOwnSource, type Workspace } from '../workspace/workspace';

const NAMED_FILES = 5;

interface Unseen {
  /** A file, perhaps with a line. */
  readonly place: string;
  readonly cause: string;
  /** Itself, and the sources that it may extend, create or call. */
  readonly needs: ReadonlySet<TextFile>;
}

/**
 * Code whose uses of a class the analysis cannot list. It is never taken for empty: whatever it can
 * reach through its imports stays as it is, and everything does if not even its text is known.
 */
export class UnseenCode {
  private readonly workspace: Workspace;
  private found?: Unseen[];

  constructor(private readonly graph: ClassGraph) {
    this.workspace = graph.workspace;
  }

  whyKept(file: TextFile): string | undefined {
    const unseen = this.all().find(({ needs }) => needs.has(file));
    return unseen && `${unseen.place} may need it. ${unseen.cause}`;
  }

  warnings(): string[] {
    return this.all().map(({ place, cause, needs }) => {
      const names = [...needs].slice(1).map(({ path }) => this.workspace.relative(path));
      const more = names.length > NAMED_FILES ? [`and ${names.length - NAMED_FILES} more`] : [];
      const list = [...names.slice(0, NAMED_FILES), ...more].join(', ');
      const kept = names.length
        ? ` Kept for its sake: ${plural(names.length, 'file')} (${list}).`
        : '';
      return `${place} is left as it is. ${cause}${kept}`;
    });
  }

  private all(): Unseen[] {
    const { sources, otherCode } = this.workspace;
    return (this.found ??= [
      ...sources.flatMap(
        (file) => this.broken(file) ?? this.withUnreadTemplate(file) ?? this.ambiguous(file) ?? [],
      ),
      ...otherCode.flatMap((file) => this.notASource(file) ?? []),
    ]);
  }

  private broken(file: TextFile): Unseen | undefined {
    const { problem, path, whyUnread } = file;
    if (!problem) return undefined;
    return {
      place: `${this.workspace.relative(path)}:${file.locate(problem.position).line}`,
      cause: problem.message,
      needs: new Set([file, ...(whyUnread ? this.workspace.sources : this.reachedFrom([path]))]),
    };
  }

  private withUnreadTemplate(file: TextFile): Unseen | undefined {
    const template = templatesOf(this.graph, file).find(({ whyUnread }) => whyUnread);
    return (
      template?.whyUnread && {
        place: this.workspace.relative(template.path),
        cause: template.whyUnread.message,
        needs: new Set([template, ...this.reachedFrom([file.path])]),
      }
    );
  }

  private ambiguous(file: TextFile): Unseen | undefined {
    const named = this.declaringWhatIsNamed(file, this.workspace.shadowedImportsOf(file));
    return this.keeping(file, named, 'Its imports name other classes in each project.');
  }

  /** Declarations run nothing, and only need the classes that they name to remain. */
  private notASource(file: TextFile): Unseen | undefined {
    if (file.whyUnread) return this.broken(file);
    const imports = this.workspace.importedCode(file);
    return isDeclarationFile(file.path)
      ? this.keeping(
          file,
          this.declaringWhatIsNamed(file, imports),
          'Declaration files are not migrated.',
        )
      : this.keeping(file, this.reachedFrom(imports), 'JavaScript is not analysed.');
  }

  private keeping(file: TextFile, needs: readonly TextFile[], cause: string): Unseen | undefined {
    const place = this.workspace.relative(file.path);
    return needs.length ? { place, cause, needs: new Set([file, ...needs]) } : undefined;
  }

  /** The files of the classes that a file names behind some imports, and of their bases. */
  private declaringWhatIsNamed({ text }: TextFile, imports: readonly string[]): TextFile[] {
    const named = this.reachedFrom(imports)
      .flatMap(classesIn)
      .filter(({ name }) => wordPattern([name]).test(text));
    const classes = named.flatMap((info) => this.graph.lineageOf(info).classes);
    return unique(classes.filter(({ isOwn }) => isOwn).map(({ file }) => file));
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
