import { printable } from '../workspace/text';

/** JSON allows some control characters unescaped, which a terminal would obey. */
export function toJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2).split('\n').map(printable).join('\n')}\n`;
}
