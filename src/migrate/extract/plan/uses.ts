/**
 * Where is a member of a base used, and can each use be rewritten? It searches the code,
 * types, templates and host bindings of the hierarchy, and then the code outside it. Where a use
 * cannot be rewritten, the class keeps an accessor of the old name.
 *
 *     this.busy       // becomes `this.loading.busy`
 *     this[name]      // needs an accessor
 *     <p i18n>{{ busy }}</p>  // too, as the id of a translation is made from its text
 */
import ts from 'typescript';
import { type ClassInfo, interfacesOf, type Member, ownerOf } from '../../../classes/class-info';
import { isSelf, type SelfUse, usesIn, usesOf } from '../../../classes/self-uses';
import { isAngularHook, isHook } from '../../../known/hooks';
import { words } from '../../../known/rows';
import { computedUsesOn } from '../../../model/references/computed-keys';
import { listedReferences, typeQueriesIn } from '../../../model/references/member-references';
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
  withWrappers,
} from '../../../syntax/nodes';
import { append } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import { directSubclassesOf } from '../hierarchy';
import { type Binding, placeOf } from './binding-reads';
import { isOtherDefault } from './defaults';
import { promisesOf } from './promises';

const SPIES = words('spyOn spyOnProperty spy stub replaceProperty defineProperty');

/** Everything outside the code that moves which needs a member. */
export class Uses {
  readonly inCode: SelfUse[] = [];
  readonly inTypes: ts.QualifiedName[] = [];
  readonly inBindings = new Map<ClassInfo, Binding[]>();
  /** Uses outside the hierarchy that can be rewritten. */
  readonly followed: TypedOutsideUse[] = [];
  /** The classes that must still offer it under its old name. */
  readonly accessors = new Set<ClassInfo>();
  /** Where some of those promise it to code that cannot be rewritten, and that may also assign it. */
  readonly promised = new Map<ClassInfo, ts.Node>();
  readonly obstacles: Obstacle[] = [];
  /** Where other code gets a method without its object, and may call it on one of its own. */
  readonly withoutObject: ts.Node[] = [];
  /** The classes that need it in any of these ways. */
  readonly classes: ReadonlySet<ClassInfo>;

  /** `leaving` is the code that moves, if that is not all of the base. The rest of the base is then a user too. */
  constructor(
    private readonly migration: Migration,
    private readonly member: Member,
    private readonly leaving?: readonly ts.Node[],
  ) {
    const base = member.owner;
    for (const info of [...(leaving ? [base] : []), ...migration.graph.descendantsOf(base)]) {
      this.findInCode(info);
      this.findInBindings(info);
      this.findInterfaces(info);
    }
    for (const info of migration.graph.hierarchyOf(base)) if (info.isOwn) this.findPromises(info);
    if (!leaving) this.findInterfaces(base);
    this.findOutside();
    this.classes = new Set([
      ...this.inCode.map(({ owner }) => owner),
      ...this.inTypes.map(ownerOf),
      ...this.inBindings.keys(),
      ...this.accessors,
      ...this.followed.flatMap(({ classes }) => classes),
    ]);
  }

  /** Whether its name means the member in a class. A subclass may have its own copy of a dependency. */
  private isMeantIn(info: ClassInfo, viaSuper = false): boolean {
    const link = this.migration.graph.chainOf(info);
    const found = (viaSuper ? link.parent : link)?.find(this.member.name)?.member;
    const isDefault = !!found && !this.leaving && isOtherDefault(this.migration, found);
    return found === this.member || isDefault || !!enclosingFunction(info.node);
  }

  private moves(node: ts.Node): boolean {
    return (this.leaving ?? this.member.owner.node.members).some((code) => contains(code, node));
  }

  /** Code that calls the member by its name may then mean a subclass's version. */
  private isOverriddenBelow(info: ClassInfo): boolean {
    const { name, kind } = this.member;
    return (
      kind !== 'field' &&
      this.migration.graph.descendantsOf(info).some(({ members }) => members.has(name))
    );
  }

  private findInCode(info: ClassInfo): void {
    const { member } = this;
    const isUse = (node: ts.Node, viaSuper?: boolean): boolean =>
      this.isMeantIn(info, viaSuper) && !(info === member.owner && this.moves(node));
    for (const use of usesOf(info, member.name)) {
      if (!isUse(use.node, use.viaSuper)) continue;
      const needsName = isUnbound(member, use.node, true) || this.isOverriddenBelow(info);
      if (isUnbound(member, use.node, true) && isGivenAlone(use.node))
        this.withoutObject.push(use.node);
      if (needsName && !use.viaSuper) this.keep(info);
      else this.inCode.push(use);
    }
    this.inTypes.push(
      ...typeQueriesIn(info).filter((node) => node.right.text === member.name && isUse(node)),
    );
  }

