/**
 * Is a spec deleted with its base? Each of its checks must only show that the base can be created,
 * as the CLI's generated one does, or belong to a test of nothing but the base's teardown.
 *
 *     it('ends', () => { base['destroy$'].subscribe(spy); base.ngOnDestroy(); expect(spy)… });
 */
import ts from 'typescript';
import { classesIn, type ClassInfo } from '../../../classes/class-info';
import { usesIn } from '../../../classes/self-uses';
import { ON_DESTROY } from '../../../known/hooks';
import {
  asAccess,
  callTaking,
  findAll,
  isInlineFunction,
  methodCallOn,
  nameText,
} from '../../../syntax/nodes';
import { isSpec } from '../../../workspace/paths';
import type { TextFile } from '../../../workspace/text-file';
import { membersUsedBy } from '../../destroyref/patterns/teardown-tests';
import type { Migration } from '../../migration';

export function goesWithBase(migration: Migration, file: TextFile, base: ClassInfo): boolean {
  const { workspace, graph } = migration;
  if (!isSpec(file.path) || file === base.file) return false;
  const isBeside = file.path.replace(/\.(spec|test)(?=\.\w+$)/, '') === base.file.path;
  const isOnlyAboutIt =
    workspace.ownImportsOf(file).every((path) => path === base.file.path) &&
    classesIn(base.file).every((other) => other === base || !file.text.includes(other.name));
  const checks = findAll(file.ast, ts.isCallExpression).filter(
    (call) => nameText(call.expression) === 'expect',
  );
  const teardown = teardownMembersOf(base);
  const testsTeardown = (check: ts.Node): boolean => {
    const test = ts.findAncestor(
      check,
      (node) =>
        isInlineFunction(node) &&
        ['it', 'test'].includes(nameText(callTaking(node)?.expression) ?? ''),
    );
    const used = test ? membersUsedBy(migration, test, base) : [];
    return used.length > 0 && used.every((name) => teardown.includes(name ?? ''));
  };
  const others = checks.filter((check) => !testsTeardown(check));
  return (
    (isBeside || isOnlyAboutIt) &&
    checks.length > 0 &&
    others.length <= 1 &&
    others.every(checksCreation) &&
    classesIn(file).every((info) => graph.chainOf(info).classes.includes(base))
  );
}

/** The hook, the fields that it uses, and the fields that are made from those. */
function teardownMembersOf(base: ClassInfo): string[] {
  const hook = base.members.get(ON_DESTROY);
  const used = usesIn(base, hook?.nodes ?? []).map(({ name }) => name);
  const fields = [...base.members.values()].filter(
    ({ kind, name, code, nodes }) =>
      kind === 'field' &&
      !code &&
      (used.includes(name) || usesIn(base, nodes).some((use) => used.includes(use.name))),
  );
  return [ON_DESTROY, ...fields.map(({ name }) => name)];
}

function checksCreation(check: ts.CallExpression): boolean {
  return (
    ['toBeTruthy', 'toBeDefined'].includes(methodCallOn(check)?.name ?? '') &&
    check.arguments.every(
      (value) =>
        ts.isIdentifier(value) ||
        ts.isNewExpression(value) ||
        asAccess(value)?.name === 'componentInstance',
    )
  );
}
