import { createHash } from 'node:crypto';
import { identityOf } from '../audit/baseline';
import type { Finding } from '../audit/finding';

/** Gives each finding an id that is unique in the report and survives moved lines. */
export function withFingerprints(
  findings: readonly Finding[],
): { finding: Finding; fingerprint: string }[] {
  const seen = new Map<string, number>();
  return findings.map((finding) => {
    const identity = identityOf(finding);
    const occurrence = (seen.get(identity) ?? 0) + 1;
    seen.set(identity, occurrence);
    return {
      finding,
      fingerprint: createHash('sha256')
        .update(`${identity}\0${occurrence}`)
        .digest('hex')
        .slice(0, 32),
    };
  });
}
