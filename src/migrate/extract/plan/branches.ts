/**
 * Which subclasses have to leave a base together, and may they be edited? A direct subclass forms a
 * branch with all that extend it. One class that cannot change holds back its whole branch.
 *
 *     class List extends Base {}  class UserList extends List {}  // one branch
 */
import ts from 'typescript';
import { angularDecorator, templateOf } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, superCallOf } from '../../../classes/class-info';
import { isPublicApi } from '../../../classes/public-api';
import { contains, enclosingFunction, findAll, unwrap } from '../../../syntax/nodes';
import { declarationOf, isReference } from '../../../syntax/scope';
import { constructionObstacle } from '../../construction';
import type { Obstacle } from '../../outcome';
import { concreteClasses, directSubclassesOf, topmost } from '../hierarchy';
import { otherArguments } from '../write/constructor-arguments';
import { hasToken, isInjectable } from '../write/injection';
import { computedMetadata } from '../write/metadata';
import { keyOf, type Planner } from './planner';

/**
 * A direct subclass with its own descendants. They leave the base together or not at all. A branch
 * that `keepsBase` in any event may start at any class, and at the base itself.
 */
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
    private readonly keepsBase: boolean,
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

  /** It lies outside the path or the project of this run, and may leave in a later one. */
  get isWaiting(): boolean {
    return this.classes.some(({ file }) => this.planner.migration.isForLater(file.path));
  }

  get instances(): ClassInfo[] {
    return concreteClasses(this.planner.graph, [this.root]);
  }

  /** What the root says for the type parameters of the base. */
  get typeArguments(): readonly ts.Node[] | undefined {
    const { root, base, planner } = this;
    if (root === base) return base.node.typeParameters?.map(({ name }) => name);
    const isDirect = planner.graph.chainOf(root).parent?.info === base;
    return isDirect ? root.extendsClause?.types[0]?.typeArguments : undefined;
  }

  injects(parameter: ts.ParameterDeclaration): boolean {
    const { graph, chosenScope } = this.planner;
    return (
      !this.outsideAngular &&
      !this.ownArguments.has(parameter) &&
      // A chosen service keeps its constructor, so no `inject()` has to ask for the same.
      (chosenScope ? hasToken : isInjectable)(graph, parameter)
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
    const { graph, migration, failures, chosenScope } = this.planner;
    const { nameNode: node, baseExpression } = info;
    const parent = graph.chainOf(info).parent;
    const failure = failures.get(keyOf(info))?.[0];
    const isMixed =
      this.keepsBase && info === this.root
        ? enclosingFunction(info.node) && !angularDecorator(graph, info)
        : !parent ||
          parent.isAppliedMixin ||
          (baseExpression && ts.isCallExpression(unwrap(baseExpression)));
    if (isMixed) return { reason: 'through-a-mixin', node: baseExpression ?? node };
    if (migration.isForLater(info.file.path))
      return { reason: 'outside-scope', node, detail: 'the subclass is left for a later stage' };
    if (!migration.mayEdit(info.file)) return migration.editObstacle(node);
    const template = templateOf(graph, info);
    if (template?.kind === 'file' && !migration.mayEdit(template.file))
      return { reason: 'outside-scope', node };
    if (!chosenScope && isPublicApi(graph, info.node)) return { reason: 'public-api', node };
    return failure
      ? { ...failure, reason: 'type-error', node: failure.node ?? node }
      : computedMetadata(angularDecorator(graph, info));
  }
}

/** The branches below a base, and the branch of each of its descendants. */
export function branchesOf(
  planner: Planner,
  base: ClassInfo,
  roots = directSubclassesOf(planner.graph, base),
  keepsBase = false,
): Map<ClassInfo, Branch> {
  const branches = roots.map((root) => new Branch(planner, base, root, keepsBase));
  const byClass = new Map(
    branches.flatMap((branch) => branch.classes.map((info) => [info, branch])),
  );
  for (const parameter of base.constructorNode?.parameters ?? []) {
    for (const { caller, call } of otherArguments(planner.graph, base, parameter))
      byClass.get(caller)?.ownArguments.set(parameter, call);
  }
  return byClass;
}

/** The topmost users of a member group. A class that most of whose subclasses use it stands in for them. */
export function holdersAmong(
  graph: ClassGraph,
  { classes }: Branch,
  users: Iterable<ClassInfo>,
): ClassInfo[] {
  const all = new Set(users);
  const shared = classes.filter((info) => {
    const below = directSubclassesOf(graph, info);
    const count = below.filter((each) => all.has(each)).length;
    return count > 1 && count * 2 > below.length;
  });
  return topmost(graph, [...all, ...shared]);
}