  private findInBindings(info: ClassInfo): void {
    const { member, migration } = this;
    if (!this.isMeantIn(info)) return;
    for (const { source, use } of templateUsesOf(migration, info, member.name)) {
      const needsThis =
        use?.access !== 'call' &&
        member.kind === 'method' &&
        usesIn(member.owner, member.nodes).length > 0;
      if (needsThis && use?.isBound && !use.keepsThis && use.binding.kind === 'input')
        this.withoutObject.push(source.node);
      const place = use ? placeOf(source, use) : (factsIn(source).problem ?? '');
      if (
        use &&
        (use.offset === undefined ||
          use.binding.isTranslated ||
          needsThis ||
          this.isOverriddenBelow(info))
      )
        this.keep(info);
      else if (typeof place !== 'string') append(this.inBindings, info, place);
      else {
        const detail = `the template or host of ${info.name}: ${place}`;
        this.obstacles.push({ reason: 'unreadable-file', node: source.node, detail });
      }
    }
  }

  private findInterfaces(info: ClassInfo): void {
    const { name, visibility } = this.member;
    const asksForIt = (type: ts.ExpressionWithTypeArguments): boolean =>
      !isAngularHook(`ng${importBehind(type.expression)?.name}`) &&
      this.migration.resolver.hasMember(type, name);
    if (visibility === 'public' && interfacesOf(info).some(asksForIt)) this.keep(info);
  }

  /** What a class above the base promises, or reads without declaring it, the base has to offer. */
  private findPromises(info: ClassInfo): void {
    const { migration, member } = this;
    const isAbove =
      !migration.graph.chainOf(info).includes(member.owner) &&
      migration.graph.chainOf(member.owner).includes(info);
    const isUndeclared = isAbove && !migration.graph.chainOf(info).find(member.name);
    const { node } =
      (isUndeclared ? usesOf(info, member.name)[0] : undefined) ??
      (info === member.owner
        ? undefined
        : listedReferences(migration.graph, info, member.name)[0]) ??
      promisesOf(migration, info).find((promise) => promise.reaches(member)) ??
      {};
    const holder = isAbove ? member.owner : info;
    if (!node || !this.isMeantIn(holder)) return;
    this.keep(holder);
    this.promised.set(holder, node);
  }

  private findOutside(): void {
    const { migration, member, leaving } = this;
    const { name, owner: base } = member;
    const isPublic = member.visibility === 'public';
    if (isHook(name)) this.keep(base);
    if (isPublic)
      this.keep(
        ...migration.outsideUses
          .inTemplates(base, name)
          .flatMap(({ classes, isCertain, isNear, use }) =>
            isCertain || (isNear && !use) ? classes : [],
          ),
        ...computedUsesOn(migration, base, member).map(({ scope }) => scope),
      );

    for (const use of migration.outsideUses.of(base, name)) {
      const classes = use.classes.filter(
        (info) => this.isMeantIn(info) && (leaving ?? info !== base),
      );
      // In the application, the promises tell which uses without a type are more than namesakes.
      const isMeant = use.isCertain || isSpec(fileOf(use.node).path);
      if (!isMeant || !classes.length || this.moves(use.node)) continue;
      const isPlain =
        use.isCertain &&
        (isSpiedOn(use.node) || (!!asAccess(use.node) && !isUnbound(member, use.node, false))) &&
        migration.resolver
          .classesOf(use.receiver)
          ?.every((info) => this.isMeantIn(info) && !this.isOverriddenBelow(info));
      if (isPlain && migration.mayEdit(fileOf(use.node)))
        this.followed.push({ ...use, classes: migration.resolver.classesOf(use.receiver) ?? [] });
      else this.keep(...classes);
    }
  }

  /** The direct subclasses stand in for a base that goes. */
  private keep(...classes: ClassInfo[]): void {
    const { migration, member, leaving } = this;
    const holders = classes.flatMap((info) =>
      info === member.owner && !leaving ? directSubclassesOf(migration.graph, info) : [info],
    );
    for (const info of holders) if (this.isMeantIn(info)) this.accessors.add(info);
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

/** An argument that `this` does not come with, or a property of an object such as an observer. */
function isGivenAlone(use: ts.Node): boolean {
  const call = callTaking(use);
  return call ? !call.arguments.some(isSelf) : ts.isPropertyAssignment(withWrappers(use).parent);
}
