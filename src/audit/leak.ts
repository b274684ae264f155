import ts from 'typescript';
import { enclosingClass } from '../classes/class-info';
import { hostOf } from '../classes/self-uses';
import { asAccess, callOf, nameText, nodeAt } from '../classes/syntax';
import { nameOfStop, type Tie } from '../model/lifetimes/ties';
import { unique } from '../workspace/collections';
import type { TextFile } from '../workspace/text-file';
import type { Related, Violation } from './rule';

/** What the three leak rules say of a tie. `subject` is as in "This subscription". */
export function describeLeak(
  call: ts.CallExpression,
  tie: Tie,
  subject: string,
  advice: string,
): Violation {
  const { instance, name, why, lapse, path, attempts } = tie;
  const owner = enclosingClass(call);
  const whose = instance.info === owner ? 'the instance' : `an instance of ${instance.info.name}`;
  const stops = path.map((node, index): Related => {
    const isSource = index === path.length - 1;
    const label = isSource ? name : nameOfStop(node);
    return {
      node,
      label,
      message: isSource ? `It hangs on \`${name}\`: ${why}.` : `It goes through \`${label}\`.`,
    };
  });
  const access = asAccess(call.expression)?.node;
  return {
    node: access && ts.isPropertyAccessExpression(access) ? access.name : call.expression,
    excerpt: call.expression,
    owner,
    member: memberNameAt(call),
    message: `${subject} outlives ${whose}: ${path.includes(call) ? '' : `it hangs on \`${name}\`, and `}${why}. ${lapse.replace(/^(?!take|until)./, (first) => first.toUpperCase())}.`,
    advice,
    related: [
      ...stops,
      ...attempts.map((node) => ({ node, message: 'This does not end it at destruction.' })),
    ],
  };
}

export function memberNameAt(node: ts.Node): string {
  const host = hostOf(node);
  return nameText(host?.name) ?? (host ? 'constructor' : '');
}

/**
 * The calls of a file that have one of some names, found without a walk of the whole tree.
 * `isWanted` is asked with the end of each name, before the code around that is parsed.
 */
export function callsNamed(
  file: TextFile,
  names: readonly string[],
  isWanted: (end: number) => boolean = () => true,
): ts.CallExpression[] {
  const calls = [...file.text.matchAll(new RegExp(`\\b(?:${names.join('|')})\\b`, 'g'))].flatMap(
    ({ 0: word, index }) => {
      if (!isWanted(index + word.length)) return [];
      const name = nodeAt(file.ast, index);
      const isSelected =
        !ts.isSourceFile(name) &&
        asAccess(name.parent)?.node === name.parent &&
        asAccess(name.parent)?.node.expression !== name;
      const isName =
        (ts.isIdentifier(name) || ts.isStringLiteralLike(name)) && name.getStart() <= index;
      return (isName && callOf(isSelected ? name.parent : name)) || [];
    },
  );
  return unique(calls);
}
