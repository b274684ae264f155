/**
 * Does anything hold a base as a whole? It goes through the references to the class, and allows
 * only `extends`, static uses, NgModule lists and the generated spec. It also looks at how the
 * class is declared. Any other reference keeps the base.
 *
 *     if (page instanceof Base) …  // the subclasses must go on extending it
 */
import ts from 'typescript';
import { angularDecorator, isService } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, superCallOf } from '../../../classes/class-info';
import { untilDestroyDecorator } from '../../../classes/decorators';
import { isPublicApi } from '../../../classes/public-api';
import {
  classExtending,
  importersOf,
  isStaticUse,
  referencesToClass,
  usesOfOwnClass,
} from '../../../classes/references';
import type { Codebase } from '../../../classes/resolver';
import { effectBeforeSuper } from '../../../model/injectors/construction-effects';
import { reshapingDecorators } from '../../../model/injectors/manual-instantiation';
import { elementsMatching } from '../../../model/templates/matching';
import { importedBy } from '../../../syntax/imports';
import { asAccess } from '../../../syntax/nodes';
import { declaredIn, referencesTo } from '../../../syntax/scope';
import { isSpec } from '../../../workspace/paths';
import { fileOf, type TextFile } from '../../../workspace/text-file';
import { firstObstacle, type Obstacle } from '../../outcome';
import { importsOf, isListing } from '../../remove-declaration';
import { directSubclassesOf, handOversToCode } from '../hierarchy';
import { keyOf, type Planner } from '../plan/planner';
import { notAPlainClass } from '../write/merged-interface';
import { computedMetadata } from '../write/metadata';
import { effectOfLoading } from '../write/new-files';
import { goesWithBase } from './base-specs';

/** What holds a base as a whole, whatever its member groups are. */
export interface BaseObstacles {
  /** Nothing can change. */
  readonly frozen?: Obstacle;
  /** The subclasses go on extending it, though member groups may leave. */
  readonly hierarchy?: Obstacle;
  /** It keeps all that it has, though subclasses may leave. */
  readonly spec?: Obstacle;
}

/** A base that `stays` in any event need only be safe to edit. */
export function obstaclesOfBase(
  { graph, migration, failures, chosenScope }: Planner,
  base: ClassInfo,
  stays = false,
): BaseObstacles {
  const module = stays ? undefined : moduleAsValue(graph, base.file);
  const decorator = reshapingDecorators(migration, base)[0] ?? untilDestroyDecorator(graph, base);
  const uneditable = firstObstacle([
    !migration.mayEdit(base.file) && migration.editObstacle(base.nameNode),
    isPublicApi(graph, base.node) && { reason: 'public-api', node: base.nameNode },
    module && {
      reason: 'public-api',
      node: module.parent,
      detail: `its whole module is handed out, as \`${module.text}\``,
    },
    decorator && { reason: 'unknown-decorator', node: decorator },
    notAPlainClass(base),
    computedMetadata(angularDecorator(graph, base)),
  ]);
  if (stays) return { frozen: uneditable };

  const references = referencesToClass(graph, base);
  const others = references.filter(
    (node) =>
      !isListing(graph, node) &&
      !isStaticUse(base, node) &&
      !isExtension(node) &&
      (chosenScope ?? !goesWithBase(migration, fileOf(node), base)),
  );
  const [inSpecs, inApplication] = [true, false].map(
    (wanted) => others.filter((node) => isSpec(fileOf(node).path) === wanted)[0],
  );
  const foreign = [
    base.nameNode,
    ...references.filter((node) => !isExtension(node)),
    ...importsOf(graph, base.node, references).filter(
      ({ parent }) => !referencesTo(parent as ts.NamedDeclaration).length,
    ),
  ].find((node) => !migration.mayEdit(fileOf(node)));
  const failure = failures.get(keyOf(base))?.[0];
  // A chosen service is all of the base's text, and takes along what its file does when loaded.
  const unusual =
    (chosenScope ? undefined : unusualMemberOf(base)) ?? usesOfOwnClass(graph, base)[0];
  const [early] = directSubclassesOf(graph, base).flatMap(
    (subclass) => effectBeforeSuper(migration, subclass) ?? [],
  );
  const loading =
    chosenScope || directSubclassesOf(graph, base).every(({ file }) => file === base.file)
      ? undefined
      : (effectOfLoading(base.file) ??
        base.file.ast.statements.find(
          (node) => ts.isImportDeclaration(node) && !node.importClause,
        ));

  const frozen = firstObstacle([
    uneditable,
    unusual && { reason: 'unusual-member', node: unusual },
    early && { reason: 'construction-order', node: early },
    instantiationOf(migration, base, inApplication),
    failure && { ...failure, reason: 'type-error', node: failure.node ?? base.nameNode },
  ]);
  return {
    frozen,
    hierarchy: inApplication
      ? {
          reason: 'true-hierarchy',
          node: ts.isTypeReferenceNode(inApplication.parent)
            ? inApplication.parent.parent
            : inApplication.parent,
        }
      : loading && { reason: 'acts-when-loaded', node: loading },
    spec: inSpecs
      ? { reason: 'base-has-a-spec', node: inSpecs.parent }
      : foreign && migration.editObstacle(foreign),
  };
}

/** The name after `extends`, or what a mixin there is applied to. */
function isExtension(node: ts.Node): boolean {
  return !!classExtending(node);
}

/** A use of `import * as name` that hands all of a file's exports to code that cannot be seen. */
function moduleAsValue(graph: ClassGraph, file: TextFile): ts.Identifier | undefined {
  const { workspace } = graph;
  return importersOf(graph, file)
    .filter(({ text }) => /\*\s*as\b/.test(text))
    .flatMap(({ ast }) => [...declaredIn(ast).values()].filter(ts.isNamespaceImport))
    .filter(
      (node) => workspace.resolve(importedBy(node)?.specifier ?? '', fileOf(node)) === file.path,
    )
    .flatMap((node) => referencesTo(node))
    .find(({ parent }) => !asAccess(parent) && !ts.isQualifiedName(parent));
}

function instantiationOf(
  migration: Codebase,
  base: ClassInfo,
  use: ts.Node | undefined,
): Obstacle | undefined {
  const { graph } = migration;
  const reason = 'base-is-instantiated';
  if (base.isAbstract) return undefined;
  const [{ host, element } = {}] = elementsMatching(migration, base);
  const why = element ? 'uses its selector' : 'cannot be read, and may use its selector';
  if (host) return { reason, node: host.nameNode, detail: `the template of ${host.name} ${why}` };
  const node =
    handOversToCode(graph, base)[0] ?? (isService(angularDecorator(graph, base)) ? use : undefined);
  return node && { reason, node: node.parent };
}

function unusualMemberOf(base: ClassInfo): ts.Node | undefined {
  const { constructorNode } = base;
  const known = new Set<ts.Node>(
    [...base.members.values(), ...base.statics.values()].flatMap(({ nodes }) => nodes),
  );
  const call = superCallOf(base);
  return (
    base.node.members.find(
      (node) => !known.has(node) && node !== constructorNode && !ts.isSemicolonClassElement(node),
    ) ??
    constructorNode?.parameters.find(
      (node) =>
        !ts.isIdentifier(node.name) || (node.dotDotDotToken && referencesTo(node).length > 0),
    ) ??
    (call?.parent === constructorNode?.body.statements[0] ? undefined : call)
  );
}
