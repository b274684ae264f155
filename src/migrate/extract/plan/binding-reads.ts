/**
 * Where in its file is a name that a template or a host binding uses? The parser counts in the
 * value of a string, which escapes and HTML entities make shorter than what is written.
 */
import ts from 'typescript';
import type { TemplateUse } from '../../../model/templates/facts';
import type { TemplateSource } from '../../../model/templates/template-facts';
import { indexOfWord } from '../../../workspace/text';
import { fileOf, TextFile } from '../../../workspace/text-file';

/** A use of a member, at its place in a file. */
export interface Binding extends Pick<TemplateUse, 'access' | 'isShorthand'> {
  readonly file: TextFile;
  readonly name: string;
  readonly position: number;
  /** Set for a call with arguments that stands where a pipe may. */
  readonly call?: TemplateUse['call'];
}

/** Gives the reason instead, where the use cannot be placed. */
export function placeOf(
  { origin, text = '', key }: TemplateSource,
  use: TemplateUse,
): Binding | string {
  if (!origin) return 'its text is computed';
  const { name = '', offset = -1, access, isShorthand } = use;
  const [file, position = -1] =
    origin instanceof TextFile ? [origin, offset] : [fileOf(origin), sourceOffsets(origin)[offset]];
  const shift = position - offset;
  const mayBePiped =
    !key &&
    !use.isInArrow &&
    use.binding.kind !== 'listener' &&
    use.binding.name !== 'track' &&
    !!use.call?.arguments.length &&
    // Escapes and entities would shift the arguments.
    file.text.startsWith(text.slice(offset, use.call.end), position) &&
    text[use.call.end - 1] === ')';
  const call =
    mayBePiped && use.call
      ? {
          ...use.call,
          end: use.call.end + shift,
          arguments: use.call.arguments.map((each) => ({
            ...each,
            start: each.start + shift,
            end: each.end + shift,
          })),
        }
      : undefined;
  return position >= 0 && indexOfWord(file.text, name, position) === position
    ? { file, name, position, access, isShorthand, call }
    : `cannot place \`${name}\`, which follows an HTML entity in its binding`;
}

/** For each character of a string's value, where it stands in the source. */
function sourceOffsets(literal: ts.StringLiteralLike): number[] {
  const start = literal.getStart() + 1;
  const source = literal.getText().slice(1, -1);
  return [
    ...source.matchAll(/\\(?:u\{([\da-f]+)\}|u[\da-f]{4}|x[\da-f]{2}|(\r\n?|\n)|[^])|\r\n|[^]/gi),
  ].flatMap(({ index, 1: codePoint, 2: continuation }) =>
    Array<number>(
      continuation ? 0 : codePoint ? String.fromCodePoint(parseInt(codePoint, 16)).length : 1,
    ).fill(start + index),
  );
}
