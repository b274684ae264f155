import { pathToFileURL } from 'node:url';
import type { ESLint, Linter, Rule } from 'eslint';
import type { Rule as AuditRule } from '../audit/rule';
import { RULES } from '../audit/rules';
import type { TextEdit } from '../edit/text-edit';
import { messageWithPlaces } from '../report/wording';
import { PACKAGE_NAME, PACKAGE_ROOT, packageInfo } from '../workspace/package-info';
import { isTypeScriptSource } from '../workspace/paths';
import { UsageError } from '../workspace/usage-error';
import { lintFile } from './lint-file';

/** The manual is installed with the package, so it always fits the rules. */
const RULES_PAGE = pathToFileURL(`${PACKAGE_ROOT}/docs/rules.md`).href;

function toESLintRule(rule: AuditRule): Rule.RuleModule {
  return {
    meta: {
      type: 'problem',
      docs: {
        description: rule.summary,
        recommended: rule.severity !== 'off',
        url: `${RULES_PAGE}#${rule.name}`,
      },
      fixable: rule.canFix ? 'code' : undefined,
      hasSuggestions: rule.canFix,
      schema: [],
    },
    create: (context) => ({
      Program() {
        // Processors pass inline templates on as further files.
        if (isTypeScriptSource(context.filename)) report(rule, context);
      },
    }),
  };
}

function report(rule: AuditRule, context: Rule.RuleContext): void {
  try {
    for (const { finding, fix, suggestion } of lintFile(rule, context)) {
      context.report({
        message: messageWithPlaces(finding),
        loc: {
          start: { line: finding.line, column: finding.column - 1 },
          end: { line: finding.endLine, column: finding.endColumn - 1 },
        },
        fix: fix && fixerOf(fix),
        suggest: suggestion && [{ desc: suggestion.title, fix: fixerOf(suggestion.edits) }],
      });
    }
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    if (complainedOf.has(context.sourceCode)) return;
    complainedOf.add(context.sourceCode);
    context.report({ message: error.message, loc: { line: 1, column: 0 } });
  }
}

function fixerOf(edits: readonly TextEdit[]): Rule.ReportFixer {
  return () => edits.map(({ start, end, text }) => ({ range: [start, end], text }));
}

/** Bad settings are reported once for a file, and not once for each rule. */
const complainedOf = new WeakSet<object>();

const recommended: Linter.Config = {
  name: `${PACKAGE_NAME}/recommended`,
  files: ['**/*.ts'],
  rules: Object.fromEntries(
    RULES.map(({ name, severity }) => [
      `${PACKAGE_NAME}/${name}`,
      severity === 'warning' ? 'warn' : severity,
    ]),
  ),
};

/** The same for `.eslintrc`, which names its plugins and has no `files` at the top. */
const eslintrc = {
  plugins: [PACKAGE_NAME],
  overrides: [{ files: ['*.ts'], rules: recommended.rules }],
};

const plugin = {
  meta: packageInfo(),
  rules: Object.fromEntries(RULES.map((rule) => [rule.name, toESLintRule(rule)])),
  configs: { recommended, eslintrc },
} satisfies ESLint.Plugin;

recommended.plugins = { [PACKAGE_NAME]: plugin };

export = plugin;
