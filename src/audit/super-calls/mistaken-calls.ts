import ts from 'typescript';
import { isSelf } from '../../classes/self-uses';
import { isHook } from '../../known/hooks';
import { asAccess, callOf, findAll, isSuper } from '../../syntax/nodes';
import { lineOf } from '../../workspace/text-file';
import type { Override } from './overrides';

// Did the author try to call super, and fail? The override's body is searched for the usual slips.
// Anything else is taken for a plain omission. A slip changes the advice, and can raise the severity.
//
//   ngOnDestroy() { super.ngOnInit(); }    // another hook
//   ngOnDestroy() { super.ngOnDestroy; }   // named, but not called

export interface MistakenCall {
  readonly explanation: string;
  readonly advice: string;
}

export function findMistakenCall({
  member: { name },
  code,
  verdict,
}: Override): MistakenCall | undefined {
  if (verdict.kind === 'never' && verdict.deadCall) {
    return {
      explanation: `The call at line ${lineOf(verdict.deadCall)} can never be reached.`,
      advice: 'Move the call to where it runs.',
    };
  }
  for (const node of findAll(code.body, ts.isPropertyAccessExpression)) {
    const access = asAccess(node);
    if (!access) continue;
    const instead = (explanation: string): MistakenCall => ({
      explanation,
      advice: `Write super.${name}() at line ${lineOf(node)}.`,
    });
    if (access.name !== name) {
      if (isSuper(access.receiver) && isHook(access.name) && callOf(node)) {
        return instead(`It calls super.${access.name}(), which is another hook.`);
      }
    } else if (isSuper(access.receiver)) {
      return instead(`It names super.${name} without calling it.`);
    } else if (isSelf(access.receiver) && callOf(node)) {
      return instead(`It calls this.${name}(), which is itself.`);
    } else if (asAccess(access.receiver)?.name === 'prototype') {
      return instead(`${node.getText()} does not run the nearest base's method on this object.`);
    }
  }
  return undefined;
}
