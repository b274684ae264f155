import picocolors from 'picocolors';
import type { AuditTarget } from '../audit/targets';
import { type Format, FORMATTERS } from '../report/formats';
import { reportContext } from '../report/report-context';
import { remarkLine, remarksOf, summaryLine } from '../report/wording';
import { groupBy } from '../workspace/collections';
import { plural, printable } from '../workspace/text';
import { writeSafely } from '../workspace/writing';
import type { AuditRun } from './audit';

export interface Delivery {
  readonly format: Format;
  readonly outputFile: string | undefined;
  /** Takes the report, and nothing else. */
  readonly print: (report: string) => void;
  /** Takes the summary of a report that went to a file. */
  readonly tell: (line: string) => void;
  readonly warn: (line: string) => void;
}

/** Prints or writes the report, and what its own reader would not show. */
export function deliver({ result, workspace, files }: AuditRun, delivery: Delivery): void {
  const { format, outputFile, print, tell, warn } = delivery;
  const findings = result.findings.filter(
    ({ file, severity }) => severity === 'error' || !files.get(file)?.target.quiet,
  );
  const useColor =
    !outputFile &&
    picocolors.isColorSupported &&
    (process.stdout.isTTY || !!process.env['FORCE_COLOR']);
  const report = FORMATTERS[format]({ ...result, findings }, reportContext(workspace, useColor));
  const written = (result.written ?? []).map((name) => printable(`Wrote ${name}.`));

  if (format === 'stylish' && !outputFile)
    return print([report.trimEnd(), ...written, ''].join('\n'));
  [...remarksOf(result).map((remark) => printable(remarkLine(remark))), ...written].forEach(
    (line) => warn(line),
  );
  if (!outputFile) return print(report);
  writeSafely(outputFile, report);
  tell(
    `${summaryLine(result.summary)} The report is in ${printable(workspace.relative(outputFile))}.`,
  );
}

export interface Verdict {
  readonly passes: boolean;
  /** Why it fails, unless the report's errors say so. */
  readonly cause?: string;
}

/** Each target's `force` and `maxWarnings` hold for its own files, and `maxWarnings` here for all. */
export function verdictOf({ result, files }: AuditRun, maxWarnings = Infinity): Verdict {
  const unaudited = [...files.values()].filter(
    ({ isAudited, target }) => !isAudited && !target.force,
  );
  if (unaudited.length) {
    const isLimit = unaudited.every(({ notices }) => notices[0]?.kind === 'over-limit');
    const cause = isLimit
      ? `${plural(unaudited.length, 'file is', 'files are')} past a limit and not audited.`
      : `${plural(unaudited.length, 'file')} could not be audited.`;
    return { passes: false, cause };
  }
  const targetOf = ({ file }: { file: string }): AuditTarget | undefined => files.get(file)?.target;
  const counted = result.findings.filter((finding) => !targetOf(finding)?.force);
  const warnings = counted.filter(({ severity }) => severity === 'warning');
  const limits = [
    { count: warnings.length, limit: maxWarnings },
    ...[...groupBy(warnings, targetOf)].map(([target, { length }]) => ({
      count: length,
      limit: target?.maxWarnings ?? Infinity,
    })),
  ];
  const passed = limits.find(({ count, limit }) => count > limit);
  return passed
    ? {
        passes: false,
        cause: `Found ${plural(passed.count, 'warning')}, and maxWarnings is ${passed.limit}.`,
      }
    : { passes: !counted.some(({ severity }) => severity === 'error') };
}
