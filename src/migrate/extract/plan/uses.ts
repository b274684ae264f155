/**
 * Where are some members of a base used, and can each use be rewritten? It searches the code,
 * types, templates and host bindings of the hierarchy, and then the code outside it. Where a use
 * cannot be rewritten, the class keeps an accessor of the old name.
 *
 *     this.busy       // becomes `this.loading.busy`
 *     this[name]      // needs an accessor
 */
import ts from 'typescript';
import { type ClassInfo, type Member, ownerOf } from '../../../classes/class-info';
import {
  computedAccessIn,
  isSelf,
  type SelfUse,
  selfUses,
  usesIn,
} from '../../../classes/self-uses';
import { FRAMEWORK_METHODS, isAngularHook, isHook } from '../../../known/hooks';
import { words } from '../../../known/rows';
import { computedUsesOn } from '../../../model/references/computed-keys';
import { typeQueriesIn } from '../../../model/references/member-references';
import type { TypedOutsideUse } from '../../../model/references/outside-uses';
import { factsIn, templateUsesOf } from '../../../model/templates/template-facts';
import { importBehind } from '../../../syntax/imports';
import {
  asAccess,
  calleeName,
  callOf,
  callTaking,
  contains,
  enclosingFunction,
  methodCallOn,
} from '../../../syntax/nodes';
import { append, unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import type { MemberObstacle } from '../../outcome';
import { enumerationOf, directSubclassesOf } from '../hierarchy';
import { type Binding, placeOf } from './binding-reads';
import { movedCode, type Selection } from './selection';
import { standsInForToken, reachedUntyped } from './untyped-uses';

const SPIES = words('spyOn spyOnProperty spy stub replaceProperty defineProperty');

/** Everything outside the service that needs the moved members. Angular's hooks are dealt with apart. */
export class Uses {
  readonly inCode: SelfUse[] = [];
  readonly inTypes: ts.QualifiedName[] = [];
  readonly inBindings = new Map<ClassInfo, Binding[]>();
  /** Uses outside the hierarchy that can be rewritten. */
  readonly followed: TypedOutsideUse[] = [];
  /** The members that a class must still offer under their old names. */
  readonly accessors = new Map<ClassInfo, Member[]>();
  readonly obstacles: MemberObstacle[] = [];
  /** The moved members that any of these need. */
  readonly members = new Set<Member>();
  /** The classes that need any of them. */
  readonly classes: ReadonlySet<ClassInfo>;

  private readonly byName: ReadonlyMap<string, Member>;
  /** The classes that inherit the members directly, or keep them. */
  readonly subclasses: readonly ClassInfo[];

  constructor(
    private readonly migration: Migration,
    private readonly selection: Selection,
  ) {
    const { graph } = migration;
    const { base, isWhole, moved } = selection;
    const descendants = graph.descendantsOf(base);
    this.byName = new Map(
      [...moved].filter(({ name }) => !isAngularHook(name)).map((member) => [member.name, member]),
    );
    this.subclasses = isWhole ? directSubclassesOf(graph, base) : [base];
    for (const info of isWhole ? descendants : [base, ...descendants]) {
      this.findInCode(info);
      this.findInBindings(info);
      this.findInterfaces(info, [info]);
      if (standsInForToken(migration, info, base)) this.keepAll(info);
    }
    if (isWhole) this.findInterfaces(base, this.subclasses);
    for (const member of this.byName.values()) this.findOutside(member);
    this.classes = new Set([
      ...this.inCode.map(({ owner }) => owner),
      ...this.inTypes.map(ownerOf),
      ...this.inBindings.keys(),
      ...this.accessors.keys(),
      ...this.followed.flatMap(({ classes }) => classes),
    ]);
  }

  /** The moved member that a name means in a class. A subclass may have its own copy of a dependency. */
  private movedAs(info: ClassInfo, name: string, viaSuper = false): Member | undefined {
    const member = this.byName.get(name);
    const link = member && this.migration.graph.chainOf(info);
    const found = (viaSuper ? link?.parent : link)?.find(name)?.member;
    return found === member || enclosingFunction(info.node) ? member : undefined;
  }

  /** Code that calls a member by its name may then mean a subclass's version. */
  private isOverriddenBelow(info: ClassInfo, { name, kind }: Member): boolean {
    return (
      kind !== 'field' &&
      this.migration.graph.descendantsOf(info).some(({ members }) => members.has(name))
    );
  }

  private findInCode(info: ClassInfo): void {
    const leaving = info === this.selection.base ? movedCode(this.selection) : [];
    const usedAt = (node: ts.Node, name: string, viaSuper = false): Member | undefined => {
      const member = this.movedAs(info, name, viaSuper);
      if (!member || leaving.some((part) => contains(part, node))) return undefined;
      this.members.add(member);
      return member;
    };
    for (const use of selfUses(info).all) {
      const member = usedAt(use.node, use.name, use.viaSuper);
      if (!member) continue;
      const needsName = isUnbound(member, use.node, true) || this.isOverriddenBelow(info, member);
      if (needsName && !use.viaSuper) this.keep([info], member);
      else this.inCode.push(use);
    }
    this.inTypes.push(...typeQueriesIn(info).filter((node) => usedAt(node, node.right.text)));
    if (computedAccessIn(info) ?? enumerationOf(this.migration, info)) this.keepAll(info);
  }

  private findInBindings(info: ClassInfo): void {
    if (templateUsesOf(this.migration, info, 'this').length) this.keepAll(info);
    for (const member of this.byName.values()) {
      if (!this.movedAs(info, member.name)) continue;
      for (const { source, use } of templateUsesOf(this.migration, info, member.name)) {
        const needsThis =
          use?.access !== 'call' &&
          member.kind === 'method' &&
          usesIn(member.owner, member.nodes).length > 0;
        const place = use ? placeOf(source, use) : (factsIn(source).problem ?? '');
        if (use && (use.offset === undefined || needsThis || this.isOverriddenBelow(info, member)))
          this.keep([info], member);
        else if (typeof place !== 'string') append(this.inBindings, info, place);
        else {
          const detail = `the template or host of ${info.name}: ${place}`;
          this.obstacles.push({
            reason: 'unreadable-file',
            node: source.node,
            member: 'template',
            detail,
          });
        }
        this.members.add(member);
      }
    }
  }

  private findInterfaces(info: ClassInfo, withAccessor: readonly ClassInfo[]): void {
    const interfaces = (info.node.heritageClauses ?? ([] as ts.HeritageClause[]))
      .filter((clause) => clause !== info.extendsClause)
      .flatMap(({ types }) => types)
      .filter((type) => !isAngularHook(`ng${importBehind(type.expression)?.name}`));
    for (const member of this.byName.values()) {
      if (
        member.visibility === 'public' &&
        interfaces.some((type) => this.migration.resolver.hasMember(type, member.name))
      )
        this.keep(withAccessor, member);
    }
  }

  private findOutside(member: Member): void {
    const { migration, subclasses } = this;
    const { base, isWhole } = this.selection;
    const { name } = member;
    if (name.startsWith('#')) return;
    const isPublic = member.visibility === 'public';
    // The router hands a component to its guard with no check of types.
    const isGuarded =
      isPublic &&
      migration.outsideUses
        .named(name)
        .some(
          ({ node, receiver }) =>
            /canDeactivate/i.test(fileOf(node).text) && !migration.resolver.classesOf(receiver),
        );
    if (isHook(name) || FRAMEWORK_METHODS.includes(name) || isGuarded)
      this.keep(subclasses, member);
    if (isPublic)
      this.keep(
        [
          ...migration.outsideUses
            .inTemplates(base, name)
            .flatMap(({ classes, isNear }) => (isNear ? classes : [])),
          ...computedUsesOn(migration, base, member).map(({ scope }) => scope),
        ],
        member,
      );

    if (isPublic) this.keep(reachedUntyped(migration, base, member), member);

    for (const use of migration.outsideUses.of(base, name)) {
      const classes = use.classes.filter(
        (info) => this.movedAs(info, name) && !(isWhole && info === base),
      );
      if (!classes.length || movedCode(this.selection).some((part) => contains(part, use.node)))
        continue;
      this.members.add(member);
      const isPlain =
        use.isCertain &&
        (isSpiedOn(use.node) || (!!asAccess(use.node) && !isUnbound(member, use.node, false))) &&
        migration.resolver
          .classesOf(use.receiver)
          ?.every((info) => this.movedAs(info, name) && !this.isOverriddenBelow(info, member));
      if (isPlain && migration.mayEdit(fileOf(use.node)))
        this.followed.push({ ...use, classes: migration.resolver.classesOf(use.receiver) ?? [] });
      else this.keep(classes, member);
    }
  }

  private keepAll(info: ClassInfo): void {
    for (const member of this.byName.values())
      if (member.visibility !== 'private' || info === member.owner) this.keep([info], member);
  }

  private keep(classes: readonly ClassInfo[], member: Member): void {
    const withAccessor = unique(
      classes.flatMap((info) => (info === this.selection.base ? this.subclasses : [info])),
    );
    for (const info of withAccessor.filter(
      (each) => this.movedAs(each, member.name) && !this.accessors.get(each)?.includes(member),
    )) {
      append(this.accessors, info, member);
      this.members.add(member);
    }
  }
}

/** `spyOn(object, 'name')` works on any object that has the member. */
function isSpiedOn(key: ts.Node): boolean {
  const call = ts.isStringLiteralLike(key) ? callTaking(key) : undefined;
  return !!call && SPIES.includes(calleeName(call) ?? '');
}

/** A method that is taken as a value may later be called on the component. */
function isUnbound(member: Member, use: ts.Node, mayBindToSelf: boolean): boolean {
  if (member.kind !== 'method' || callOf(use) || !usesIn(member.owner, member.nodes).length)
    return false;
  const indirect = methodCallOn(use);
  const [instance] =
    indirect && ['bind', 'call', 'apply'].includes(indirect.name) ? indirect.call.arguments : [];
  return mayBindToSelf ? !(instance && isSelf(instance)) : !isSpec(fileOf(use).path) || !!instance;
}
