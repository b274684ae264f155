import { createHash } from 'node:crypto';
import type { Finding, Severity } from '../audit/finding';
import { groupBy } from '../workspace/collections';
import { printable } from '../workspace/text';
import { codeFrame } from './code-frame';
import { familiesOf, type FamilyNode } from './family-tree';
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
<p>${escape(summaryLine(summary))} Subclasses hang below their bases, and ✕ marks where the chain of calls breaks.</p>
<form>${filter(findings, 'severity')}${filter(findings, 'rule')}</form>
${tree(familiesOf(findings), context).markup}
${remarks.length ? `<h2>Notes</h2><ul>${remarks.join('')}</ul>` : ''}
<script>${SCRIPT}</script>
</body>
</html>
`;
};

function filter(findings: readonly Finding[], key: 'severity' | 'rule'): string {
  const boxes = [...groupBy(findings, (finding) => finding[key])]
    .sort(([a], [b]) => a.localeCompare(b, 'en'))
    .map(
      ([value, { length }]) =>
        `<label><input type="checkbox" name="${key}" value="${value}" checked> ${value} (${length})</label>`,
    );
  return boxes.length ? `<fieldset><legend>${key}</legend>${boxes.join('')}</fieldset>` : '';
}

function rankOf(findings: readonly Finding[]): number {
  return Math.min(...findings.map(({ severity }) => SEVERITIES.indexOf(severity)));
}

/** The worst findings come first at every level. */
function tree(
  nodes: Iterable<FamilyNode>,
  context: ReportContext,
): { markup: string; rank: number } {
  const items = [...nodes].map(({ place, findings, hidden, children }) => {
    const below = tree(children, context);
    const breaks = findings.filter(
      ({ rule }) => rule === 'missing-super-call' || rule === 'conditional-super-call',
    );
    const declares = hidden.size ? ` declares <code>${escape([...hidden].join(', '))}</code>` : '';
    const markup =
      `<li${breaks.length ? ` class="break ${SEVERITIES[rankOf(breaks)]}"` : ''}>` +
      `<strong>${escape(place.class || 'Outside a class')}</strong>${declares} <span class="place">${escape(place.file)}</span>` +
      `${findings.map((finding) => details(finding, context)).join('')}${below.markup}</li>\n`;
    return { markup, rank: Math.min(rankOf(findings), below.rank) };
  });
  items.sort((a, b) => a.rank - b.rank);
  const markup = items.length
    ? `<ul class="tree">${items.map((item) => item.markup).join('')}</ul>`
    : '';
  return { markup, rank: items[0]?.rank ?? Infinity };
}

function details(finding: Finding, context: ReportContext): string {
  const { rule, severity, file, line } = finding;
  const frame = codeFrame(context.sourceOf(file), finding).split('\n').map(escape).join('\n');
  const related = finding.related.map(
    (place) =>
      `<li><span class="place">${escape(`${place.file}:${place.line}`)}</span> ${prose(place.message)}</li>`,
  );
  return (
    `<details class="${severity}" data-rule="${rule}" data-severity="${severity}"${severity === 'info' ? '' : ' open'}>` +
    `<summary><span class="badge">${severity}</span> ${rule} in <code>${escape(finding.method)}</code>, line ${line}</summary>` +
    `<p>${prose(finding.message)}</p><pre>${frame}</pre>${related.length ? `<ul>${related.join('')}</ul>` : ''}` +
    `<p>${prose(finding.advice)}</p></details>`
  );
}
