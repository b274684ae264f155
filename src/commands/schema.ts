import type { AuditOptions, TargetOptions } from '../audit/options';
import type { Format } from '../report/formats';
import type { AuditRequest } from './audit';

/** The options of builders/audit-super/schema.json, which the command takes as well. */
export interface Schema extends TargetOptions, Pick<AuditOptions, 'fix' | 'updateBaseline'> {
  readonly format?: Format;
  readonly outputFile?: string;
}

export interface NormalizedOptions {
  readonly request: AuditRequest;
  readonly format: Format;
}
