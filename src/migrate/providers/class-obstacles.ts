import ts from 'typescript';
import {
  angularDecorator,
  classListing,
  memberToken,
  parameterToken,
  templateOf,
} from '../../classes/angular';
import { classesIn, type ClassInfo } from '../../classes/class-info';
import { unknownDecorator, untilDestroyDecorator } from '../../classes/decorators';
import { isPublicApi } from '../../classes/public-api';
import { classExtending, referencesToClass } from '../../classes/references';
import { mayBeRendered, tagsMatching } from '../../classes/selectors';
import {
  calleeName,
  enclosingFunction,
  findAll,
  nameText,
  propertyOf,
  propertyValue,
  withWrappers,
} from '../../classes/syntax';
import { sourcesWithWord } from '../../classes/word-index';
import { fileOf } from '../../workspace/text-file';
import { constructionObstacle } from '../construction';
import type { Migration } from '../migration';
import type { Obstacle } from '../outcome';
import { isListing, statementDeclaring } from '../remove-declaration';
import { argumentObstacles, isSameToken } from '../homes/constructor-arguments';
import type { Move } from './move';
import { movedCode, type Selection } from '../homes/selection';

type Found = (Obstacle | false | undefined)[];

const present = (found: Found): Obstacle[] => found.filter((obstacle) => !!obstacle);

/** Why the base itself cannot give up a selection. */
export function baseObstacles(migration: Migration, { base, isWhole }: Selection): Obstacle[] {
  const { graph } = migration;
  const decorator = unknownDecorator(graph, base) ?? untilDestroyDecorator(graph, base);
  const open = [base, ...graph.descendantsOf(base)].find(
    (info) => isPublicApi(graph, info.node) && (info === base || info.isAbstract),
  );
  const always: Found = [
    open && { reason: 'public-api', node: open.nameNode },
    decorator && { reason: 'unknown-decorator', node: decorator },
    !(statementDeclaring(base.node) === base.node && base.node.name) && {
      reason: 'unsupported-form',
      node: base.nameNode,
      detail: 'the base is not a named class at the top of its file',
    },
  ];
  if (!isWhole) return present(always);

  const metadata = angularDecorator(graph, base)?.metadata;
  const isExtendedBy = (node: ts.Node): boolean =>
    withWrappers(node).parent === classExtending(node)?.extendsClause;

  return present([
    ...always,
    base.extendsClause && { reason: 'inherited-member', node: base.extendsClause },
    ...['host', 'hostDirectives']
      .map((key) => propertyOf(metadata, key))
      .map((node) => node && ({ reason: 'angular-binding', node } as const)),
    mayBeRendered(graph, base) && {
      reason: 'base-used-elsewhere',
      node: base.nameNode,
      detail: 'a template uses its selector',
    },
    ...referencesToClass(graph, base).map((node): Obstacle | false =>
      isListing(graph, node) || isExtendedBy(node) || isStaticUse(base, node)
        ? !migration.mayEdit(fileOf(node)) && migration.editObstacle(node)
        : { reason: 'base-used-elsewhere', node: node.parent },
    ),
  ]);
}

/** Why the classes that need the service cannot get it. */
export function familyObstacles(migration: Migration, move: Move): Obstacle[] {
  const { graph } = migration;
  const { selection, holders, providers, uses } = move;
  const { base, parameters } = selection;
  const affected = new Set(holders.flatMap((info) => graph.relativesOf(info)));
  const edited = [base, ...uses.classes, ...holders, ...providers];
  return present([
    ...edited.map((info): Obstacle | false =>
      enclosingFunction(info.node) && !angularDecorator(graph, info)
        ? {
            reason: 'unsupported-form',
            node: info.nameNode,
            detail: `the mixin ${info.name} uses the members`,
          }
        : !migration.mayEdit(info.file) && migration.editObstacle(info.nameNode),
    ),
    ...holders.map((info) => constructionObstacle(migration, info)),
    ...parameters.flatMap((parameter) =>
      argumentObstacles(graph, base, parameter, (caller) => affected.has(caller)),
    ),
    ...providers.map((info) => providerObstacle(migration, move, info)),
    sharedElement(migration, providers),
    ...sharedTemplates(migration, move),
  ]);
}

