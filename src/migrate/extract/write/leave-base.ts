import ts from 'typescript';
import { type ClassInfo, interfacesOf, ownerOf, superCallOf } from '../../../classes/class-info';
import { removeExtends } from '../../../edit/class-edits';
import { isAngularHook } from '../../../known/hooks';
import {
  constructionHasEffect,
  parameterHasEffect,
} from '../../../model/injectors/construction-effects';
import { importBehind } from '../../../syntax/imports';
import { contains, findAll, hasModifier, nameText } from '../../../syntax/nodes';
import { declarationOf, referencesTo } from '../../../syntax/scope';
import type { Branch } from '../plan/branches';
import type { Plan } from '../plan/plan';
import { Uses } from '../plan/uses';
import type { Additions } from './additions';
import {
  dropArguments,
  injectsTheSame,
  keepsCreationOrder,
  parameterBehind,
} from './constructor-arguments';
import { methodText } from './function-target';
import type { Writing } from './writing';

/** The base's parameters that it hands to its own base, if it hands over nothing else, and in their order. */
function passedUp(base: ClassInfo): ts.ParameterDeclaration[] | undefined {
  const passed = (superCallOf(base)?.arguments ?? ([] as ts.Expression[])).map(parameterBehind);
  const isPlain = passed.every(
    (node, index) => node && node.pos > (passed[index - 1]?.pos ?? -1) && !node.initializer,
  );
  return isPlain ? passed.flatMap((node) => node ?? []) : undefined;
}

/** Whether a branch that leaves can hand the base's own base the very arguments that it has. */
function keepsItsArguments({ graph, plan: { base } }: Writing, { root }: Branch): boolean {
  const passed = passedUp(base);
  if (!passed || root.constructorNode || !base.constructorNode) return !!passed;
  const above = graph
    .chainOf(base)
    .classes.slice(1)
    .find(({ constructorNode, isOwn }) => constructorNode ?? !isOwn);
  const { parameters = [] } = above?.constructorNode ?? {};
  return (
    above?.isOwn !== false &&
    !(
      above?.constructorNode && hasModifier(above.constructorNode, ts.SyntaxKind.ProtectedKeyword)
    ) &&
    parameters.length === passed.length &&
    passed.every((node, index) =>
      [parameters[index]].every((theirs) => theirs && injectsTheSame(graph, node, theirs)),
    )
  );
}

/** Takes what the base no longer needs out of the calls of super, and out of the constructors that only passed it up. */
export function dropBaseArguments(writing: Writing): void {
  const { plan, graph, migration, changes } = writing;
  const { base, anatomy, branchOf } = plan;
  const parent = graph.chainOf(base).parent;
  const handedOn = new Set(
    findAll(superCallOf(base) ?? base.nameNode, ts.isIdentifier).map(declarationOf),
  );

  for (const part of anatomy.parts) {
    const { parameter } = part;
    if (!parameter) continue;
    const group = plan.groupOf(part);
    const goesUp = (branch: Branch): boolean =>
      handedOn.has(parameter) && !plan.staying.has(branch);
    const isAffected = (caller: ClassInfo): boolean => {
      const branch = branchOf.get(caller);
      return (
        !!branch &&
        plan.leaves(group, branch) &&
        !(goesUp(branch) && keepsItsArguments(writing, branch))
      );
    };
    const isKept = (passed: ts.ParameterDeclaration): boolean => {
      const branch = branchOf.get(ownerOf(passed));
      if (
        !branch ||
        branch.outsideAngular ||
        (goesUp(branch) && passed.parent === branch.root.constructorNode)
      )
        return true;
      if (!branch.injects(parameter) && plan.demand.neededBy(branch).has(group)) return true;
      const isOvertaken =
        !branch.injects(parameter) || (!!parent && constructionHasEffect(migration, parent));
      return (
        keepsCreationOrder(migration, passed) ||
        (isOvertaken && parameterHasEffect(migration, passed)) ||
        isUsedByAnotherArgument(plan, branch, passed)
      );
    };
    const isUnread = (passed: ts.ParameterDeclaration): boolean => isOnlyForTheBase(plan, passed);
    dropArguments(migration, changes, parameter, { isAffected, isKept, isUnread });
  }
}

/** Whether nothing reads a subclass's parameter property once the base is gone. */
function isOnlyForTheBase(plan: Plan, parameter: ts.ParameterDeclaration): boolean {
  const { migration, graph, planner } = plan.anatomy;
  const owner = ownerOf(parameter);
  const [member, branch] = [
    owner.members.get(nameText(parameter.name) ?? ''),
    plan.branchOf.get(owner),
  ];
  if (!member || !branch || plan.staying.has(branch) || planner.chosenScope) return false;
  const isNeeded = plan
    .takenBy(branch)
    .some(
      ({ isClass, target, parts }) =>
        !isClass &&
        target !== 'inject' &&
        parts.some(({ uses }) => uses.some(({ name }) => name === member.name)),
    );
  const relatives = [...graph.chainOf(owner).classes.slice(1), ...graph.descendantsOf(owner)];
  const uses = new Uses(migration, member, []);
  return (
    !isNeeded &&
    !uses.classes.size &&
    !uses.obstacles.length &&
    relatives.every((other) => other === plan.base || !other.members.has(member.name)) &&
    !parameterHasEffect(migration, parameter)
  );
}

/** An argument that moves to a field or a service takes its mentions of the parameters along. */
function isUsedByAnotherArgument(
  plan: Plan,
  branch: Branch,
  passed: ts.ParameterDeclaration,
): boolean {
  const moving = plan
    .takenBy(branch)
    .flatMap(({ parts }) => parts)
    .flatMap(
      ({ parameter }) =>
        (parameter && !branch.injects(parameter) && branch.argumentFor(parameter)) || [],
    );
  const others = passedUp(plan.base)
    ? moving
    : [...(superCallOf(branch.root)?.arguments ?? [])]
        .filter((node) => !parameterBehind(node))
        .concat(moving);
  return referencesTo(passed).some((use) => others.some((argument) => contains(argument, use)));
}

/** Has the root of a branch extend and implement what the base did. */
export function replaceExtends(writing: Writing, branch: Branch, additions: Additions): void {
  const { base } = writing.plan;
  const { root } = branch;
  const into = writing.transplantInto(root, branch);
  const { editor } = into;
  const [above] = base.extendsClause?.types ?? [];
  const [own] = root.extendsClause?.types ?? [];
  const promised = interfacesOf(base).filter(({ expression }) => {
    const hook = `ng${importBehind(expression)?.name}`;
    const own = root.members.get(hook);
    return !isAngularHook(hook) || (own && !editor.isRemoved(own.node));
  });
  additions.interfaces.push(...promised.map((type) => into.text(type)));
  if (!above || !own) return removeExtends(editor, root);
  editor.replace(own, into.text(above));
  if (keepsItsArguments(writing, branch)) return;

  const call = superCallOf(root);
  const withArguments = call
    ? writing.transplantInto(root, branch, (parameter, each) =>
        writing.argumentText(parameter, branch, each),
      )
    : into;
  const values =
    superCallOf(base)
      ?.arguments.map((node) => withArguments.text(node))
      .join(', ') ?? '';
  if (call) editor.replace(call, `super(${values})`);
  else
    additions.methods.unshift(
      methodText(editor, 'constructor()', [`super(${values})${editor.style.semicolon}`]),
    );
}
