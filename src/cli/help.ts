import { PACKAGE_NAME } from '../workspace/package-info';
import { allFlags, type Flag } from './arguments';

const PLACEHOLDERS: Record<string, string> = {
  boolean: '',
  number: ' <number>',
  array: ' <value>…',
  object: ' <name=setting>…',
};

function usageOf({ name, type, enum: choices }: Flag): string {
  return `--${name}${PLACEHOLDERS[type] ?? ` <${choices?.join('|') ?? 'file'}>`}`;
}

export function help(): string {
  return [
    `Usage: ${PACKAGE_NAME} [files or folders…] [options]`,
    '',
    'Audits every project of an Angular CLI or Nx workspace, or only the named files and folders.',
    "An option takes the place of that of each project's audit-super target.",
    'Repeat an option with … for each value. --no-force and --no-quiet turn those off.',
    '',
    ...allFlags().flatMap((flag) => [`  ${usageOf(flag)}`, `      ${flag.description}`]),
    '',
    'Exits with 0 when the audit passes, 1 when it fails, and 2 when it could not run.',
    '',
  ].join('\n');
}
