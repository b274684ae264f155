import type { Severity } from '../audit/finding';
import { withFingerprints } from './fingerprints';
import { toJson } from './json';
import type { Formatter } from './report-context';
import { messageWithPlaces } from './wording';

const SEVERITIES: Record<Severity, string> = { error: 'major', warning: 'minor', info: 'info' };

/** GitLab's Code Quality report. */
export const gitlab: Formatter = ({ findings }, context) =>
  toJson(
    withFingerprints(findings).map(({ finding, fingerprint }) => ({
      description: messageWithPlaces(finding),
      check_name: finding.rule,
      fingerprint,
      severity: SEVERITIES[finding.severity],
      location: { path: context.repositoryPath(finding.file), lines: { begin: finding.line } },
      ...(finding.related.length > 0 && {
        other_locations: finding.related.map(({ file, line }) => ({
          path: context.repositoryPath(file),
          lines: { begin: line },
        })),
      }),
    })),
  );
