import type * as Sarif from 'sarif';
import type { Severity } from '../audit/finding';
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
function plainMessage(text: string): { text: string } {
  const unlinked = /\]\(/.test(text) ? text.replace(/[\\[\]]/g, '\\$&') : text;
  return { text: unlinked.replace(/[{}]/g, '$&$&') };
}

export const sarif: Formatter = (result, context) => {
  const locationOf = (file: string, region: Sarif.Region): Sarif.Location => {
    const uri = context.repositoryPath(file).split('/').map(encodeURIComponent).join('/');
    return { physicalLocation: { artifactLocation: { uri }, region } };
  };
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
      return {
        ruleId: finding.rule,
        ruleIndex: rules.findIndex(({ id }) => id === finding.rule),
        level: LEVELS[finding.severity],
        message: plainMessage(messageWithAdvice(finding)),
        locations: [locationOf(file, { startLine: line, startColumn: column, endLine, endColumn })],
        relatedLocations: finding.related.map((place, id) => ({
          id,
          message: plainMessage(place.message),
          ...locationOf(place.file, { startLine: place.line, startColumn: place.column }),
        })),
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
