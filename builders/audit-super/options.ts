import type { BuilderContext } from '@angular-devkit/architect';
import { type AuditOptions, rootOf } from '../../src/audit/options';
import type { Format } from '../../src/report/formats';
import { disk } from '../../src/workspace/file-system';
import { resolvePath } from '../../src/workspace/paths';
import { readProjects } from '../../src/workspace/projects';
import { UsageError } from '../../src/workspace/usage-error';

export interface Schema extends Partial<Omit<AuditOptions, 'workspaceRoot'>> {
  readonly format?: Format;
  readonly outputFile?: string;
  readonly force?: boolean;
  readonly quiet?: boolean;
  readonly maxWarnings?: number;
}

export interface NormalizedOptions {
  readonly audit: AuditOptions;
  readonly format: Format;
  readonly outputFile: string | undefined;
  readonly force: boolean;
  readonly quiet: boolean;
  readonly maxWarnings: number;
}

export async function normalizeOptions(
  schema: Schema,
  context: BuilderContext,
): Promise<NormalizedOptions> {
  const {
    format = 'stylish',
    outputFile,
    force = false,
    quiet = false,
    maxWarnings = -1,
    ...audit
  } = schema;
  // The CLI turns a flag that is no number into NaN, or null, and lets it through.
  if (!Number.isInteger(maxWarnings) || maxWarnings < -1) {
    throw new UsageError('The option maxWarnings takes a whole number, or -1 for no limit.');
  }
  const { workspaceRoot } = context;
  const tsConfig = audit.tsConfig?.length ? audit.tsConfig : await defaultTsConfig(context);
  return {
    audit: { ...audit, tsConfig, workspaceRoot },
    format,
    outputFile: outputFile ? resolvePath(workspaceRoot, outputFile) : undefined,
    force,
    quiet,
    maxWarnings: maxWarnings < 0 ? Infinity : maxWarnings,
  };
}

async function defaultTsConfig(context: BuilderContext): Promise<string> {
  const project = context.target?.project ?? '';
  const declared = readProjects(disk, rootOf(context)).find(
    ({ name }) => name === project,
  )?.buildTsConfig;
  if (declared) return declared;
  // A host such as Nx may know of targets that no file declares.
  const build = await context.getTargetOptions({ project, target: 'build' }).catch(() => undefined);
  if (typeof build?.['tsConfig'] === 'string') return build['tsConfig'];
  throw new UsageError(
    `The project "${project}" has no build target with a tsConfig. Set the option tsConfig.`,
  );
}
