import ts from 'typescript';
import { enclosingClass } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { once } from '../../classes/memo';
import { enclosingMember } from '../../classes/self-uses';
import { holdsWord } from '../../classes/word-index';
import { nameOnLeakPath, type LeakPath } from '../../model/leaks/subscriptions';
import { asAccess, calleeName, findAll, nameText } from '../../syntax/nodes';
import type { TextFile } from '../../workspace/text-file';
import type { Related, Violation } from '../rule';

export type Call = ts.CallExpression | ts.NewExpression;

/** The message of the leak rules, with the path to the source. `subject` is as in "This subscription". */
export function describeLeak(
  call: Call,
  leak: LeakPath,
  subject: string,
  advice: string,
): Violation {
  const { instance, name, why, lapse, path, attempts } = leak;
  const whose =
    instance.info === enclosingClass(call)
      ? 'the instance'
      : `an instance of ${instance.info.name}`;
  const stops = path.map((node, index): Related => {
    const isSource = index === path.length - 1;
    const label = isSource ? name : nameOnLeakPath(node);
    return {
      node,
      label,
      message: isSource ? `It is held by \`${name}\`: ${why}.` : `It goes through \`${label}\`.`,
    };
  });
  return {
    ...placeOfCall(call),
    message: `${subject} outlives ${whose}: ${path.includes(call) ? '' : `it is held by \`${name}\`, and `}${why}. ${lapse.replace(/^(?!take|until)./, (first) => first.toUpperCase())}.`,
    advice,
    related: [
      ...stops,
      ...attempts.map((node) => ({ node, message: 'This does not end it at destruction.' })),
    ],
  };
}

export function placeOfCall(call: Call): Pick<Violation, 'node' | 'excerpt' | 'owner' | 'member'> {
  const access = asAccess(call.expression)?.node;
  return {
    node: access && ts.isPropertyAccessExpression(access) ? access.name : call.expression,
    excerpt: call.expression,
    owner: enclosingClass(call),
    member: memberNameAt(call),
  };
}

export function memberNameAt(node: ts.Node): string {
  const host = enclosingMember(node);
  return nameText(host?.name) ?? (host ? 'constructor' : '');
}

export const callsIn = once((file: TextFile) => findAll(file.ast, ts.isCallOrNewExpression));

/** The calls in the code of a class and of its bases. */
export function callsOn({ classes }: InheritanceChain): ts.CallExpression[] {
  return classes.flatMap(({ isOwn, node }) => (isOwn ? findAll(node, ts.isCallExpression) : []));
}

/** The calls in a file of a function or method with one of some names. */
export function callsNamed(file: TextFile, names: readonly string[]): ts.CallExpression[] {
  return (names.some((name) => holdsWord(file, name)) ? callsIn(file) : [])
    .filter(ts.isCallExpression)
    .filter((call) => names.includes(calleeName(call) ?? ''));
}