function providerObstacle(
  { graph }: Migration,
  { scope, selection }: Move,
  info: ClassInfo,
): Obstacle | undefined {
  const reason = 'scope-unavailable';
  const decorator = angularDecorator(graph, info);
  if (!decorator) return undefined;
  const { kind, node, metadata } = decorator;
  if (kind !== 'Component' && (kind !== 'Directive' || scope === 'viewProviders'))
    return { reason, node: info.nameNode, detail: `${info.name} has @${kind}` };
  const argument = ts.isCallExpression(node.expression) ? node.expression.arguments[0] : undefined;
  if (argument !== metadata || metadata?.properties.some(ts.isSpreadAssignment))
    return { reason: 'unsupported-form', node };

  for (const reference of referencesToClass(graph, info)) {
    const list = reference.parent.parent;
    const isProvided =
      ts.isArrayLiteralExpression(reference.parent) &&
      ts.isPropertyAssignment(list) &&
      nameText(list.name) === 'providers';
    const call = reference.parent;
    const dropsProviders =
      ts.isCallExpression(call) &&
      /^override(Component|Directive)$/.test(calleeName(call) ?? '') &&
      new RegExp(`\\bset\\b[^]*\\b${scope}\\b`).test(call.getText());
    if (isProvided || dropsProviders) return { reason, node: isProvided ? list : call };
  }
  const hidden = scope === 'providers' ? propertyValue(metadata, 'viewProviders') : undefined;
  const tokens = [
    ...[...selection.moved, ...selection.copied].map((member) => memberToken(graph, member)),
    ...selection.parameters.map((parameter) => parameterToken(graph, parameter)),
  ];
  const mayHideAnything =
    hidden &&
    (/\binject\(|\bInjector\b/.test(
      movedCode(selection)
        .map((node) => node.getText())
        .join(),
    ) ||
      selection.parameters.length > 0) &&
    (!ts.isArrayLiteralExpression(hidden) ||
      tokens.some((token) => token?.getText().endsWith('Injector')) ||
      !hidden.elements.every(
        (element) => ts.isObjectLiteralExpression(element) || graph.classNamedBy(element),
      ));
  if (mayHideAnything)
    return {
      reason,
      node: hidden,
      detail: 'a service in providers cannot see what is in viewProviders',
    };
  const needed =
    hidden &&
    findAll(hidden, ts.isIdentifier).find((name) =>
      tokens.some((token) => isSameToken(graph, token, name)),
    );
  return (
    needed && {
      reason,
      node: needed,
      detail: `a service in providers cannot see ${needed.text}, which is in viewProviders`,
    }
  );
}

/** An element has one instance of each provider, however many of its directives list it. */
function sharedElement(
  { graph }: Migration,
  providers: readonly ClassInfo[],
): Obstacle | undefined {
  const directives = providers.filter(
    (info) => angularDecorator(graph, info)?.kind === 'Directive',
  );
  const users = new Map<unknown, ClassInfo>();
  for (const info of directives.length ? providers : []) {
    const hosts = referencesToClass(graph, info).flatMap(
      (node) => classListing(node, ['hostDirectives']) ?? [],
    );
    for (const place of [info, ...hosts].flatMap((owner) => [
      owner,
      ...tagsMatching(graph, owner),
    ])) {
      const other = users.get(place) ?? info;
      if (other !== info && [info, other].some((one) => directives.includes(one)))
        return {
          reason: 'shared-element',
          node: info.nameNode,
          detail: `${other.name} and ${info.name}`,
        };
      users.set(place, info);
    }
  }
  return undefined;
}

/** A template file can be rewritten only if every component that has it reads the same from the service. */
function sharedTemplates(migration: Migration, { uses }: Move): Found {
  const { graph } = migration;
  const readsOf = (info: ClassInfo): string =>
    (uses.inBindings.get(info) ?? []).map(({ position }) => position).join();
  return [...uses.inBindings.keys()].flatMap((info): Found => {
    const template = templateOf(graph, info);
    if (template?.kind !== 'file') return [];
    if (!migration.mayEdit(template.file))
      return [{ reason: 'outside-scope', node: info.nameNode }];
    const name = template.file.path.split('/').at(-1) ?? '';
    return sourcesWithWord(graph, name.match(/[\w$]+/)?.[0] ?? 'templateUrl')
      .filter(({ text }) => text.includes(name))
      .flatMap(classesIn)
      .filter((other) => {
        const theirs = templateOf(graph, other);
        return (
          theirs?.kind === 'file' &&
          theirs.file === template.file &&
          readsOf(other) !== readsOf(info)
        );
      })
      .map((other) => ({
        reason: 'unsupported-form',
        node: other.nameNode,
        detail: `${other.name} shares the template of ${info.name}`,
      }));
  });
}

/** Whether a reference is the `Base` of `Base.member`. */
export function isStaticUse(base: ClassInfo, { parent }: ts.Node): boolean {
  return (
    ts.isPropertyAccessExpression(parent) &&
    base.node.members.some(({ name }) => nameText(name) === parent.name.text)
  );
}
