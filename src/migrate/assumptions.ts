// Where a migration can prove neither safety nor harm, it asks about a place in the code, and the
// user answers with `--assume NAME`. This words the questions and names the places. A name holds no
// line number and nothing that a migration rewrites, so it lasts until the place itself is edited.
//   ngOnDestroy() { this.store.dispatch(clear()); }   // Cart.dispatch-3fa2

import { createHash } from 'node:crypto';
import ts from 'typescript';
import { enclosingClass } from '../classes/class-info';
import { memoized } from '../classes/memo';
import { enclosingMember } from '../classes/self-uses';
import { asMethodCall, calleeName, findAll, nameText } from '../syntax/nodes';
import { moduleNameOf } from '../workspace/paths';
import { fileOf } from '../workspace/text-file';
import type { Workspace } from '../workspace/workspace';
import type { Obstacle } from './outcome';
import type { Reason } from './reasons';

/** What is left of an obstacle once the user's answers are taken into account. */
export type Unaccepted = (obstacle: Obstacle) => Obstacle | undefined;

interface Question {
  /** The answer no is the safe one. */
  readonly question: string;
  /** That answer, as a statement. */
  readonly assumption: string;
}

const MAY_EMIT: Question = {
  question: 'This may run as they are destroyed. Can it make one of their streams emit?',
  assumption: 'this makes none of their streams emit as they are destroyed',
};

export const QUESTIONS: Partial<Record<Reason, Question>> = {
  'code-after-notifier': MAY_EMIT,
  'woken-by-neighbour': MAY_EMIT,
  'starts-during-teardown': {
    question: 'This leads to their subscriptions. Can it do so while they are being destroyed?',
    assumption: 'this starts none of their subscriptions as they are destroyed',
  },
  'may-start-after-destroy': {
    question: 'This leads to their subscriptions. Can it do so after they are destroyed?',
    assumption: 'this starts none of their subscriptions after they are destroyed',
  },
  'order-dependent': {
    question:
      'What this does as their streams end would come after the other destroy hooks. Does that matter?',
    assumption: 'what this does as they end may come after the other destroy hooks',
  },
  'teardown-may-throw': {
    question: 'This may run as they are destroyed. Can it throw then?',
    assumption: 'this does not throw as they are destroyed',
  },
  'may-be-built-with-new': {
    question: 'Can this create one of those classes?',
    assumption: 'this creates none of those classes',
  },
  'computed-key': {
    question: 'Can this reach the field or the hook that ends their streams?',
    assumption: 'this never reaches the field or the hook that ended their streams',
  },
  'unknown-decorator': {
    question: 'Does this decorator create those classes, or rely on their teardown or their base?',
    assumption: 'this decorator neither creates them nor relies on their teardown or their base',
  },
};

/** The places that the user can accept to lift an obstacle. A proof has none. */
export function doubtsOf({ reason, doubts = [] }: Obstacle): readonly ts.Node[] {
  return QUESTIONS[reason] ? doubts : [];
}

export function assumedNames(option: string | undefined): string[] {
  return option?.split(',').map((name) => name.trim()) ?? [];
}

export function unacceptedBy(isAccepted: (reason: Reason, node: ts.Node) => boolean): Unaccepted {
  return (obstacle) => {
    if (!doubtsOf(obstacle).length) return obstacle;
    const doubts = doubtsOf(obstacle).filter((node) => !isAccepted(obstacle.reason, node));
    const [node] = doubts;
    return node && { ...obstacle, node, doubts };
  };
}

export function causeName(workspace: Workspace, reason: Reason, node: ts.Node): string {
  const { label, identity } = identityOf(workspace, node);
  const kind = QUESTIONS[reason] === MAY_EMIT ? 'may-emit' : reason;
  return `${label}-${createHash('sha256').update(`${kind} ${identity}`).digest('hex').slice(0, 4)}`;
}

const identityOf = memoized((workspace: Workspace, node: ts.Node) => {
  const { path, ast } = fileOf(node);
  const member = enclosingMember(node);
  const scope = member ?? ts.findAncestor(node, ({ parent }) => parent === ast) ?? ast;
  const words = wordsOf(node);
  const alike = findAll(
    scope,
    (other): other is ts.Node => other.kind === node.kind && wordsOf(other).join() === words.join(),
  );
  const callee = ts.isCallOrNewExpression(node) ? calleeName(node) : undefined;
  const word =
    (callee === 'subscribe' ? undefined : callee) ??
    words[0] ??
    (ts.isFunctionLike(node) ? 'callback' : 'this');
  const outer = wordsOf(scope).slice(0, member ? 0 : 1);
  return {
    label: [enclosingClass(node)?.name ?? moduleNameOf(path), word]
      .map((part) => part.replace(/\W/g, '').slice(0, 40) || 'code')
      .join('.'),
    identity: [
      workspace.relative(path),
      member?.name && nameText(member.name),
      ...outer,
      ...words,
      alike.indexOf(node),
    ].join(' '),
  };
});

/** The names and literals of some code, less its callbacks and the operators in its pipes. */
function wordsOf(node: ts.Node): string[] {
  if (ts.isMemberName(node) || ts.isLiteralExpression(node)) return [node.text];
  const call = asMethodCall(node);
  if (call?.name === 'pipe') return wordsOf(call.receiver);
  const words: string[] = [];
  ts.forEachChild(node, (child) => {
    if (!ts.isFunctionLike(child) && !ts.isBlock(child)) words.push(...wordsOf(child));
  });
  return words;
}
