import type { Rule } from 'eslint';
import { baselineOf, DEFAULT_BASELINE, freshFindings, readBaseline } from '../audit/baseline';
import { checkFile, type FileResult } from '../audit/check-file';
import { followMoves } from '../audit/moved-files';
import { checkOptionNames } from '../audit/option-schema';
import { excludeMatcher, RULE_OPTIONS, ruleOptionsOf, tsConfigPaths } from '../audit/options';
import { type Rule as AuditRule, type RuleContext, ruleContext } from '../audit/rule';
import { cached } from '../workspace/collections';
import { stringAt, valueAt } from '../workspace/json';
import { PACKAGE_NAME } from '../workspace/package-info';
import { resolvePath } from '../workspace/paths';
import type { TextFile } from '../workspace/text-file';
import { forgetLayout, openInEditor } from './editor-workspace';

interface Session {
  readonly file: TextFile;
  readonly context: RuleContext;
  readonly isExcluded: boolean;
  readonly baseline: string;
}

// ESLint runs each rule apart, but they share one parse and one class graph for each text.
const sessions = new WeakMap<object, Session>();

/** The errors and warnings of one rule that neither an ignore comment nor the baseline accepts. */
export function lintFile(rule: AuditRule, eslint: Rule.RuleContext): FileResult['findings'] {
  const { file, context, isExcluded, baseline } = cached(sessions, eslint.sourceCode, () =>
    open(eslint),
  );
  if (isExcluded) return [];
  const { findings, unresolved } = checkFile(file, [{ rule, severity: 'warning' }], context);
  if (unresolved.length) forgetLayout();
  const loud = findings.filter(({ finding }) => finding.severity !== 'info');
  if (!loud.length) return [];

  const { workspace } = context.graph;
  const stored = readBaseline(workspace, baseline) ?? new Map<string, never>();
  return freshFindings(followMoves(workspace, stored, baselineOf(loud)), loud);
}

/** The plugin's settings take the place of the options of the file's audit target. */
function open(eslint: Rule.RuleContext): Session {
  const settings = valueAt(eslint.settings, PACKAGE_NAME);
  checkOptionNames(settings, ['tsConfig', ...RULE_OPTIONS, 'exclude', 'baseline']);
  const tsConfig = valueAt(settings, 'tsConfig');
  const tsConfigs = tsConfig === undefined ? undefined : tsConfigPaths(eslint.cwd, tsConfig);
  const path = resolvePath(eslint.cwd, eslint.filename);
  const { graph, file, target } = openInEditor(path, eslint.sourceCode.text, tsConfigs);
  const { workspace } = graph;
  return {
    file,
    context: ruleContext(graph, ruleOptionsOf({ ...target?.options, ...(settings as object) })),
    isExcluded: workspace
      .namesOf(file)
      .some(excludeMatcher(valueAt(settings, 'exclude') ?? target?.exclude)),
    baseline: resolvePath(
      workspace.root,
      stringAt(settings, 'baseline') ?? target?.baseline ?? DEFAULT_BASELINE,
    ),
  };
}
