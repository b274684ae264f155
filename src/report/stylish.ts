import picocolors from 'picocolors';
import type { Finding } from '../audit/finding';
import { groupBy } from '../workspace/collections';
import { plural, printable } from '../workspace/text';
import { codeFrame } from './code-frame';
import type { Formatter, ReportContext } from './report-context';
import { remarkLine, remarksOf, summaryLine } from './wording';

type Colors = ReturnType<typeof picocolors.createColors>;

export const stylish: Formatter = (result, context) => {
  const colors = picocolors.createColors(context.useColor);
  const { findings, summary } = result;
  const loud = findings.filter(({ severity }) => severity !== 'info');
  const fixable = loud.filter((finding) => finding.fixable).length;
  const verdict = summary.errors ? colors.red : summary.warnings ? colors.yellow : colors.green;
  const blocks = [
    ...loud.map((finding) => describe(finding, context, colors)),
    foldInfos(findings, colors),
    remarksOf(result).map((remark) => `${colors.yellow('note')}  ${printable(remarkLine(remark))}`),
    [
      colors.bold(verdict(summaryLine(summary))),
      ...(fixable ? [`--fix can mend ${fixable} of them.`] : []),
    ],
  ];
  return `${blocks
    .filter((lines) => lines.length)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
};

function describe(finding: Finding, context: ReportContext, colors: Colors): string[] {
  const { file, line, column, severity, base, chain, related } = finding;
  const detail = (label: string, text: string): string =>
    `  ${colors.dim(label.padEnd(6))} ${printable(text)}`;
  const paint = severity === 'error' ? colors.red : colors.yellow;
  return [
    `${colors.underline(printable(`${file}:${line}:${column}`))}  ${paint(severity)}  ${colors.dim(finding.rule)}`,
    `  ${printable(finding.message)}`,
    '',
    ...codeFrame(context.sourceOf(file), finding)
      .split('\n')
      .map((text) => `  ${text}`),
    '',
    ...(base
      ? [detail('base', `${base.class}.${finding.method} at ${base.file}:${base.line}`)]
      : []),
    ...(chain ? [detail('chain', chain.map((link) => link.class).join(' → '))] : []),
    ...related.map((place) =>
      detail('see', `${place.file}:${place.line}:${place.column} ${place.message}`),
    ),
    detail('to do', finding.advice),
  ];
}

function foldInfos(findings: readonly Finding[], colors: Colors): string[] {
  const infos = findings.filter(({ severity }) => severity === 'info');
  const byBase = groupBy(
    infos,
    ({ base, method }) => `${base?.class}.${method}() (${base?.file}:${base?.line})`,
  );
  return [...byBase].map(
    ([base, { length }]) =>
      `${colors.cyan('info')}  ${plural(length, 'override skips', 'overrides skip')} ${printable(base)}, which loses nothing today.`,
  );
}
