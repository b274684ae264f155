import { angularDecorator, isView } from '../../../classes/angular';
import { append } from '../../../workspace/collections';
import type { Branch } from '../plan/branches';
import { builtLate } from '../plan/late-concerns';
import { Declarer, keptParameter } from './declare-members';
import { holdersIn } from './holders';
import { leaveBase } from './leave-base';
import type { Provisions } from './provisions';
import { rewriteHooks } from './rewrite-hooks';
import { SubclassEdits } from './subclass-edits';
import { useClass } from './use-class';
import { useFunction } from './use-function';
import type { Writing } from './writing';

/** Gives the classes of one branch what they no longer inherit. */
export function writeBranch(writing: Writing, provisions: Provisions, branch: Branch): void {
  const { plan, graph, migration, changes } = writing;
  const edits = new SubclassEdits(migration, changes, plan.base, branch.classes);
  const holders = holdersIn(
    plan,
    branch,
    ({ parameter }) => !!parameter && !!keptParameter(writing, branch, parameter),
  );
  const late = builtLate(plan.anatomy, [...holders.keys()], branch);
  // Functions come first, as any initialiser may call the field that stands for one.
  for (const concern of holders.keys())
    if (concern.home === 'function')
      useFunction(writing, branch, concern, (info) => edits.of(info));
  for (const [concern, classes] of holders) {
    const isLate = late.has(concern);
    if (classes.length) append(writing.takers, concern, branch);
    if (concern.isClass)
      useClass(writing, provisions, branch, { concern, holders: classes, isLate }, edits);
    else if (concern.home !== 'function')
      for (const info of classes)
        new Declarer(writing, branch, info, edits.of(info)).declare(concern, isLate);
  }
  rewriteHooks(writing, provisions, branch, edits);
  const leavesBase = !plan.staying.has(branch);
  if (leavesBase) leaveBase(writing, branch, edits.of(branch.root));

  const losesMember = (name: string): boolean => {
    const part = plan.anatomy.named(name);
    return !!part && plan.leaves(plan.concernOf(part), branch);
  };
  const hasViews = branch.instances.some((each) => isView(angularDecorator(graph, each)));
  const decorator = hasViews ? 'Directive' : 'Injectable';
  edits.finish({ leavesBase, losesMember }, branch.outsideAngular ? undefined : decorator);
}
