import { angularDecorator } from '../../classes/angular';
import { classesIn, type Member } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { runnerOf, timingOf } from '../../model/streams/callbacks';
import { teardownOf } from '../../model/teardown/hook-run';
import { holdsSubject, notifierUses } from '../../model/teardown/notifiers';
import { contains } from '../../syntax/nodes';
import { installedVersion, isAtLeast } from '../../workspace/angular-version';
import type { Rule } from '../rule';
import { takeWhileAround } from '../super-calls/release-safety';

export const handWrittenTeardown: Rule = {
  name: 'hand-written-teardown',
  severity: 'off',
  summary: 'A notifier, a flag or a container ends subscriptions, where DestroyRef would serve.',
  rationale: 'It takes a field and a hook, and an override that skips the hook leaks.',
  words: ['class'],
  check: (file, context) =>
    classesIn(file)
      .flatMap(({ members }) => [...members.values()])
      .flatMap((field) => {
        const role = field.kind === 'field' && roleOf(context, field);
        if (!role || lacksDestroyRef(context)) return [];
        return {
          node: field.node.name,
          owner: field.owner,
          member: field.name,
          message: `\`${field.name}\` is a hand-written ${role} that ends subscriptions on destruction.`,
          advice: 'Use takeUntilDestroyed. migrate-destroyref rewrites it where that is safe.',
        };
      }),
};

function lacksDestroyRef({ graph: { workspace } }: Codebase): boolean {
  const version = installedVersion(workspace.fs, workspace.root, '@angular/core');
  return !!version && !isAtLeast(version, [16, 0, 2]);
}

/** A field that other code releases too, as for a restart, does more than DestroyRef can. */
function roleOf(codebase: Codebase, field: Member): string | undefined {
  const { graph } = codebase;
  const instances = graph.chainsWith(field.owner);
  if (!instances.some(({ info }) => angularDecorator(graph, info))) return undefined;
  const uses = notifierUses(graph, graph.hierarchyOf(field.owner), field.name).filter(({ use }) =>
    graph.chainOf(use.owner).includes(field.owner),
  );
  const actions = new Set<string>();
  for (const { use, role } of uses) {
    if (role.kind !== 'release') continue;
    const code = runnerOf(codebase, use.node);
    const isOnDestroy =
      (code && timingOf(codebase, code)?.when === 'clean-up') ||
      instances.some((instance) =>
        teardownOf(graph, instance).steps.some(({ node }) => contains(node, use.node)),
      );
    if (isOnDestroy) role.releases.forEach(({ action }) => actions.add(action));
    else if (role.releases.some(({ action }) => action !== 'reset')) return undefined;
  }
  if (holdsSubject(graph, field)) {
    const has = (kind: string): boolean => uses.some(({ role }) => role.kind === kind);
    const isUnused = field.visibility !== 'public' && !has('other') && !has('alias');
    return actions.size && (has('take-until') || isUnused) ? 'notifier' : undefined;
  }
  if (actions.has('unsubscribe')) return 'container';
  const isFlag = actions.has('lower') && uses.some(({ use }) => takeWhileAround(codebase, use));
  return isFlag ? 'flag' : undefined;
}
