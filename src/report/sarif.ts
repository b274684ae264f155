import type * as Sarif from 'sarif';
import type { Finding, RelatedPlace, Severity } from '../audit/finding';
import { RULES } from '../audit/rules';
import { packageInfo } from '../workspace/package-info';
import { withFingerprints } from './fingerprints';
import { toJson } from './json';
import type { Formatter } from './report-context';
import { messageWithAdvice, remarksOf } from './wording';

const LEVELS: Record<Severity, Sarif.Result.level> = {
  error: 'error',
  warning: 'warning',
  info: 'note',
};

/** In a SARIF message, `[text](target)` would be a link, and `{0}` a placeholder. */
function plainMessage(text: string, hasLinks = /\]\(/.test(text)): { text: string } {
  const unlinked = hasLinks ? text.replace(/[\\[\]]/g, '\\$&') : text;
  return { text: unlinked.replace(/[{}]/g, '$&$&') };
}

/** GitHub shows a related location only if the message links to its id. */
function linkedMessage(finding: Finding): { text: string } {
  const links = finding.related.map(
    ({ message }, index) => `[${plainMessage(message, true).text}](${index + 1})`,
  );
  const { text } = plainMessage(messageWithAdvice(finding), links.length > 0 || undefined);
  return { text: [text, ...links].join('\n') };
}

export const sarif: Formatter = (result, context) => {
  const locationOf = (file: string, region: Sarif.Region): Sarif.Location => {
    const uri = context.repositoryPath(file).split('/').map(encodeURIComponent).join('/');
    return { physicalLocation: { artifactLocation: { uri }, region } };
  };
  const stepAt = ({ file, line, column, message }: RelatedPlace): Sarif.Location => ({
    message: plainMessage(message),
    ...locationOf(file, { startLine: line, startColumn: column }),
  });
  const rules = RULES.map((rule): Sarif.ReportingDescriptor => ({
    id: rule.name,
    shortDescription: plainMessage(rule.summary),
    fullDescription: plainMessage(rule.rationale),
    help: {
      text: `${rule.summary} ${rule.rationale} To accept one, write // lifeguard-ignore ${rule.name}: reason`,
    },
    defaultConfiguration: rule.severity === 'off' ? { enabled: false } : { level: rule.severity },
  }));
  const results = withFingerprints(result.findings).map(
    ({ finding, fingerprint }): Sarif.Result => {
      const { file, line, column, endLine, endColumn } = finding;
      const path = finding.related.filter(({ label }) => label);
      const locations = [finding, ...path].map((place) => ({ location: stepAt(place) }));
      return {
        ruleId: finding.rule,
        ruleIndex: rules.findIndex(({ id }) => id === finding.rule),
        level: LEVELS[finding.severity],
        message: linkedMessage(finding),
        locations: [locationOf(file, { startLine: line, startColumn: column, endLine, endColumn })],
        relatedLocations: finding.related.map((place, index) => ({
          id: index + 1,
          ...stepAt(place),
        })),
        ...(path.length > 0 && { codeFlows: [{ threadFlows: [{ locations }] }] }),
        partialFingerprints: { 'ngLifeguard/v1': fingerprint },
      };
    },
  );
  const toolExecutionNotifications = remarksOf(result).map(
    ({ file, line = 1, message }): Sarif.Notification => ({
      level: 'warning',
      message: plainMessage(message),
      locations: [locationOf(file, { startLine: line })],
    }),
  );
  const log: Sarif.Log = {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { ...packageInfo(), rules } },
        columnKind: 'utf16CodeUnits',
        invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
        results,
      },
    ],
  };
  return toJson(log);
};
