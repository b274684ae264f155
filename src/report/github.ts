import type { Severity } from '../audit/finding';
import { printable } from '../workspace/text';
import type { Formatter } from './report-context';
import { messageWithPlaces } from './wording';

const COMMANDS: Record<Severity, string> = { error: 'error', warning: 'warning', info: 'notice' };

function escapeData(text: string): string {
  return printable(text.replaceAll('%', '%25').replaceAll('\r', '%0D').replaceAll('\n', '%0A'));
}

function escapeProperty(text: string): string {
  return escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C');
}

/** Workflow commands, which GitHub Actions shows as annotations. */
export const github: Formatter = ({ findings }, context) =>
  findings
    .map((finding) => {
      const { line, column, endLine, endColumn, rule } = finding;
      const file = escapeProperty(context.repositoryPath(finding.file));
      // GitHub takes columns only for an annotation of one line.
      const columns = line === endLine ? `,col=${column},endColumn=${endColumn}` : '';
      const properties = `file=${file},line=${line},endLine=${endLine}${columns},title=${rule}`;
      return `::${COMMANDS[finding.severity]} ${properties}::${escapeData(messageWithPlaces(finding, '\n'))}\n`;
    })
    .join('');
