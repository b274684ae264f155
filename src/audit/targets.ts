import { isRecord } from '../workspace/collections';
import { resolvePath } from '../workspace/paths';
import {
  AUDIT_BUILDER,
  defaultOptions,
  type Project,
  projectsHolding,
} from '../workspace/projects';
import { UsageError } from '../workspace/usage-error';
import { DEFAULT_BASELINE } from './baseline';
import type { ActiveRule } from './check-file';
import { checkTarget } from './option-schema';
import {
  activeRules,
  excludeMatcher,
  ruleOptionsOf,
  stringList,
  type TargetOptions,
  tsConfigPaths,
  warningLimit,
} from './options';
import type { RuleOptions } from './rule';

/** Some tsconfigs and the options to audit them with, validated and with their defaults. */
export interface AuditTarget {
  readonly project: Project | undefined;
  readonly tsConfigs: readonly string[];
  readonly exclude: readonly string[];
  /** Takes a path that is relative to the workspace. */
  readonly isExcluded: (file: string) => boolean;
  readonly ruleOptions: RuleOptions;
  /** As they were given. */
  readonly options: TargetOptions;
  readonly rules: readonly ActiveRule[];
  readonly baseline: string;
  /** The default baseline need not exist. */
  readonly namesBaseline: boolean;
  readonly force: boolean;
  readonly quiet: boolean;
  readonly maxWarnings: number;
}

export function toTarget(root: string, options: TargetOptions, project?: Project): AuditTarget {
  const [baseline] = stringList('baseline', options.baseline);
  return {
    project,
    tsConfigs: tsConfigPaths(root, options.tsConfig),
    exclude: stringList('exclude', options.exclude),
    isExcluded: excludeMatcher(options.exclude),
    options,
    ruleOptions: ruleOptionsOf(options),
    rules: activeRules(options.rules),
    baseline: resolvePath(root, baseline ?? DEFAULT_BASELINE),
    namesBaseline: baseline !== undefined,
    force: options.force === true,
    quiet: options.quiet === true,
    maxWarnings: warningLimit(options.maxWarnings),
  };
}

/** A project's audit targets. One that has none is audited as `ng add` would set it up. */
export function auditTargetsOf(
  root: string,
  project: Project,
  overrides: TargetOptions = {},
): AuditTarget[] {
  const audits = project.targets.filter(({ builder }) => builder === AUDIT_BUILDER);
  return (audits.length ? audits : [undefined]).flatMap((audit) => {
    const own: TargetOptions = audit ? defaultOptions(audit) : {};
    const tsConfig = [overrides.tsConfig, own.tsConfig, project.buildTsConfigs].find(
      (paths) => paths?.length,
    );
    const rules = isRecord(own.rules)
      ? { ...own.rules, ...overrides.rules }
      : (own.rules ?? overrides.rules);
    try {
      if (audit) checkTarget(audit);
      return tsConfig ? [toTarget(root, { ...own, ...overrides, tsConfig, rules }, project)] : [];
    } catch (error) {
      throw error instanceof UsageError
        ? new UsageError(`In the project ${project.name}: ${error.message}`)
        : error;
    }
  });
}

/**
 * The target whose options hold for a file, so that the builder, the command and ESLint agree: that of
 * the project in whose folder it lies. Where that leaves a choice, it is the first that compiles the file.
 */
export function targetFor(
  path: string,
  targets: readonly AuditTarget[],
  compiles: (target: AuditTarget) => boolean,
): AuditTarget | undefined {
  const [innermost] = projectsHolding(
    targets.flatMap(({ project }) => project ?? []),
    path,
  );
  const candidates = targets.filter(
    ({ project }) => !innermost || project?.root === innermost.root,
  );
  return (candidates.length > 1 ? candidates.find(compiles) : undefined) ?? candidates[0];
}
