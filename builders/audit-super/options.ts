import type { BuilderContext } from '@angular-devkit/architect';
import { rootOf } from '../../src/audit/options';
import { toTarget } from '../../src/audit/targets';
import type { NormalizedOptions, Schema } from '../../src/commands/schema';
import { disk } from '../../src/workspace/file-system';
import { resolvePath } from '../../src/workspace/paths';
import { readProjects } from '../../src/workspace/projects';
import { UsageError } from '../../src/workspace/usage-error';

export async function normalizeOptions(
  schema: Schema,
  context: BuilderContext,
): Promise<NormalizedOptions> {
  const { format = 'stylish', outputFile, fix, updateBaseline } = schema;
  const root = rootOf(context);
  const projects = readProjects(disk, root);
  const project = projects.find(({ name }) => name === context.target?.project);
  const tsConfig = schema.tsConfig?.length
    ? schema.tsConfig
    : project?.buildTsConfigs.length
      ? project.buildTsConfigs
      : await hostsTsConfig(context);
  const targets = [toTarget(root, { ...schema, tsConfig }, project)];
  return {
    request: {
      root,
      projects,
      targets,
      fix,
      updateBaseline,
      outputFile: outputFile && resolvePath(root, outputFile),
    },
    format,
  };
}

/** A host such as Nx may know of targets that no file declares. */
async function hostsTsConfig(context: BuilderContext): Promise<string> {
  const project = context.target?.project ?? '';
  const build = await context.getTargetOptions({ project, target: 'build' }).catch(() => undefined);
  if (typeof build?.['tsConfig'] === 'string') return build['tsConfig'];
  throw new UsageError(
    `The project "${project}" has no build target with a tsConfig. Set the option tsConfig.`,
  );
}
