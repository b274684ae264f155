import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo } from '../../../classes/class-info';
import { identifiersNamed } from '../../../classes/references';
import type { ChangeSet } from '../../../edit/change-set';
import { ALL_COMMENTS, type FileEditor } from '../../../edit/file-editor';
import { insertBefore } from '../../../edit/insert';
import { contains, isAssignment, nameText } from '../../../syntax/nodes';
import { referencesTo } from '../../../syntax/scope';
import { groupBy, unique } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import { borrowedBy } from '../checks/group-obstacles';
import type { Anatomy } from '../plan/anatomy';
import type { Branch } from '../plan/branches';
import type { MemberGroup } from '../plan/member-group';
import type { Part } from '../plan/parts';
import type { Plan } from '../plan/plan';
import { Provisions } from '../plan/provisions';
import { isGeneric } from './class-target';
import { callStandalone, type Target } from './function-target';
import { injectionOf } from './injection';
import { isPrivateTo, NewFiles, siblingsUsedBy, topStatementOf } from './new-files';
import { redirectUse } from './rewrite-uses';
import { TargetImports, relativeSpecifier } from './specifiers';
import type { TargetNames } from './target-names';
import { Transplant } from './transplant';

/** What the writers of one base share. */
export class Writing<P extends Plan = Plan> {
  readonly graph: ClassGraph;
  readonly migration: Migration;
  readonly files: NewFiles;
  readonly provisions: Provisions;
  /** The branches that have declared each member group, or a field for it. */
  readonly takers = new Map<MemberGroup, Branch[]>();
  /** The member groups whose target the base calls, in place of a copy of its own. */
  readonly called: readonly MemberGroup[];
  /** The pipes that each NgModule or testing module has to import. */
  readonly moduleImports = new Map<ts.ObjectLiteralExpression, string[]>();
  /** The reads in templates that are rewritten already, as branches may share a template file. */
  readonly rewritten = new Set<string>();
  private readonly imports: TargetImports;

  constructor(
    readonly plan: P,
    readonly names: TargetNames,
    readonly changes: ChangeSet,
  ) {
    const { base, anatomy, branches, kept } = plan;
    this.graph = anatomy.graph;
    this.migration = anatomy.migration;
    this.provisions = new Provisions(plan);
    this.imports = new TargetImports(this.migration, changes, base);
    this.called = names.written.filter((group) => kept.has(group) && canCall(plan, group));

    const copied = unique(branches.flatMap((branch) => plan.takenBy(branch))).filter(
      (group) => !group.isClass,
    );
    const functions = names.written.filter(({ isClass }) => !isClass);
    const targets = [
      ...[...groupBy(functions, (group) => names.pathOf(group)).values()].map((alike) =>
        alike.flatMap((group) => codeOfGroup(anatomy, group)),
      ),
      ...names.written.filter(({ isClass }) => isClass).map((group) => codeOfGroup(anatomy, group)),
    ];
    const usesKeptStatic = names.written.some(({ needs }) =>
      [...needs].some(
        (other) =>
          kept.has(other) &&
          !other.callee &&
          !this.called.includes(other) &&
          other.parts.some(({ isStatic }) => isStatic),
      ),
    );
    const namesBase =
      !!anatomy.planner.chosenScope &&
      !plan.isRemoved &&
      targets
        .flat()
        .flatMap(siblingsUsedBy)
        .includes(base.node as ts.Statement);
    this.files = new NewFiles(this.migration.workspace, changes, {
      base,
      targets,
      // A subclass may repeat the signature of a function, and all of a field.
      rest: [
        ...[...kept.keys(), ...copied.filter(({ hasTarget }) => !hasTarget)]
          .filter((group) => !this.called.includes(group))
          .flatMap(({ parts }) => parts.flatMap(({ code }) => code)),
        ...[...this.called, ...copied.filter(({ given }) => given.length)].flatMap(({ parts }) =>
          parts.flatMap(signatureOf),
        ),
        ...(base.extendsClause ? [base.extendsClause] : []),
      ],
      importedBack: [...plan.branchOf.keys()].some(({ file }) => file === base.file)
        ? targets.flat()
        : this.called.flatMap((group) => codeOfGroup(anatomy, group)),
      mustStay: usesKeptStatic || namesBase,
    });
  }

