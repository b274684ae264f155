import ts from 'typescript';
import { angularDecorator } from '../../../classes/angular';
import type { ClassInfo } from '../../../classes/class-info';
import { identifiersNamed } from '../../../classes/references';
import { words } from '../../../known/rows';
import { hasEffect } from '../../../model/injectors/construction-effects';
import { pipesNamed } from '../../../model/templates/matching';
import {
  contains,
  isParameterProperty,
  nameText,
  propertyValue,
  soleResult,
} from '../../../syntax/nodes';
import { declaredIn, isReference } from '../../../syntax/scope';
import { closure, groupBy } from '../../../workspace/collections';
import { firstFree } from '../../../workspace/text';
import { obstacleOfGroup } from '../checks/group-obstacles';
import { type Choice, choiceFor, refuse } from '../plan/choices';
import type { MemberGroup } from '../plan/member-group';
import { type Part, tokenOf } from '../plan/parts';
import { isPipeInUse } from '../plan/pipes';
import type { Plan } from '../plan/plan';
import { isSameCode } from '../plan/same-code';
import { capitalised, topicOf } from '../plan/topics';
import { folderBeside, folderFor } from './conventions';
import { type Namer, type ClassNames, stemOf } from './names';

const RESERVED =
  /^(break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|false|finally|for|function|if|import|in|instanceof|new|null|return|super|switch|this|throw|true|try|typeof|var|void|while|with|yield|let|static|implements|interface|package|private|protected|public|await|arguments|eval)$/;

/** Names of bases that say nothing of what is in them. */
const VAGUE = words('App Page Common Core Shared Main Root Generic Default Parent');

function tellingStemOf(base: ClassInfo): string {
  return VAGUE.includes(stemOf(base)) ? '' : stemOf(base);
}

export interface FunctionNames {
  readonly name: string;
  readonly path: string;
}

export interface PipeNames extends FunctionNames {
  /** As templates say it. */
  readonly pipe: string;
  /** An earlier stage has written it. */
  readonly exists: boolean;
}

/** What the targets of one base are called. */
export class TargetNames {
  /** The member groups whose code is written to a new target. */
  readonly written: readonly MemberGroup[];
  readonly pipes = new Map<Part, PipeNames>();
  private readonly classes = new Map<MemberGroup, ClassNames>();
  private readonly functions = new Map<Part, FunctionNames>();

  constructor(
    private readonly plan: Plan,
    private readonly namer: Namer,
    /** Those of the one service that the user chose, which is written even if nothing uses it. */
    chosen?: ClassNames,
  ) {
    const { base, anatomy, groups, kept } = plan;
    const isStaticUsed = (group: MemberGroup): boolean =>
      group.parts.some(
        (part) =>
          anatomy.staticUsesOf(part).some((node) => !contains(base.node, node)) ||
          (part.isStatic && !!part.value && hasEffect(anatomy.migration, part.value)),
      );
    const taken = plan.branches.flatMap((branch) => plan.takenBy(branch));
    // A later stage finds all the functions in one file.
    const isForLater = (group: MemberGroup): boolean =>
      group.target === 'function' &&
      taken.some((other) => other.hasTarget && !other.isClass) &&
      (plan.usersOf(group).some(({ isWaiting }) => isWaiting) ||
        (plan.isStage && isStaticUsed(group))) &&
      !obstacleOfGroup(anatomy, group);
    const wanted = closure(
      [
        ...taken,
        ...groups.filter(
          (group) =>
            (isStaticUsed(group) && !kept.has(group)) ||
            isForLater(group) ||
            (chosen && group.isClass),
        ),
      ],
      ({ needs, choice }) => (choice?.earlier ? [] : needs),
    );
    const targets = groups.filter(
      (group) =>
        wanted.has(group) &&
        group.hasTarget &&
        (group.isClass || plan.isStage || !(kept.has(group) && group.parts[0]?.isStatic)),
    );
    this.written = targets.filter(({ choice }) => !choice?.earlier);
    for (const group of targets.filter(({ isClass }) => isClass))
      this.classes.set(group, chosen ?? this.nameClass(group));
    for (const part of [...wanted].flatMap(({ parts }) => parts)) {
      const choice = choiceFor(plan.choices, part);
      if (choice?.home === 'pipe') this.pipes.set(part, this.namePipe(part, choice));
    }
    const functions = targets.filter(({ isClass }) => !isClass);
    for (const [given, alike] of groupBy(
      functions,
      ({ choice, parts: [part] }) => (part && this.pipes.get(part)?.path) ?? choice?.path,
    ))
      this.nameFunctions(alike, given);
  }

  ofClass(group: MemberGroup): ClassNames {
    return (
      this.classes.get(group) ?? {
        service: this.plan.base.name,
        path: this.plan.base.file.path,
        field: '',
      }
    );
  }

  ofFunction(part: Part | undefined): FunctionNames | undefined {
    return part && this.functions.get(part);
  }

  /** The file that a group's target would like to be in. */
  pathOf(group: MemberGroup): string | undefined {
    return (this.classes.get(group) ?? this.ofFunction(group.parts[0]))?.path;
  }

