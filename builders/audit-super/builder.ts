import type { BuilderContext, BuilderOutput } from '@angular-devkit/architect';
import picocolors from 'picocolors';
import type { AuditResult } from '../../src/audit/finding';
import { runAudit } from '../../src/audit/run-audit';
import { FORMATTERS } from '../../src/report/formats';
import { reportContext } from '../../src/report/report-context';
import { remarkLine, remarksOf, summaryLine } from '../../src/report/wording';
import { plural, printable } from '../../src/workspace/text';
import { UsageError } from '../../src/workspace/usage-error';
import { writeSafely } from '../../src/workspace/writing';
import { type NormalizedOptions, normalizeOptions, type Schema } from './options';

export async function execute(schema: Schema, context: BuilderContext): Promise<BuilderOutput> {
  try {
    return run(await normalizeOptions(schema, context), context);
  } catch (error) {
    if (error instanceof UsageError) return { success: false, error: printable(error.message) };
    throw error;
  }
}

function run(options: NormalizedOptions, { logger }: BuilderContext): BuilderOutput {
  const { format, outputFile, quiet } = options;
  const { result, workspace } = runAudit(options.audit);
  const findings = result.findings.filter(({ severity }) => !quiet || severity === 'error');
  const useColor =
    !outputFile &&
    picocolors.isColorSupported &&
    (process.stdout.isTTY || !!process.env['FORCE_COLOR']);
  const report = FORMATTERS[format]({ ...result, findings }, reportContext(workspace, useColor));

  if (outputFile) {
    writeSafely(outputFile, report);
    logger.info(
      `${summaryLine(result.summary)} The report is in ${printable(workspace.relative(outputFile))}.`,
    );
  } else if (report) logger.info(report.trimEnd());
  // Standard error carries what the report's own reader would not show.
  if (format !== 'stylish' || outputFile)
    remarksOf(result).forEach((remark) => logger.warn(printable(remarkLine(remark))));
  return options.force ? { success: true } : outcomeOf(result, options.maxWarnings);
}

function outcomeOf({ summary, notices }: AuditResult, maxWarnings: number): BuilderOutput {
  const unread = notices.filter(({ kind }) => kind === 'over-limit').length;
  if (unread)
    return {
      success: false,
      error: `${plural(unread, 'file is', 'files are')} past a limit and not audited.`,
    };
  if (summary.warnings > maxWarnings) {
    return {
      success: false,
      error: `Found ${plural(summary.warnings, 'warning')}, and maxWarnings is ${maxWarnings}.`,
    };
  }
  return { success: summary.errors === 0 };
}