  /** The name by which the file of `editor` can use an export of one of the targets. */
  nameIn(editor: FileEditor, name: string, wantedPath: string): string {
    const path = this.files.pathOf(wantedPath);
    const isNewFile = editor !== this.changes.editor(editor.file);
    return isNewFile
      ? editor.importName({ specifier: relativeSpecifier(editor.file, path), name })
      : this.imports.nameIn(editor.file, name, path);
  }

  classIn(editor: FileEditor, group: MemberGroup): string {
    const { service, path } = this.names.ofClass(group);
    return this.nameIn(editor, service, path);
  }

  /** Copies the base's code into a class of a branch, with what that branch gives for the parameters. */
  transplantInto(
    info: ClassInfo,
    branch: Branch,
    valueOf = (parameter: ts.ParameterDeclaration, into: Transplant): string =>
      this.valueOf(parameter, branch, into),
  ): Transplant {
    const into: Transplant = new Transplant(
      this.migration,
      this.changes,
      this.changes.editor(info.file),
      (declaration) => {
        if (this.takeAlong(declaration, info, into))
          return nameText((declaration as ts.NamedDeclaration).name);
        if (ts.isParameter(declaration) && declaration.parent === this.plan.base.constructorNode)
          return valueOf(declaration, into);
        if (
          !ts.isTypeParameterDeclaration(declaration) ||
          declaration.parent !== this.plan.base.node
        )
          return undefined;
        const given =
          branch.typeArguments?.[declaration.parent.typeParameters?.indexOf(declaration) ?? 0];
        const text =
          given?.getText() ?? (declaration.default && into.text(declaration.default)) ?? 'unknown';
        return given && (ts.isUnionTypeNode(given) || ts.isFunctionTypeNode(given))
          ? `(${text})`
          : text;
      },
    );
    return into;
  }

  /** A private declaration of the base's file goes to the one class that takes the code which uses it. */
  private takeAlong(declaration: ts.Node, { node, file }: ClassInfo, into: Transplant): boolean {
    const { plan, changes, names } = this;
    const statement = topStatementOf(declaration);
    const users = plan.groups.filter((group) =>
      group.code.flatMap(siblingsUsedBy).includes(statement),
    );
    const [branch, ...others] = unique(users.flatMap((group) => plan.usersOf(group)));
    const isFree =
      plan.isRemoved &&
      file !== plan.base.file &&
      branch?.classes.length === 1 &&
      !others.length &&
      !users.some((group) => names.written.includes(group)) &&
      isPrivateTo(plan.base.node, declaration) &&
      !identifiersNamed(file, nameText((declaration as ts.NamedDeclaration).name) ?? '').length;
    if (isFree && !changes.isRemoved(statement)) {
      changes.editor(statement).remove(statement, ALL_COMMENTS);
      into.editor.add(insertBefore(node, `${into.withComments(statement)}\n`));
    }
    return isFree;
  }

  valueOf(parameter: ts.ParameterDeclaration, branch: Branch, into: Transplant): string {
    if (branch.injects(parameter)) return injectionOf(this.graph, into, parameter);
    return this.argumentText(parameter, branch, into);
  }

  argumentText(parameter: ts.ParameterDeclaration, branch: Branch, into: Transplant): string {
    const argument = branch.argumentFor(parameter) ?? parameter.initializer;
    const text = argument ? into.text(argument) : 'undefined';
    const isOperand = referencesTo(parameter).some(
      ({ parent }) => !ts.isCallExpression(parent) && !isAssignment(parent),
    );
    return argument && isOperand && !ts.isLeftHandSideExpression(argument) ? `(${text})` : text;
  }

