/**
 * Is a spec deleted with its base? Each of its tests must only show that the base can be created,
 * as the CLI's generated one does, or test nothing but the base's teardown.
 *
 *     it('ends', () => { base['destroy$'].subscribe(spy); base.ngOnDestroy(); expect(spy)… });
 */
import ts from 'typescript';
import { classesIn, type ClassInfo } from '../../../classes/class-info';
import { usesIn } from '../../../classes/self-uses';
import { ON_DESTROY } from '../../../known/hooks';
import {
  asAccess,
  callOf,
  contains,
  findAll,
  isInlineFunction,
  methodCallOn,
  nameText,
} from '../../../syntax/nodes';
import { isReference, throughConstants } from '../../../syntax/scope';
import { isSpec } from '../../../workspace/paths';
import type { TextFile } from '../../../workspace/text-file';
import { membersUsedBy } from '../../destroyref/patterns/teardown-tests';
import type { Migration } from '../../migration';

const TESTS = ['it', 'fit', 'xit', 'test'];

export function goesWithBase(migration: Migration, file: TextFile, base: ClassInfo): boolean {
  const { workspace, graph, resolver } = migration;
  if (!isSpec(file.path) || file === base.file) return false;
  const isBeside = file.path.replace(/\.(spec|test)(?=\.\w+$)/, '') === base.file.path;
  const isOnlyAboutIt =
    workspace.ownImportsOf(file).every((path) => path === base.file.path) &&
    classesIn(base.file).every((other) => other === base || !file.text.includes(other.name));
  const checksIn = (code: ts.Node): ts.CallExpression[] =>
    findAll(code, ts.isCallExpression).filter((call) => nameText(call.expression) === 'expect');
  const tests = findAll(file.ast, ts.isIdentifier)
    .filter((name) => TESTS.includes(name.text) && isReference(name))
    .map((name) => findAll(callOf(name) ?? name, isInlineFunction)[0]);
  const teardown = teardownMembersOf(base);
  const testsTeardown = (test: ts.Node | undefined): boolean => {
    const used = test ? membersUsedBy(migration, test, base) : [];
    return used.length > 0 && used.every((name) => teardown.includes(name ?? ''));
  };
  const isOfBase = (info: ClassInfo): boolean => graph.chainOf(info).classes.includes(base);
  // The compiler gives no type to an object of an abstract class.
  const isInstance = (value: ts.Expression): boolean =>
    resolver.classesOf(value)?.some(isOfBase) ?? !ts.isCallExpression(throughConstants(value));
  const testsCreation = (test: ts.Node | undefined): boolean =>
    !!test &&
    checksIn(test).length === 1 &&
    checksIn(test).every((check) => checksCreation(check) && check.arguments.every(isInstance)) &&
    !membersUsedBy(migration, test, base).some((name) => base.members.has(name ?? ''));
  const others = tests.filter((test) => !testsTeardown(test));
  return (
    (isBeside || isOnlyAboutIt) &&
    tests.length > 0 &&
    checksIn(file.ast).every((check) => tests.some((test) => test && contains(test, check))) &&
    others.length <= 1 &&
    others.every(testsCreation) &&
    classesIn(file).every(isOfBase)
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
