import type { TextFile } from './text-file';

/** The comments that a source or a template starts with. */
const HEADER = /^\s*(?:(?:#!.*|\/\/.*|\/\*[^]*?\*\/|<!--[^]*?-->)\s*){0,1000}/;
const MARK = /generated|(do not|don['’]t) (\w+ )?edit/i;
/** What the generators of API clients write, which mostly say no more. */
const UNLINTED = /\/\* tslint:disable \*\/\s*\/\* eslint-disable \*\//;

/** Whether a file says that a tool wrote it, so that an edit would be lost when the tool next runs. */
export function isGenerated({ text }: TextFile): boolean {
  const header = HEADER.exec(text)?.[0] ?? '';
  return MARK.test(header) || UNLINTED.test(header);
}