  /** What a use of a member becomes that is a function now, or only passes its uses on. */
  targetOf(group: MemberGroup, from: Redirection): Target | undefined {
    const { importer, argumentFor = ({ name }): string => `this.${name}` } = from;
    const { callee, parts } = group;
    const given = group.given.map(argumentFor);
    if (callee && ts.isPropertyAccessExpression(callee))
      return { name: `${given.join()}.${callee.name.text}`, given: [], isMember: true };
    if (callee)
      return { name: new Transplant(this.migration, this.changes, importer).text(callee), given };
    const moved = this.names.ofFunction(parts[0]);
    if (!moved) return undefined;
    const { name, path } = moved;
    return { name: from.path === path ? name : this.nameIn(importer, name, path), given };
  }

  /** Points the code of some parts, in `draft`, at the functions, root services and static members that have moved. */
  redirect(draft: FileEditor, parts: readonly Part[], from: Redirection): void {
    const { plan, names } = this;
    for (const use of parts.flatMap(({ uses }) => uses)) {
      const used = plan.anatomy.named(use.name);
      const group = used && plan.groupOf(used);
      const target = group && this.targetOf(group, from);
      if (used?.member && target) callStandalone(draft, use.node, used.member, target);
      else if (group?.target === 'root-service' && group !== from.group)
        redirectUse(draft, use, names.ofClass(group).field);
    }
    for (const used of unique(parts.flatMap(({ needs }) => [...needs]).concat(parts))) {
      const inside = plan.anatomy
        .staticUsesOf(used)
        .filter((node) => parts.some(({ code }) => code.some((each) => contains(each, node))));
      const group = plan.groupOf(used);
      for (const node of inside) {
        const target = this.targetOf(group, from);
        if (used.member && target) callStandalone(draft, node, used.member, target);
        else if (group.isClass && !plan.kept.has(group))
          draft.replace(node.expression, names.ofClass(group).service);
      }
    }
  }
}

function signatureOf({ member, node }: Part): ts.Node[] {
  const { typeParameters = [], parameters = [], type } = member?.code ?? {};
  const types = [type, ts.isPropertyDeclaration(node) ? node.type : undefined];
  return [...typeParameters, ...parameters, ...types.flatMap((each) => each ?? [])];
}

/** A service with state would need a provider in each class that stays. */
function canCall(plan: Plan, group: MemberGroup): boolean {
  return (
    group.target === 'function' ||
    (group.target === 'root-service' &&
      !group.withDependencies.some((part) => plan.anatomy.acts(part)) &&
      [...plan.staying.keys()].every(
        (branch) =>
          !branch.outsideAngular && group.parameters.every((node) => branch.injects(node)),
      ))
  );
}

export interface Redirection {
  /** The class that the code goes to, or the file of functions. */
  readonly group?: MemberGroup;
  readonly path?: string;
  /** Of the file that it ends up in. */
  readonly importer: FileEditor;
  /** How the code says a member that a function takes as an argument. */
  readonly argumentFor?: (part: Part) => string;
}

/** All of the text of the base's file that a class target takes. */
export function codeOfGroup(anatomy: Anatomy, group: MemberGroup): ts.Node[] {
  const { base } = anatomy;
  const { typeParameters = [], heritageClauses = [] } = base.node;
  return [
    ...(group.isClass && isGeneric(base, group) ? typeParameters : []),
    ...(group.isWhole ? [...heritageClauses, ...base.node.members] : group.code),
    ...[...group.needs].flatMap(({ callee }) =>
      callee && ts.isIdentifier(callee) ? [callee] : [],
    ),
    ...borrowedBy(anatomy, group.parts).flatMap(({ owner, node }) =>
      owner.file === base.file ? [node] : [],
    ),
  ];
}
