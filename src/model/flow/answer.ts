import type ts from 'typescript';

/** What the model can show, and the place that decides it or that hides it. */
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

/** The place that stands in the way of a proven no. */
export function doubtOf(answer: Answer): ts.Node | undefined {
  return answer.is === 'no' ? undefined : answer.node;
}
