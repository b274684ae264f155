import { createHash } from 'node:crypto';
import type { Finding, Severity } from '../audit/finding';
import { groupBy } from '../workspace/collections';
import { printable } from '../workspace/text';
import type { Place } from '../workspace/workspace';
import { hierarchiesOf, type HierarchyNode } from './class-hierarchy';
import { codeFrame, placeFrame } from './code-frame';
import { SCRIPT, STYLE } from './html-assets';
import type { Formatter, ReportContext } from './report-context';
import { remarkLine, remarksOf, summaryLine } from './wording';

const SEVERITIES: readonly Severity[] = ['error', 'warning', 'info'];

function escape(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function prose(text: string): string {
  return escape(text).replace(/`([^`]+)`/g, '<code>$1</code>');
}

export const html: Formatter = (result, context) => {
  const { findings, summary } = result;
  const remarks = remarksOf(result).map((remark) => `<li>${prose(remarkLine(remark))}</li>`);
  const scriptHash = createHash('sha256').update(SCRIPT).digest('base64');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">
<title>ng-lifeguard audit</title>
<style>${STYLE}</style>
</head>
<body>
<h1>ng-lifeguard audit</h1>
<p class="totals">${escape(summaryLine(summary))}</p>
<form>${filter(findings, 'severity')}${filter(findings, 'rule')}</form>
<main>${worstFirst(cards(findings, context))
    .map(({ markup }) => markup)
    .join('')}</main>
${remarks.length ? `<h2>Notes</h2><ul>${remarks.join('')}</ul>` : ''}
<script>${SCRIPT}</script>
</body>
</html>
`;
};

function filter(findings: readonly Finding[], key: 'severity' | 'rule'): string {
  const boxes = [...groupBy(findings, (finding) => finding[key])]
    .sort(([a, inA], [b, inB]) => rankOf(inA) - rankOf(inB) || a.localeCompare(b, 'en'))
    .map(
      ([value, { length }]) =>
        `<label><input type="checkbox" name="${key}" value="${value}" checked> ${value} (${length})</label>`,
    );
  return boxes.length ? `<fieldset><legend>${key}</legend>${boxes.join('')}</fieldset>` : '';
}

function rankOf(findings: readonly Finding[]): number {
  return findings.reduce(
    (rank, { severity }) => Math.min(rank, SEVERITIES.indexOf(severity)),
    Infinity,
  );
}

interface Drawn {
  readonly markup: string;
  readonly rank: number;
}

function worstFirst(items: readonly Drawn[]): Drawn[] {
  return [...items].sort((a, b) => a.rank - b.rank);
}

function pathOf({ related }: Finding): string[] {
  return related.flatMap(({ label }) => label ?? []);
}

/** One card for each class hierarchy, and one for each source that holds leaked objects. */
function cards(findings: readonly Finding[], context: ReportContext): Drawn[] {
  const leaks = findings.filter((finding) => pathOf(finding).length);
  const bySource = [...groupBy(leaks, (finding) => pathOf(finding).at(-1) ?? '')];
  return [
    ...hierarchiesOf(findings.filter((finding) => !pathOf(finding).length)).map((root) => {
      const { markup, rank } = hierarchy(root, context);
      return { markup: `<ul class="tree card">${markup}</ul>`, rank };
    }),
    ...bySource
      .sort(([, a], [, b]) => b.length - a.length)
      .map(([source, held]) => leakCard(source, held, context)),
  ];
}

/** Subclasses are drawn below their bases, and a cross marks where the chain of calls breaks. */
function hierarchy(
  { place, findings, hidden, children }: HierarchyNode,
  context: ReportContext,
): Drawn {
  const below = worstFirst([...children].map((child) => hierarchy(child, context)));
  const breaks = findings.filter(
    ({ rule }) => rule === 'missing-super-call' || rule === 'conditional-super-call',
  );
  const declares = hidden.size ? ` declares <code>${escape([...hidden].join(', '))}</code>` : '';
  const rows = [...findings]
    .sort((a, b) => rankOf([a]) - rankOf([b]))
    .map((finding) =>
      details(finding, `${finding.rule} in <code>${escape(finding.method)}</code>`, context),
    );
  return {
    markup:
      `<li${breaks.length ? ` class="break ${SEVERITIES[rankOf(breaks)]}"` : ''}>` +
      `<strong>${escape(place.class || 'Outside a class')}</strong>${declares} <span class="place">${escape(place.file)}</span>` +
      `${rows.join('')}${below.length ? `<ul class="tree">${below.map(({ markup }) => markup).join('')}</ul>` : ''}</li>\n`,
    rank: Math.min(rankOf(findings), below[0]?.rank ?? Infinity),
  };
}

/** The subscribers are drawn below the source that keeps them alive, each with its leak path. */
function leakCard(source: string, findings: readonly Finding[], context: ReportContext): Drawn {
  const rows = [...findings]
    .sort((a, b) => rankOf([a]) - rankOf([b]))
    .map((finding) => {
      const stops = [...pathOf(finding).reverse().slice(1), `${finding.class}.${finding.method}`];
      const path = stops.map((stop) => `<code class="stop">${escape(stop)}</code>`).join(' → ');
      return `<li class="leak">${details(finding, path, context)}</li>\n`;
    });
  return {
    markup: `<ul class="tree card"><li><strong class="source">${escape(source)}</strong> keeps alive<ul class="tree">${rows.join('')}</ul></li></ul>`,
    rank: rankOf(findings),
  };
}

function details(finding: Finding, title: string, context: ReportContext): string {
  const { rule, severity, file, line } = finding;
  const code = (frame: string): string => `<pre>${frame.split('\n').map(escape).join('\n')}</pre>`;
  const where = (place: Place): string =>
    `<span class="place">${escape(`${place.file}:${place.line}`)}</span>`;
  const related = finding.related.map(
    (place) =>
      `<p>${prose(place.message)} ${where(place)}</p>${code(placeFrame(context.sourceOf(place.file), place))}`,
  );
  return (
    `<details class="${severity}" data-rule="${rule}" data-severity="${severity}">` +
    `<summary><span class="badge">${severity}</span> ${title} <span class="place">line ${line}</span></summary>` +
    `<p>${prose(finding.message)} ${where(finding)}</p>${code(codeFrame(context.sourceOf(file), finding))}${related.join('')}` +
    `<p class="advice">${prose(finding.advice)}</p></details>`
  );
}
