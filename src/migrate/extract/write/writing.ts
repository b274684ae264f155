import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo } from '../../../classes/class-info';
import type { ChangeSet } from '../../../edit/change-set';
import type { FileEditor } from '../../../edit/file-editor';
import { contains, isAssignment } from '../../../syntax/nodes';
import { referencesTo } from '../../../syntax/scope';
import { unique } from '../../../workspace/collections';
import type { Migration } from '../../migration';
import { borrowedBy } from '../checks/group-obstacles';
import type { Anatomy } from '../plan/anatomy';
import type { Branch } from '../plan/branches';
import type { MemberGroup, TargetKind } from '../plan/member-group';
import type { Part } from '../plan/parts';
import type { Plan } from '../plan/plan';
import { Provisions } from '../plan/provisions';
import { isGeneric } from './class-target';
import { callStandalone } from './function-target';
import { injectionOf } from './injection';
import { NewFiles, siblingsUsedBy } from './new-files';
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

    const copied = unique(branches.flatMap((branch) => plan.takenBy(branch))).filter(
      (group) => !group.isClass,
    );
    const functions = names.written.filter(({ isClass }) => !isClass);
    const targets = [
      functions.flatMap(({ parts }) => parts.flatMap(({ code }) => code)),
      ...names.written.filter(({ isClass }) => isClass).map((group) => codeOfGroup(anatomy, group)),
    ];
    const usesKeptStatic = names.written.some(({ needs }) =>
      [...needs].some((other) => kept.has(other) && other.parts.some(({ isStatic }) => isStatic)),
    );
    const namesBase =
      !!anatomy.planner.chosenScope &&
      !plan.isRemoved &&
      targets
        .flat()
        .flatMap(siblingsUsedBy)
        .includes(base.node as ts.Statement);
    this.files = new NewFiles(changes, {
      base,
      targets,
      // A subclass may repeat the signature of a function, and all of a field.
      rest: [
        ...[...kept.keys(), ...copied.filter(({ target }) => target !== 'function')].flatMap(
          ({ parts }) => parts.flatMap(({ code }) => code),
        ),
        ...copied
          .filter(({ given }) => given.length)
          .flatMap(({ parts }) =>
            parts.flatMap(({ member }) => [
              ...(member?.code?.parameters ?? []),
              ...(member?.code?.type ? [member.code.type] : []),
            ]),
          ),
        ...(base.extendsClause ? [base.extendsClause] : []),
      ],
      isImportedBack: [...plan.branchOf.keys()].some(({ file }) => file === base.file),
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

  /** Points the code of some parts, in `draft`, at the functions and the static members that have moved. */
  redirect(draft: FileEditor, parts: readonly Part[], from: Redirection): void {
    const { plan, names } = this;
    const { importer, argumentFor = ({ name }): string => `this.${name}` } = from;
    const functionName = (name: string): string =>
      from.target === 'function' ? name : this.nameIn(importer, name, names.functionsPath);
    for (const { node, name } of parts.flatMap(({ uses }) => uses)) {
      const used = plan.anatomy.named(name);
      const movedName = names.ofFunction(used);
      if (used?.member && movedName)
        callStandalone(
          draft,
          node,
          used.member,
          functionName(movedName),
          plan.groupOf(used).given.map(argumentFor),
        );
    }
    for (const used of unique(parts.flatMap(({ needs }) => [...needs]).concat(parts))) {
      const inside = plan.anatomy
        .staticUsesOf(used)
        .filter((node) => parts.some(({ code }) => code.some((each) => contains(each, node))));
      const [movedName, group] = [names.ofFunction(used), plan.groupOf(used)];
      for (const node of inside) {
        if (used.member && movedName)
          callStandalone(draft, node, used.member, functionName(movedName), []);
        else if (group.isClass && !plan.kept.has(group))
          draft.replace(node.expression, names.ofClass(group).service);
      }
    }
  }
}

export interface Redirection {
  /** Where the code is going. */
  readonly target: TargetKind;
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
    ...(isGeneric(base, group) ? typeParameters : []),
    ...(group.isWhole ? [...heritageClauses, ...base.node.members] : group.code),
    ...borrowedBy(anatomy, group.parts).flatMap(({ owner, node }) =>
      owner.file === base.file ? [node] : [],
    ),
  ];
}
