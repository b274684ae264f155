import { rootOf, warningLimit } from '../audit/options';
import { runAudit } from '../commands/audit';
import { deliver, verdictOf } from '../commands/deliver';
import { withProgress } from '../commands/progress';
import { undoLastRun } from '../commands/transaction';
import { packageInfo } from '../workspace/package-info';
import { printable } from '../workspace/text';
import { UsageError } from '../workspace/usage-error';
import { parseArguments } from './arguments';
import { help } from './help';
import { normalizeOptions, workspaceRoot } from './options';

export interface Terminal {
  readonly cwd: string;
  readonly stdout: (text: string) => void;
  readonly stderr: (text: string) => void;
}

const PASSED = 0;
const FAILED = 1;
const COULD_NOT_RUN = 2;

/** Runs the command, and gives its exit status. */
export function main(argv: readonly string[], { cwd, stdout, stderr }: Terminal): number {
  const warn = (line: string): void => stderr(`${line}\n`);
  try {
    const args = parseArguments(argv);
    if (args.help || args.version) {
      stdout(args.help ? help() : `${packageInfo().version}\n`);
      return PASSED;
    }
    if (args.undo) {
      stdout(`${printable(undoLastRun(workspaceRoot([rootOf({ workspaceRoot: cwd })])))}\n`);
      return PASSED;
    }
    const { request, format } = normalizeOptions(args, cwd);
    const run = withProgress((progress) => runAudit({ ...request, progress }));
    deliver(run, { format, outputFile: request.outputFile, print: stdout, tell: warn, warn });
    const { passes, cause } = verdictOf(run, warningLimit(args.maxWarnings));
    if (cause) warn(cause);
    return passes ? PASSED : FAILED;
  } catch (error) {
    // Node's own status for an uncaught error would read as a failed audit.
    warn(error instanceof UsageError ? printable(error.message) : String((error as Error).stack));
    return COULD_NOT_RUN;
  }
}
