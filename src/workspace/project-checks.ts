import type { FileSystem } from './file-system';
import { directoryOf } from './paths';
import type { Project } from './projects';
import { holdsTypeScript } from './tsconfig';
import type { Workspace } from './workspace';

export function hasBuild({ targets }: Project): boolean {
  return targets.some(({ name, options }) => name === 'build' || options['tsConfig']);
}

/** Its tsconfig is gone with its sources, or it has neither a build nor any TypeScript. */
export function isEmptyProject(fs: FileSystem, project: Project): boolean {
  const [main] = project.buildTsConfigs;
  return !!main && !(hasBuild(project) && fs.isFile(main)) && !holdsTypeScript(fs, project.root);
}

/** Why a run on a tsconfig would miss code that is meant to be in it. */
export function inputProblem(workspace: Workspace, tsConfig: string): string | undefined {
  const view = workspace.viewOf([tsConfig]);
  for (const config of view.configs) {
    const missing = config.inputs().rootFiles.find((path) => !workspace.file(path));
    if (missing)
      return `${view.relative(config.path)} names ${view.relative(missing)}, which does not exist.`;
  }
  if (view.sources.length) return undefined;
  const hasOnlyDeclarations =
    view.otherCode.length > 0 && !holdsTypeScript(view.fs, directoryOf(tsConfig));
  return hasOnlyDeclarations
    ? undefined
    : `${view.relative(tsConfig)} includes no TypeScript source.`;
}
