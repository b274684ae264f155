import type { Finding, Severity } from '../audit/finding';
import { plural, printable } from '../workspace/text';
import type { Formatter } from './report-context';
import { messageWithPlaces } from './wording';

const COMMANDS: Record<Severity, string> = { error: 'error', warning: 'warning', info: 'notice' };

function escapeData(text: string): string {
  return printable(text.replaceAll('%', '%25').replaceAll('\r', '%0D').replaceAll('\n', '%0A'));
}

function escapeProperty(text: string): string {
  return escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C');
}

/** How many annotations of one level GitHub shows for a step. The rest are only in its log. */
const SHOWN = 10;

/** Workflow commands, which GitHub Actions shows as annotations. The worst come first. */
export const github: Formatter = ({ findings }, context) => {
  const annotation = (finding: Finding): string => {
    const { line, column, endLine, endColumn, rule } = finding;
    const file = escapeProperty(context.repositoryPath(finding.file));
    // GitHub takes columns only for an annotation of one line.
    const columns = line === endLine ? `,col=${column},endColumn=${endColumn}` : '';
    const properties = `file=${file},line=${line},endLine=${endLine}${columns},title=${rule}`;
    return `::${COMMANDS[finding.severity]} ${properties}::${escapeData(messageWithPlaces(finding, '\n'))}\n`;
  };
  // A finding with related places shows its harm.
  const annotations = (level: Severity): string[] =>
    findings
      .filter(({ severity }) => severity === level)
      .sort((a, b) => Math.sign(b.related.length) - Math.sign(a.related.length))
      .map(annotation);
  const [errors, warnings, infos] = [
    annotations('error'),
    annotations('warning'),
    annotations('info'),
  ];
  const beyond = ({ length }: string[], noun: string, shown = SHOWN): string[] =>
    length > shown ? [plural(length - shown, `more ${noun}`)] : [];
  const left = [...beyond(errors, 'error'), ...beyond(warnings, 'warning')];
  // The count is itself a notice, so it goes before the infos and takes the place of one.
  if (left.length || infos.length > SHOWN) left.push(...beyond(infos, 'info', SHOWN - 1));
  const count = `::notice::GitHub shows ${SHOWN} annotations of a level. Left in this step's log: ${left.join(', ')}.\n`;
  return [...errors, ...warnings, ...(left.length ? [count] : []), ...infos].join('');
};
