/**
 * Which subclasses have to leave a base together, and may they be edited? A direct subclass forms a
 * branch with all that extend it. One class that cannot change holds back its whole branch.
 *
 *     class List extends Base {}  class UserList extends List {}  // one branch
 */
import ts from 'typescript';
import { angularDecorator, templateOf } from '../../../classes/angular';
import type { ClassInfo } from '../../../classes/class-info';
import { isPublicApi } from '../../../classes/public-api';
import { superCallOf } from '../../../edit/class-edits';
import { contains, findAll, unwrap } from '../../../syntax/nodes';
import { declarationOf, isReference } from '../../../syntax/scope';
import { constructionObstacle } from '../../construction';
import type { Obstacle } from '../../outcome';
import { concreteClasses, directSubclassesOf } from '../hierarchy';
import { otherArguments } from '../write/constructor-arguments';
import { isInjectable } from '../write/injection';
import { computedMetadata } from '../write/metadata';
import { keyOf, type Planner } from './planner';

/** A direct subclass with its own descendants. They leave the base together or not at all. */
export class Branch {
  readonly classes: readonly ClassInfo[];
  /** Why none of its code can be changed. */
  readonly obstacle: Obstacle | undefined;
  /** Why it may not call `inject()`. */
  readonly outsideAngular: Obstacle | undefined;
  /** The base's parameters for which it passes something other than what Angular would inject. */
  readonly ownArguments = new Map<ts.ParameterDeclaration, ts.CallExpression>();

  constructor(
    private readonly planner: Planner,
    readonly base: ClassInfo,
    readonly root: ClassInfo,
  ) {
    const { graph, migration } = planner;
    const isMixin = graph.chainOf(root).parent?.info !== base;
    const below = graph
      .descendantsOf(root)
      .filter((info) => !isMixin || graph.chainOf(info).classes.includes(base));
    this.classes = [root, ...below];
    const construction = constructionObstacle(migration, root);
    const isAboutContext = ['built-with-new', 'may-be-built-with-new', 'not-angular'].includes(
      construction?.reason ?? '',
    );
    this.outsideAngular = isAboutContext ? construction : undefined;
    this.obstacle =
      this.classes.map((info) => this.obstacleOf(info)).find(Boolean) ??
      (isAboutContext ? undefined : construction);
  }

  get instances(): ClassInfo[] {
    return concreteClasses(this.planner.graph, [this.root]);
  }

  injects(parameter: ts.ParameterDeclaration): boolean {
    return (
      !this.outsideAngular &&
      !this.ownArguments.has(parameter) &&
      isInjectable(this.planner.graph, parameter)
    );
  }

  /** What its root passes for a parameter. */
  argumentFor(parameter: ts.ParameterDeclaration): ts.Expression | undefined {
    return superCallOf(this.root)?.arguments[parameter.parent.parameters.indexOf(parameter)];
  }

  /** Whether that value can be had only inside the root's constructor. */
  needsConstructorFor(parameter: ts.ParameterDeclaration): boolean {
    const argument = this.injects(parameter) ? undefined : this.argumentFor(parameter);
    return (
      !!argument &&
      findAll(argument, ts.isIdentifier).some((name) => {
        const declaration = isReference(name) ? declarationOf(name) : undefined;
        return (
          !!declaration && contains(this.root.node, declaration) && !contains(argument, declaration)
        );
      })
    );
  }

  private obstacleOf(info: ClassInfo): Obstacle | undefined {
    const { graph, migration, failures } = this.planner;
    const { nameNode: node, baseExpression } = info;
    const parent = graph.chainOf(info).parent;
    const detail = failures.get(keyOf(info))?.[0];
    if (
      !parent ||
      parent.isAppliedMixin ||
      (baseExpression && ts.isCallExpression(unwrap(baseExpression)))
    )
      return { reason: 'through-a-mixin', node: baseExpression ?? node };
    if (!migration.mayEdit(info.file)) return migration.editObstacle(node);
    const template = templateOf(graph, info);
    if (template?.kind === 'file' && !migration.mayEdit(template.file))
      return { reason: 'outside-scope', node };
    if (isPublicApi(graph, info.node)) return { reason: 'public-api', node };
    return detail
      ? { reason: 'type-error', node, detail }
      : computedMetadata(angularDecorator(graph, info));
  }
}

/** The branches below a base, and the branch of each of its descendants. */
export function branchesOf(planner: Planner, base: ClassInfo): Map<ClassInfo, Branch> {
  const branches = directSubclassesOf(planner.graph, base).map(
    (root) => new Branch(planner, base, root),
  );
  const byClass = new Map(
    branches.flatMap((branch) => branch.classes.map((info) => [info, branch])),
  );
  for (const parameter of base.constructorNode?.parameters ?? []) {
    for (const { caller, call } of otherArguments(planner.graph, base, parameter))
      byClass.get(caller)?.ownArguments.set(parameter, call);
  }
  return byClass;
}
