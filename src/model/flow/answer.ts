import type ts from 'typescript';

/** A three-valued answer, with the node that proves it or that could not be analysed. */
export type Answer =
  | { readonly is: 'yes' | 'unknown'; readonly node: ts.Node }
  | { readonly is: 'no'; readonly node?: ts.Node };

export const NO: Answer = { is: 'no' };

export function yes(node: ts.Node): Answer {
  return { is: 'yes', node };
}

export function unknown(node: ts.Node): Answer {
  return { is: 'unknown', node };
}

/** Yes if any is, and no only if all are. */
export function anyOf(answers: readonly Answer[]): Answer {
  return answers.find(({ is }) => is === 'yes') ?? answers.find(({ is }) => is === 'unknown') ?? NO;
}

/** The node that prevents a proven no. */
export function doubtOf(answer: Answer): ts.Node | undefined {
  return answer.is === 'no' ? undefined : answer.node;
}
