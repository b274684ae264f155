import ts from 'typescript';
import { identifiersNamed } from '../../../classes/references';
import { hasEffect } from '../../../model/injectors/construction-effects';
import { contains, isParameterProperty } from '../../../syntax/nodes';
import { declaredIn, isReference } from '../../../syntax/scope';
import { closure, groupBy, unique } from '../../../workspace/collections';
import { firstFree } from '../../../workspace/text';
import type { MemberGroup } from '../plan/member-group';
import { type Part, tokenOf } from '../plan/parts';
import type { Plan } from '../plan/plan';
import { type Namer, type ClassNames, stemOf } from './names';

const RESERVED =
  /^(break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|false|finally|for|function|if|import|in|instanceof|new|null|return|super|switch|this|throw|true|try|typeof|var|void|while|with|yield|let|static|implements|interface|package|private|protected|public|await|arguments|eval)$/;

export function capitalised(name: string): string {
  return name.replace(/\W|\$|^[_\d]+/g, '').replace(/^./, (first) => first.toUpperCase());
}

/** What the targets of one base are called. */
export class TargetNames {
  /** The member groups whose code is written to a new target. */
  readonly written: readonly MemberGroup[];
  readonly functionsPath: string;
  private readonly classes = new Map<MemberGroup, ClassNames>();
  private readonly functions = new Map<Part, string>();

  constructor(
    private readonly plan: Plan,
    namer: Namer,
    /** Those of the one service that the user chose, which is written even if nothing uses it. */
    chosen?: ClassNames,
  ) {
    const { base, anatomy, groups, kept } = plan;
    const isStaticUsed = (group: MemberGroup): boolean =>
      !kept.has(group) &&
      group.parts.some(
        (part) =>
          anatomy.staticUsesOf(part).some((node) => !contains(base.node, node)) ||
          (part.isStatic && !!part.value && hasEffect(anatomy.migration, part.value)),
      );
    const wanted = closure(
      [
        ...plan.branches.flatMap((branch) => plan.takenBy(branch)),
        ...groups.filter((group) => isStaticUsed(group) || (chosen && group.isClass)),
      ],
      ({ needs }) => needs,
    );
    this.written = groups.filter(
      (group) =>
        wanted.has(group) &&
        (group.isClass ||
          (group.target === 'function' && !(kept.has(group) && group.parts[0]?.isStatic))),
    );

    const stem = stemOf(base);
    const moving = [...wanted]
      .filter(({ target }) => target !== 'inject')
      .flatMap(({ parts }) => parts);

    const services = this.written.filter(({ target }) => target === 'service');
    for (const group of this.written) {
      const isTheBase =
        group.target === 'directive' ||
        (plan.staying.size < plan.branches.length &&
          services.length === 1 &&
          group.parts.length * 2 > moving.length);
      if (group.isClass)
        this.classes.set(
          group,
          chosen ??
            namer.forClass(
              base,
              (isTheBase && stem) || this.stemFor(group),
              group.target === 'service' ? 'Service' : 'Directive',
            ),
        );
      else for (const part of group.parts) this.functions.set(part, this.functionName(part, stem));
    }
    this.functionsPath = this.functions.size
      ? namer.forFunctions(base, stem || base.name)
      : base.file.path;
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

  ofFunction(part: Part | undefined): string | undefined {
    return part && this.functions.get(part);
  }

  /** After the word that most of its members share, or the dependency that it is about, or its first field. */
  private stemFor({ parts, needs }: MemberGroup): string {
    const { anatomy, base } = this.plan;
    const members = parts.filter(({ member, isHook }) => member && !isHook);
    const wordsOf = ({ name }: Part): string[] =>
      unique(name.split(/(?=[A-Z])|[_$#]/).map(capitalised)).filter(
        (word) => word.length > 3 && !/^(Subscriptions?|Handle|Update|Value)$/.test(word),
      );
    const [word, sharers = []] =
      [...groupBy(members.flatMap(wordsOf), (each) => each)].sort(
        (a, b) => b[1].length - a[1].length,
      )[0] ?? [];
    if (word && sharers.length > 1 && sharers.length * 3 >= members.length) return word;

    const [dependency, ...more] = [...needs]
      .filter(({ target }) => target === 'inject')
      .flatMap(({ parts: [part] }) => (part && tokenOf(anatomy.graph, part)) ?? [])
      .map((token) => token.getText())
      .filter((name) => name !== 'DestroyRef');
    const subject = more.length ? undefined : dependency?.replace(/Service$/, '');
    const fields = members.filter(({ member }) => member?.kind === 'field' && !member.code);
    if (subject && fields.length > 3) return `${capitalised(subject)}State`;
    const isSetting = (part: Part): boolean =>
      !anatomy.isWrittenByBase(part) && !/^(new |\[|\{)|\)$/.test(part.value?.getText() ?? '');
    if (subject && fields.every(isSetting)) return capitalised(subject);
    const named =
      fields.find(({ member }) => member?.visibility !== 'private') ??
      members.findLast(({ name }) => name.length > 2);
    return (
      capitalised(named?.name.replace(/^_?(is|has|get|on)(?=[A-Z])/, '') ?? '') ||
      capitalised(subject ?? '') ||
      stemOf(base) ||
      'ViewState'
    );
  }

  /** It must not hide a name that the base's file uses, such as a global. */
  private functionName({ name, base }: Part, stem: string): string {
    const plain = name.replace(/^[#_]+/, '').replace(/[^\w$]/g, '_');
    const isFree = (candidate: string): boolean =>
      !RESERVED.test(candidate) &&
      ![...this.functions.values()].includes(candidate) &&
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
