// Finds the tests of a base's own teardown. They hold nothing back, and are removed with what they
// test. A test counts only if it uses nothing else: no other member, no service and no global of the
// page. If the base has nothing but teardown, a spec that imports nothing else counts as a whole.
//   it('emits', () => { base['destroy$'].subscribe(spy); base.ngOnDestroy(); … });

import ts from 'typescript';
import type { ClassInfo } from '../../../classes/class-info';
import { referencesToClass } from '../../../classes/references';
import type { ChangeSet } from '../../../edit/change-set';
import { ALL_COMMENTS } from '../../../edit/file-editor';
import { ON_DESTROY } from '../../../known/hooks';
import { RXJS } from '../../../known/packages';
import { words } from '../../../known/rows';
import { teardownOf } from '../../../model/teardown/hook-run';
import { isWithinAny } from '../../../model/teardown/release-on-destroy';
import { importBehind } from '../../../syntax/imports';
import {
  asAccess,
  callTaking,
  contains,
  findAll,
  hasModifier,
  stringValue,
  withWrappers,
} from '../../../syntax/nodes';
import { declarationOf, isReference } from '../../../syntax/scope';
import { groupBy, unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf, type TextFile } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import type { Resource } from '../resource';

const SET_UP_FUNCTIONS = words('beforeEach beforeAll afterEach afterAll');
const FIXTURE_CALLS = words('ComponentFixture.destroy TestBedStatic.createComponent');
const TEST_WORDS = words('it test expect spyOn fail jasmine jest vi fakeAsync tick undefined');

export function withoutTeardownTests(migration: Migration, all: readonly Resource[]): Resource[] {
  const byRoot = groupBy(all, ({ root }) => root);
  const tests = new Map([...byRoot].map(([root, own]) => [root, testsOf(migration, root, own)]));
  return all.map((resource) => {
    const own = tests.get(resource.root);
    if (!own?.size) return resource;
    const isOutside = ({ node }: { node: ts.Node }): boolean => !isWithinAny(own, node);
    return {
      ...resource,
      sites: resource.sites.filter(isOutside),
      parts: resource.parts.filter((node) => isOutside({ node })),
      obstacles: resource.obstacles.filter(isOutside),
      tests: [...own],
    };
  });
}

function testsOf(
  migration: Migration,
  base: ClassInfo,
  resources: readonly Resource[],
): Set<ts.Node> {
  const { graph } = migration;
  if (graph.descendantsOf(base).every(({ file }) => isSpec(file.path))) return new Set();
  const parts = new Set(resources.flatMap((resource) => resource.parts));
  const isOnlyReleasing = teardownOf(graph, graph.chainOf(base)).steps.every(({ node }) =>
    parts.has(node),
  );
  const names = [...base.members.values()]
    .filter(({ name, node }) => name === ON_DESTROY || parts.has(node))
    .map(({ name }) => name);
  const isOnlyTeardown =
    !base.extendsClause &&
    !base.constructorNode?.body.statements.length &&
    names.length === base.members.size &&
    isOnlyReleasing;
  const importsOnlyBase = ({ ast }: TextFile): boolean =>
    findAll(ast, ts.isIdentifier).every((word) => {
      const specifier = isReference(word) && importBehind(word)?.specifier;
      return (
        !specifier ||
        graph.workspace.isPackage(specifier, fileOf(word)) ||
        graph.classNamedBy(word)?.info === base
      );
    });
  const specs = unique(referencesToClass(graph, base).map(fileOf)).filter(
    (file) => isSpec(file.path) && migration.mayEdit(file),
  );
  return new Set(
    specs.flatMap((file): ts.Node[] => {
      const tests = findAll(file.ast, ts.isExpressionStatement).filter(
        (each) => isCallOf(['it', 'test'], each) && 'statements' in each.parent,
      );
      return isOnlyTeardown && tests.length && importsOnlyBase(file)
        ? [file.ast]
        : tests.filter((test) => {
            const used = membersUsedBy(migration, test, base);
            // A hook that has other work stays, and so does a test of nothing but that hook.
            return (
              used.every((name) => names.includes(name ?? '')) &&
              used.some((name) => isOnlyReleasing || name !== ON_DESTROY)
            );
          });
    }),
  );
}

/** The base's members that a test uses, and `undefined` for each use of anything else. */
export function membersUsedBy(
  { graph, resolver }: Migration,
  test: ts.Node,
  base: ClassInfo,
): (string | undefined)[] {
  const isBase = (info: ClassInfo): boolean =>
    info === base || (isSpec(info.file.path) && graph.chainOf(info).includes(base));
  return findAll(test, ts.isIdentifier).flatMap((word) => {
    const named = graph.classNamedBy(word);
    if (!isReference(word) || (named && isBase(named.info))) return [];
    const { name = '', node = word } = asAccess(word.parent) ?? {};
    const object = name === 'componentInstance' ? node : word;
    // As in `spyOn(base, 'ngOnDestroy')`, a string may name the member.
    const key = stringValue(callTaking(object)?.arguments[1]);
    if (resolver.classesOf(object)?.some(isBase))
      return [asAccess(withWrappers(object).parent)?.name ?? key];
    const isNeutral =
      FIXTURE_CALLS.includes(`${resolver.typeName(word)}.${name}`) ||
      TEST_WORDS.includes(word.text) ||
      importBehind(word)?.specifier === RXJS ||
      contains(test, declarationOf(word) ?? test.parent);
    return isNeutral ? [] : [undefined];
  });
}

/** Removes a test, and a suite that it leaves with nothing but set-up, which test runners reject. */
export function removeTest(changes: ChangeSet, test: ts.Node): void {
  if (changes.isRemoved(test)) return;
  if (ts.isSourceFile(test)) return changes.delete(fileOf(test));
  changes.editor(test).remove(test, ALL_COMMENTS);
  const isSetUp = (statement: ts.Node): boolean =>
    ts.isExpressionStatement(statement)
      ? isCallOf(SET_UP_FUNCTIONS, statement)
      : !hasModifier(statement, ts.SyntaxKind.ExportKeyword) &&
        (ts.isImportDeclaration(statement) ||
          ts.isVariableStatement(statement) ||
          ts.isClassLike(statement));
  const { parent } = test;
  const suite = ts.isSourceFile(parent) ? parent : callTaking(parent.parent)?.parent;
  if (
    suite &&
    (parent as ts.BlockLike).statements.every((each) => changes.isRemoved(each) || isSetUp(each))
  )
    removeTest(changes, suite);
}

function isCallOf(names: readonly string[], { expression }: ts.ExpressionStatement): boolean {
  return (
    ts.isCallExpression(expression) &&
    ts.isIdentifier(expression.expression) &&
    names.includes(expression.expression.text)
  );
}
