import ts from 'typescript';
import { EMITTER_METHODS } from '../../known/resources';
import { calleesOf } from '../../model/references/targets';
import { calleeName } from '../../syntax/nodes';
import { listenerFix } from '../leaks/fix';
import { handOverAt } from '../leaks/hand-overs';
import { listenerAt } from '../leaks/listeners';
import { unreleased } from '../leaks/unreleased';
import type { Rule } from '../rule';

export const listenerNeverRemoved: Rule = {
  name: 'listener-never-removed',
  severity: 'warning',
  summary:
    'A listener on window, document, a shared socket or another longer-lived target is never removed.',
  rationale: 'The target keeps the destroyed object in memory, and goes on calling its handler.',
  canFix: true,
  words: ['addEventListener', 'listen', ...EMITTER_METHODS.add],
  check: unreleased((context, call) => {
    if (!ts.isCallExpression(call)) return undefined;
    // The code of the workspace's own bus shows whether it keeps a listener.
    if (EMITTER_METHODS.add.includes(calleeName(call) ?? '') && calleesOf(context, call))
      return handOverAt(context, call);
    const listener = listenerAt(context, call);
    return listener && { ...listener, fix: () => listenerFix(context.thorough, call) };
  }),
};
