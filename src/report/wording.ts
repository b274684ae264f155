import type { AuditResult, AuditSummary, Finding, Notice } from '../audit/finding';
import { plural } from '../workspace/text';

export function summaryLine({
  files,
  errors,
  warnings,
  infos,
  suppressed,
  unresolved,
  fixed,
}: AuditSummary): string {
  const counts = [
    errors || warnings
      ? `${plural(errors, 'error')}, ${plural(warnings, 'warning')}`
      : 'no errors or warnings',
    infos && plural(infos, 'info'),
    suppressed && `${suppressed} suppressed`,
    unresolved && plural(unresolved, 'unresolved base'),
    fixed && `${fixed} fixed`,
  ];
  return `Audited ${plural(files, 'file')}: ${counts.filter(Boolean).join(', ')}.`;
}

export function messageWithAdvice({ message, advice }: Finding): string {
  return `${message} ${advice}`;
}

/** For a format that has no field for related places. */
export function messageWithPlaces(finding: Finding, separator = ' '): string {
  const places = finding.related.map(({ file, line, message }) => `${file}:${line}: ${message}`);
  return [messageWithAdvice(finding), ...places].join(separator);
}

export type Remark = Pick<Notice, 'file' | 'line' | 'message'>;

/** All that a run has to say besides its findings. */
export function remarksOf({ unresolved, notices }: AuditResult): Remark[] {
  return [
    ...unresolved.map((entry) => ({
      ...entry,
      message: `${entry.class} was not fully checked, as its base ${entry.base} is unresolved. ${entry.reason}`,
    })),
    ...notices,
  ];
}

export function remarkLine({ file, line, message }: Remark): string {
  return `${file}${line ? `:${line}` : ''}  ${message}`;
}
