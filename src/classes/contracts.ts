import ts from 'typescript';
import type { ClassInfo, Member } from './class-info';
import type { Inherited, InheritanceChain } from './inheritance-chain';
import { once } from './memo';

export type CallPosition = 'first' | 'last' | 'return';

/** What a member's doc comment demands of overrides. */
export interface Contract {
  readonly mustCallSuper: boolean;
  readonly position: CallPosition | undefined;
  readonly isFinal: boolean;
}

// A tag opens a comment or a line of it, follows a sentence or another tag, or ends the line.
const TAG =
  /(?:^\/\*\*|\n\s*\*?|[.;:]\s|(?<=@\w+(?:\s\w+)?)\s|\s(?=@\w+(?: \w+)?\s*\*\/))\s*@(\w+)(?:[ \t]+(first|last|return(?![ \t]+(?:value|type)))\b)?/g;
const ANY_TAG = /@(mustCallSuper|callSuper|final|sealed)\b/;

/** The tags in the doc comments before a declaration, and between its decorators and modifiers. */
function tagsOf(node: ts.Node & { readonly modifiers?: readonly ts.Node[] }): RegExpMatchArray[] {
  const { text } = node.getSourceFile();
  return [node.pos, ...(node.modifiers ?? []).map(({ end }) => end)]
    .flatMap((position) => [
      ...(ts.getTrailingCommentRanges(text, position) ?? []),
      ...(ts.getLeadingCommentRanges(text, position) ?? []),
    ])
    .map(({ pos, end }) => text.slice(pos, end))
    .filter((comment) => comment.startsWith('/**'))
    .flatMap((comment) => [...comment.matchAll(TAG)]);
}

/** The tag may also be on the mixin or the variable that yields the class. */
export function isDeprecated({ node }: ClassInfo): boolean {
  return !!ts.findAncestor(node, (around) =>
    ts.isSourceFile(around) ? 'quit' : tagsOf(around).some(([, name]) => name === 'deprecated'),
  );
}

export const contractOf = once((member: Member): Contract => {
  const { text } = member.owner.file;
  const tags = member.nodes
    .filter((node) => ANY_TAG.test(text.slice(node.pos, node.name.getStart())))
    .flatMap(tagsOf);
  const call = tags.find(([, name]) => name === 'mustCallSuper' || name === 'callSuper');
  return {
    mustCallSuper: call !== undefined,
    position: call?.[2] as CallPosition | undefined,
    isFinal: tags.some(([, name]) => name === 'final' || name === 'sealed'),
  };
});

/** Each declaration of a member from `link` upwards, nearest first. */
export function declarationsFrom(link: InheritanceChain | undefined, name: string): Inherited[] {
  const all: Inherited[] = [];
  for (let found = link?.find(name); found; found = found.link.parent?.find(name)) all.push(found);
  return all;
}
