import type { BuilderContext, BuilderOutput } from '@angular-devkit/architect';
import { runAudit } from '../../src/commands/audit';
import { deliver, verdictOf } from '../../src/commands/deliver';
import { withProgress } from '../../src/commands/progress';
import type { Schema } from '../../src/commands/schema';
import { printable } from '../../src/workspace/text';
import { UsageError } from '../../src/workspace/usage-error';
import { normalizeOptions } from './options';

export async function execute(schema: Schema, context: BuilderContext): Promise<BuilderOutput> {
  const { logger } = context;
  try {
    const { request, format } = await normalizeOptions(schema, context);
    const run = withProgress((progress) => runAudit({ ...request, progress }));
    deliver(run, {
      format,
      outputFile: request.outputFile,
      print: (report) => report && logger.info(report.trimEnd()),
      tell: (line) => logger.info(line),
      warn: (line) => logger.warn(line),
    });
    const { passes, cause } = verdictOf(run);
    return cause ? { success: false, error: cause } : { success: passes };
  } catch (error) {
    if (error instanceof UsageError) return { success: false, error: printable(error.message) };
    throw error;
  }
}
