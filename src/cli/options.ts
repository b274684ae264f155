import { rootOf, type TargetOptions, tsConfigPaths } from '../audit/options';
import { type AuditTarget, auditTargetsOf, toTarget } from '../audit/targets';
import type { NormalizedOptions } from '../commands/schema';
import { disk } from '../workspace/file-system';
import { isWithin, resolvePath, upwardsFrom } from '../workspace/paths';
import {
  AUDIT_BUILDER,
  findWorkspaceRoot,
  type Project,
  projectNamed,
  projectsHolding,
  readProjects,
} from '../workspace/projects';
import { UsageError } from '../workspace/usage-error';
import type { Arguments } from './arguments';

/** Paths in the arguments start at `cwd`, and the globs of `exclude` at the workspace's root. */
export function normalizeOptions(args: Arguments, cwd: string): NormalizedOptions {
  const {
    paths: named,
    project: chosen,
    format = 'stylish',
    outputFile,
    fix,
    updateBaseline,
    ...flags
  } = args;
  const start = rootOf({ workspaceRoot: cwd });
  const paths = named.map((path) => resolvePath(start, path));
  const realPaths = paths.map((path) => disk.realPath(path));
  const root = workspaceRoot([start, ...realPaths.slice(0, 1)]);
  const projects = readProjects(disk, root);
  const overrides: TargetOptions = {
    ...flags,
    ...(flags.tsConfig && { tsConfig: tsConfigPaths(cwd, flags.tsConfig) }),
    ...(flags.baseline && { baseline: resolvePath(cwd, flags.baseline) }),
  };
  // A bad flag is no fault of a project's.
  toTarget(root, { tsConfig: 'tsconfig.json', ...overrides });

  const selected = chosen
    ?.flatMap((names) => names.split(','))
    .map((name) => projectNamed(projects, name));
  const targets = targetsFor(root, selected ?? projectsAt(projects, realPaths), overrides);
  return {
    request: {
      root,
      projects,
      targets,
      seesAllProjects: !flags.tsConfig,
      paths: paths.length ? paths : undefined,
      fix,
      updateBaseline,
      outputFile: outputFile && resolvePath(cwd, outputFile),
    },
    format,
  };
}

/** A hook may run at the root of a repository, above the workspace that its files are in. */
export function workspaceRoot(starts: readonly string[]): string {
  const besideTsConfig = (start: string): string | undefined =>
    upwardsFrom(start).find((folder) => disk.isFile(`${folder}/tsconfig.json`));
  const found = [
    ...starts.map((start) => findWorkspaceRoot(disk, start)),
    ...starts.map(besideTsConfig),
    ...starts,
  ];
  return found.find((folder) => folder !== undefined) ?? '';
}

/** The projects that some paths concern. A path outside them all may be compiled by any. */
function projectsAt(projects: readonly Project[], paths: readonly string[]): readonly Project[] {
  const compiling = projects.filter(
    ({ buildTsConfigs, targets }) =>
      buildTsConfigs.length || targets.some(({ builder }) => builder === AUDIT_BUILDER),
  );
  const homes = paths.map((path) => projectsHolding(compiling, path)[0]?.root);
  if (!paths.length || homes.includes(undefined)) return projects;
  return projects.filter(
    ({ root }) => homes.includes(root) || paths.some((path) => isWithin(path, root)),
  );
}

function targetsFor(
  root: string,
  projects: readonly Project[],
  overrides: TargetOptions,
): AuditTarget[] {
  const targets = projects.flatMap((project) => auditTargetsOf(root, project, overrides));
  if (targets.length) return targets;
  if (projects.length) {
    const names = projects.map(({ name }) => name).join(', ');
    throw new UsageError(`Cannot find a tsconfig for ${names}. Name one with --ts-config.`);
  }
  if (overrides.tsConfig ?? disk.isFile(`${root}/tsconfig.json`))
    return [toTarget(root, { tsConfig: 'tsconfig.json', ...overrides })];
  throw new UsageError(
    'Cannot find a project in angular.json or nx.json, or a tsconfig.json. Run this in a workspace, or name a tsconfig with --ts-config.',
  );
}
