import picocolors from 'picocolors';
import type { Finding, RelatedPlace } from '../audit/finding';
import { groupBy } from '../workspace/collections';
import { plural, printable } from '../workspace/text';
import { codeFrame, placeFrame } from './code-frame';
import type { Formatter, ReportContext } from './report-context';
import { remarkLine, remarksOf, summaryLine } from './wording';

type Colors = ReturnType<typeof picocolors.createColors>;

export const stylish: Formatter = (result, context) => {
  const colors = picocolors.createColors(context.useColor);
  const { findings, summary } = result;
  const loud = findings.filter(({ severity }) => severity !== 'info');
  const unwritten = result.notices
    .filter(({ kind }) => kind === 'not-fixed')
    .map(({ file }) => file);
  const fixable = loud.filter(({ fixable, file }) => fixable && !unwritten.includes(file)).length;
  const verdict = summary.errors ? colors.red : summary.warnings ? colors.yellow : colors.green;
  const blocks = [
    ...loud.map((finding) => describe(finding, context, colors)),
    foldInfos(findings, colors),
    remarksOf(result).map((remark) => `${colors.yellow('note')}  ${printable(remarkLine(remark))}`),
    [
      colors.bold(verdict(summaryLine(summary))),
      ...(fixable ? [`--fix can fix ${fixable} of them.`] : []),
    ],
  ];
  return `${blocks
    .filter((lines) => lines.length)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
};

const MAX_FRAMED_PLACES = 6;

/** Each message is printed above the code that it is about. */
function describe(finding: Finding, context: ReportContext, colors: Colors): string[] {
  const { file, line, column, severity, base, chain, related } = finding;
  const detail = (label: string, text: string): string =>
    `  ${colors.dim(label.padEnd(6))} ${printable(text)}`;
  const indented = (frame: string): string[] => frame.split('\n').map((text) => `  ${text}`);
  const paint = severity === 'error' ? colors.red : colors.yellow;
  // A step of a leak path needs no code frame if that of the finding or of the next step shows its line.
  const isInView = (place: RelatedPlace): boolean => {
    const next = related[related.indexOf(place) + 1];
    const isShown =
      place.file === file && place.line <= line && place.line >= (finding.excerpt?.line ?? line);
    return (
      !!place.label &&
      (isShown || (!!next?.label && next.file === place.file && next.line === place.line))
    );
  };
  const framed = related.filter((place) => !isInView(place)).slice(0, MAX_FRAMED_PLACES);
  const placeOf = (place: RelatedPlace): string => `${place.file}:${place.line}:${place.column}`;
  return [
    `${colors.underline(printable(`${file}:${line}:${column}`))}  ${paint(severity)}  ${colors.dim(finding.rule)}`,
    `  ${printable(finding.message)}`,
    '',
    ...indented(codeFrame(context.sourceOf(file), finding)),
    '',
    ...framed.flatMap((place) => [
      `  ${printable(place.message)}  ${colors.dim(printable(placeOf(place)))}`,
      ...indented(placeFrame(context.sourceOf(place.file), place)),
      '',
    ]),
    ...related
      .filter((place) => !framed.includes(place))
      .map((place) => detail('see', `${placeOf(place)} ${place.message}`)),
    ...(base
      ? [detail('base', `${base.class}.${finding.method} at ${base.file}:${base.line}`)]
      : []),
    ...(chain ? [detail('chain', chain.map((link) => link.class).join(' → '))] : []),
    detail('to do', finding.advice),
  ];
}

/** One line for all the overrides that skip one method, and one for each other info. */
function foldInfos(findings: readonly Finding[], colors: Colors): string[] {
  const infos = findings.filter(({ severity }) => severity === 'info');
  const isSkip = ({ rule, base }: Finding): boolean => rule === 'missing-super-call' && !!base;
  const byBase = groupBy(
    infos.filter(isSkip),
    ({ base, method }) => `${base?.class}.${method}() (${base?.file}:${base?.line})`,
  );
  return [
    ...[...byBase].map(
      ([base, { length }]) =>
        `${plural(length, 'override skips', 'overrides skip')} ${base}, which loses nothing today.`,
    ),
    ...infos.filter((finding) => !isSkip(finding)).map(remarkLine),
  ].map((text) => `${colors.cyan('info')}  ${printable(text)}`);
}