  private nameClass(group: MemberGroup): ClassNames {
    const { namer } = this;
    const { base, anatomy } = this.plan;
    const { graph } = anatomy;
    const choice = group.choice?.home === 'pipe' ? undefined : group.choice;
    if (choice?.earlier)
      return namer.claim(base, choice.earlier.info.name, choice.earlier.info.file.path);
    const kind = group.isService ? 'Service' : 'Directive';
    const folder =
      (group.isService && folderFor(graph, base, 'service')) || folderBeside(graph, base);
    const stem = this.stemFor(group);
    const holdsState = group.parts.some(
      (part) => part.member?.kind === 'field' && !part.member.code,
    );
    const role = !group.isService
      ? 'Host'
      : holdsState && group.target === 'service'
        ? 'State'
        : 'Helper';
    const stems = stem ? [stem, stem + role] : [(stemOf(base) || 'Component') + role];
    return namer.forChoice(base, choice, stems, kind, folder);
  }

  private namePipe(part: Part, choice: Choice): PipeNames {
    const { base, anatomy } = this.plan;
    const { graph, migration } = anatomy;
    const folder = folderBeside(graph, base);
    const stem = capitalised(part.name);
    const name = choice.name ?? `${stem}Pipe`;
    const pipe = name.replace(/(?<=.)Pipe$/, '').replace(/^./, (first) => first.toLowerCase());
    const namesake = pipesNamed(migration, pipe).find(
      (info) => nameText(propertyValue(angularDecorator(graph, info)?.metadata, 'name')) === pipe,
    );
    const path = namesake?.file.path ?? choice.path ?? this.namer.pathOf(folder, name, 'Pipe');
    const code = namesake?.members.get('transform')?.code;
    const result = code && soleResult(code);
    const exists =
      namesake?.name === name &&
      !!result &&
      ts.isCallExpression(result) &&
      isSameCode(migration, result.expression, this.plan.groupOf(part).callee);
    if (!exists && (namesake ?? isPipeInUse(migration, pipe)))
      refuse(choice, `There is a pipe named ${pipe} already.`);
    if (!exists) this.namer.forChoice(base, { ...choice, name, path }, [stem], 'Pipe', folder);
    return { name, path, pipe, exists };
  }

  /** After what its members are about, or the base, or its one dependency, or its one field. */
  private stemFor(group: MemberGroup): string | undefined {
    const { anatomy, base, groups, staying, isStage, isRemoved } = this.plan;
    const { parts, withDependencies } = group;
    const stem = tellingStemOf(base);
    const willGo = isStage ? [...staying.keys()].every(({ isWaiting }) => isWaiting) : isRemoved;
    const isTheBase = groups.filter(({ isClass }) => isClass).length === 1 && willGo;
    const only = <T>(list: readonly T[]): T | undefined =>
      list.length === 1 ? list[0] : undefined;
    const dependency = only(
      withDependencies
        .filter((part) => !parts.includes(part))
        .flatMap((part) => nameText(tokenOf(anatomy.graph, part)) ?? [])
        .filter((name) => name !== 'DestroyRef'),
    );
    const fields = parts.filter(({ member }) => member?.kind === 'field' && !member.code);
    const holdsState = group.target === 'service' && fields.length > 0;
    return [
      (isTheBase || !group.isService) && stem,
      parts.filter(({ member }) => member?.code).length + fields.length > 1 && topicOf(parts),
      !holdsState && dependency && capitalised(dependency.replace(/Service$/, '')),
      topicOf(holdsState ? [only(fields) ?? []].flat() : parts),
    ].find((each): each is string => !!each);
  }

  private nameFunctions(groups: readonly MemberGroup[], given: string | undefined): void {
    const { base, anatomy } = this.plan;
    const parts = groups.flatMap((group) => group.parts);
    const stem = stemOf(base);
    const stems = [
      tellingStemOf(base),
      topicOf(parts.filter(({ member }) => member?.code)),
      stem || 'Component',
    ];
    const path =
      given ??
      this.namer.forFunctions(
        folderFor(anatomy.graph, base, 'helper') ?? folderBeside(anatomy.graph, base),
        stems.filter((each): each is string => !!each),
      );
    for (const {
      parts: [part],
      choice,
    } of groups) {
      if (!part) continue;
      const wanted = choice?.home === 'function' ? choice.name : undefined;
      const name = this.functionName(part, wanted ?? part.name, stem);
      if (choice && wanted && name !== wanted) refuse(choice, `The name ${wanted} is taken.`);
      if (
        choice?.home === 'function' &&
        given &&
        !this.namer.isFreePath(given) &&
        !anatomy.graph.workspace.ownImportsOf(base.file).includes(given)
      )
        refuse(choice, `The file ${anatomy.graph.workspace.relative(given)} is taken.`);
      this.functions.set(part, { name, path });
    }
    this.namer.claimPath(path);
  }

  /** It must not hide a name that the base's file uses, such as a global. */
  private functionName({ base }: Part, name: string, stem: string): string {
    const plain = name.replace(/^[#_]+/, '').replace(/[^\w$]/g, '_');
    const isFree = (candidate: string): boolean =>
      !RESERVED.test(candidate) &&
      ![...this.functions.values()].some((other) => other.name === candidate) &&
      !declaredIn(base.file.ast).has(candidate) &&
      !identifiersNamed(base.file, candidate).some(
        (node) =>
          isReference(node) ||
          (ts.isParameter(node.parent) && !isParameterProperty(node.parent)) ||
          ts.isVariableDeclaration(node.parent),
      );
    return firstFree([plain, `${plain}${stem || 'Shared'}`], isFree);
  }
}
