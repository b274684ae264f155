import { ClassGraph } from '../classes/class-graph';
import { cached } from '../workspace/collections';
import type { TextFile } from '../workspace/text-file';
import type { Workspace } from '../workspace/workspace';
import { checkFile, type FileResult } from './check-file';
import { type RuleContext, ruleContext } from './rule';
import type { AuditTarget } from './targets';

export interface CheckedFile extends FileResult {
  readonly file: TextFile;
  /** Relative to the workspace. */
  readonly name: string;
  readonly target: AuditTarget;
}

/** Judges files with all the classes of one workspace in view. It writes nothing. */
export class Auditor {
  readonly graph: ClassGraph;
  private readonly contexts = new Map<string, RuleContext>();

  constructor(readonly workspace: Workspace) {
    this.graph = new ClassGraph(workspace);
  }

  /** Leaves out the files that their target excludes. */
  check(
    files: ReadonlyMap<TextFile, AuditTarget>,
    progress?: (message: string) => void,
  ): CheckedFile[] {
    const included = [...files]
      .map(([file, target]) => ({ file, target, name: this.workspace.relative(file.path) }))
      .filter(({ file, target }) => !this.workspace.namesOf(file).some(target.isExcluded));
    return included.map((entry, index) => {
      progress?.(`Auditing file ${index + 1} of ${included.length}`);
      const { file, target } = entry;
      return { ...checkFile(file, target.rules, this.contextFor(target)), ...entry };
    });
  }

  private contextFor({ ruleOptions }: AuditTarget): RuleContext {
    return cached(this.contexts, JSON.stringify(ruleOptions), () =>
      ruleContext(this.graph, ruleOptions),
    );
  }
}
