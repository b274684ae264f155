import { append } from '../../../workspace/collections';
import type { Branch } from '../plan/branches';
import { builtLate } from '../plan/late-groups';
import { Declarer, keptParameter } from './declare-members';
import { holdersIn } from './holders';
import { replaceExtends } from './leave-base';
import { usePipes } from './pipe-target';
import { rewriteHooks } from './rewrite-hooks';
import { SubclassEdits } from './subclass-edits';
import { useClass } from './use-class';
import { useFunction } from './use-function';
import type { Writing } from './writing';

/** Gives the classes of one branch what they no longer inherit. */
export function writeBranch(writing: Writing, branch: Branch): void {
  const { plan } = writing;
  const edits = new SubclassEdits(writing, branch);
  const holders = holdersIn(
    plan,
    branch,
    ({ parameter }) => !!parameter && !!keptParameter(writing, branch, parameter),
  );
  const late = builtLate(plan.anatomy, [...holders.keys()], branch);
  // Functions come first, as any initialiser may call the field that stands for one.
  for (const group of holders.keys())
    if (group.target === 'function') useFunction(writing, branch, group, (info) => edits.of(info));
  for (const [group, classes] of holders) {
    const isLate = late.has(group);
    if (classes.length) append(writing.takers, group, branch);
    if (group.isClass) useClass(writing, branch, group, classes, isLate, edits);
    else if (group.target !== 'function')
      for (const info of classes)
        new Declarer(writing, branch, info, edits.of(info)).declare(group, isLate);
  }
  usePipes(writing, branch, edits);
  rewriteHooks(writing, branch, edits);
  if (!plan.staying.has(branch)) replaceExtends(writing, branch, edits.of(branch.root));
  edits.finish();
}
