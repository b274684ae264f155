/**
 * Which calls in templates can become the pipe that a plan file asks for, and may that pipe be pure?
 * Angular runs a pure pipe only when an argument changes. So it must take and give primitive values,
 * and read nothing else. Any other pipe is impure, and runs as often as the call did.
 *
 *     price(cents: number) { return (cents / 100).toFixed(2); }   // pure
 *     t(key: string) { return this.phrases.find(key); }           // not pure
 */
import ts from 'typescript';
import { angularDecorator } from '../../../classes/angular';
import type { ClassInfo } from '../../../classes/class-info';
import { referencesToClass } from '../../../classes/references';
import { words } from '../../../known/rows';
import { hasEffect } from '../../../model/injectors/construction-effects';
import { componentsWithText, templateFactsOf } from '../../../model/templates/template-facts';
import {
  asAccess,
  contains,
  findAll,
  hasModifier,
  calleeName,
  callTaking,
  nameText,
  propertyValue,
  resultsOf,
} from '../../../syntax/nodes';
import { declarationOf, isReference } from '../../../syntax/scope';
import { closure } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import { isListing } from '../../remove-declaration';
import { sharersOfTemplate } from '../hierarchy';
import type { Anatomy } from './anatomy';
import type { Part } from './parts';

const FIXED_GLOBALS = words(
  'Math Number String Boolean parseInt parseFloat isNaN isFinite undefined NaN Infinity',
);

export function isPure({ migration }: Anatomy, part: Part): boolean {
  const { resolver } = migration;
  const code = part.member?.code;
  const readsOnlyItsOwn = ({ node, member, value }: Part): boolean => {
    const body = member?.code?.body ?? value;
    return (
      !!body &&
      (!!member?.code || resolver.isPrimitive(body)) &&
      !hasEffect(migration, body) &&
      [body, ...(member?.code?.parameters ?? [])]
        .flatMap((each) => findAll(each, ts.isIdentifier))
        .every((name) => {
          if (!isReference(name) || ts.isPartOfTypeNode(name)) return true;
          const declaration = declarationOf(name);
          return declaration
            ? contains(node, declaration)
            : FIXED_GLOBALS.includes(name.text) && asAccess(name.parent)?.name !== 'random';
        })
    );
  };
  return (
    !!code &&
    !code.asteriskToken &&
    !hasModifier(code, ts.SyntaxKind.AsyncKeyword) &&
    code.parameters.every(({ name }) => resolver.isPrimitive(name)) &&
    resultsOf(code).every((result) => !result || resolver.isPrimitive(result)) &&
    [...closure([part], ({ needs }) => needs)].every(readsOnlyItsOwn)
  );
}

/** Also a package's pipe, which a new one of the same name would hide. */
export function isPipeInUse(migration: Migration, name: string): boolean {
  return componentsWithText(migration, name).some((info) =>
    templateFactsOf(migration, info)?.views.some(({ pipes }) => pipes.includes(name)),
  );
}

/** A spec that hands a component to other code may have that declare it, or replace its imports. */
function isSetUpUnseen({ graph }: Migration, info: ClassInfo): boolean {
  return referencesToClass(graph, info).some((node) => {
    const call = callTaking(node);
    return (
      isSpec(fileOf(node).path) &&
      !ts.isPartOfTypeNode(node) &&
      !isListing(graph, node) &&
      !(call && ['createComponent', 'directive'].includes(calleeName(call) ?? ''))
    );
  });
}

/** The metadata whose `imports` bring a pipe into a component's template: its own, or that of each module that declares it. */
export function importersFor(
  migration: Migration,
  info: ClassInfo,
): ts.ObjectLiteralExpression[] | undefined {
  const { graph, angular } = migration;
  const { metadata } = angularDecorator(graph, info) ?? {};
  if (!metadata || sharersOfTemplate(graph, info).length || isSetUpUnseen(migration, info))
    return undefined;
  const standalone = propertyValue(metadata, 'standalone');
  if (standalone ? standalone.kind === ts.SyntaxKind.TrueKeyword : angular[0] >= 19)
    return [metadata];

  const lists = referencesToClass(graph, info)
    .filter((node) => ts.isArrayLiteralExpression(node.parent) && isListing(graph, node))
    .map(({ parent }) => parent.parent);
  const isPlain = lists.every(
    (list) => ts.isPropertyAssignment(list) && migration.mayEdit(fileOf(list)),
  );
  const modules = lists
    .filter(ts.isPropertyAssignment)
    .filter(({ name }) => nameText(name) === 'declarations');
  return isPlain && modules.length ? modules.map(({ parent }) => parent) : undefined;
}
