/**
 * What does the workspace do with each part of a base? It gathers, on demand, the uses, overrides
 * and writes of each part in subclasses, templates and other code. It errs towards finding a use.
 *
 *     class Base { n = 0; }
 *     class Page extends Base { add() { this.n++; } }
 *     // Page uses and writes `n`
 */
import ts from 'typescript';
import { memberToken } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, type Member, superCallOf } from '../../../classes/class-info';
import { staticUses } from '../../../classes/references';
import { usesOf } from '../../../classes/self-uses';
import { isAngularHook } from '../../../known/hooks';
import {
  hasEffect,
  isTimeIndependent,
  parameterHasEffect,
} from '../../../model/injectors/construction-effects';
import { bindingsOf } from '../../../model/templates/host-bindings';
import { asAccess, findImmediate } from '../../../syntax/nodes';
import { referencesTo } from '../../../syntax/scope';
import { isWritten } from '../../../syntax/writes';
import { cached, groupBy } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import { flagsAskedFor } from '../checks/replacements';
import { isSameToken, parameterBehind } from '../write/constructor-arguments';
import { type Part, partsOf, tokenOf } from './parts';
import type { Planner } from './planner';
import { isSetting } from './settings';
import { Uses } from './uses';

export class Anatomy {
  readonly graph: ClassGraph;
  readonly migration: Migration;
  private readonly uses = new Map<Part, Uses>();
  private readonly overrides = new Map<Part, Member[]>();
  private readonly byName: ReadonlyMap<string, Part>;
  private readonly redeclared: ReadonlyMap<string, Member[]>;
  private readonly staticUses: ReadonlyMap<string, ts.PropertyAccessExpression[]>;

  constructor(
    readonly planner: Planner,
    readonly base: ClassInfo,
    readonly parts: readonly Part[] = partsOf(planner, base),
    /** The code that moves, if that is not all of the base. */
    private readonly leaving?: readonly ts.Node[],
  ) {
    const { graph } = planner;
    this.graph = graph;
    this.migration = planner.migration;
    this.byName = new Map(
      this.parts.flatMap((part) => (part.member && !part.isStatic ? [[part.name, part]] : [])),
    );
    this.redeclared = groupBy(
      graph
        .descendantsOf(base)
        .flatMap(({ members }) =>
          [...members.values()].filter(({ name }) => !name.startsWith('#')),
        ),
      ({ name }) => name,
    );
    this.staticUses = groupBy(staticUses(graph, base), ({ name }) => name.text);
  }

  /** The part that `this.name` means in the base. */
  named(name: string): Part | undefined {
    return this.byName.get(name);
  }

  /** Its uses by the subclasses, their templates and the code around them. */
  usesOf(part: Part): Uses | undefined {
    const { member, isStatic, name } = part;
    if (!member || isStatic || isAngularHook(name) || name.startsWith('#')) return undefined;
    return cached(this.uses, part, () => new Uses(this.migration, member, this.leaving));
  }

  /** Where the code of the base and of its subclasses names it. */
  placesOf(part: Part): ts.Node[] {
    const below = this.usesOf(part)?.inCode ?? [];
    return [...usesOf(this.base, part.name), ...below].map(({ node }) => node);
  }

  /** The versions of its member that subclasses declare. */
  redeclarationsOf(part: Part): readonly Member[] {
    return (this.named(part.name) === part && this.redeclared.get(part.name)) || [];
  }

  /** Those that may have another value. A subclass may also hold the very dependency that the base has. */
  overridesOf(part: Part): Member[] {
    return cached(this.overrides, part, () => this.findOverrides(part));
  }

  private findOverrides(part: Part): Member[] {
    const { graph, base } = this;
    const source = part.parameter ?? parameterBehind(part.value);
    const isPassedUp = ({ node, owner }: Member): boolean =>
      !!source &&
      graph.chainOf(owner).parent?.info === base &&
      parameterBehind(superCallOf(owner)?.arguments[source.parent.parameters.indexOf(source)]) ===
        node;
    const isInjectedAlike = (other: Member): boolean =>
      isSameToken(graph, tokenOf(graph, part), memberToken(graph, other)) &&
      flagsAskedFor(source ?? part.node) === flagsAskedFor(other.node);
    const isTheSame = (other: Member): boolean =>
      (isPassedUp(other) || isInjectedAlike(other)) &&
      !usesOf(other.owner, other.name).some(({ node }) => isWritten(node));
    return this.redeclarationsOf(part).filter(
      (other) => !isTheSame(other) || this.isWrittenByBase(part),
    );
  }

  staticUsesOf(part: Part): readonly ts.PropertyAccessExpression[] {
    return (part.isStatic && this.staticUses.get(part.name)) || [];
  }

  /** A use of its member through the type of the base, or of a class above it. */
  useThroughBase(part: Part): ts.Node | undefined {
    const { base, planner } = this;
    if (this.named(part.name) !== part) return undefined;
    return planner.migration.outsideUses
      .of(base, part.name)
      .find(
        ({ classes, isCertain, node }) =>
          isCertain && classes.includes(base) && !isSpec(fileOf(node).path),
      )?.node;
  }

  /** The version of its member that the base hides. */
  overriddenBy(part: Part): Member | undefined {
    const isShared = this.named(part.name) === part && !part.name.startsWith('#');
    return isShared ? this.graph.chainOf(this.base).parent?.find(part.name)?.member : undefined;
  }

  isWrittenByBase(part: Part): boolean {
    const places = part.isStatic
      ? this.staticUsesOf(part)
      : this.parts
          .flatMap(({ uses }) => uses.filter(({ name }) => name === part.name))
          .map(({ node }) => node);
    return (
      (!!part.member && places.some(isWritten)) ||
      (!!part.parameter && referencesTo(part.parameter).some(isWritten))
    );
  }

  /** Whether a subclass, a template or a spy may give its member another value. */
  isWrittenOutside(part: Part): boolean {
    const uses = this.usesOf(part);
    if (!uses) return false;
    const outside = this.planner.migration.outsideUses.of(this.base, part.name);
    return (
      (uses.promised.size > 0 && part.member?.kind === 'field' && !tokenOf(this.graph, part)) ||
      uses.inCode.some(({ node }) => isWritten(node)) ||
      outside.some(
        ({ node }) => isWritten(node) || !(asAccess(node) ?? ts.isBindingElement(node)),
      ) ||
      [...uses.inBindings.values()].flat().some(({ access }) => access === 'write')
    );
  }

  /** Whether this part has a side effect during construction. */
  acts(part: Part): boolean {
    const { parameter, startUp, inherited, member } = part;
    const injected = parameter ?? parameterBehind(part.value);
    if (injected) return parameterHasEffect(this.migration, injected);
    if (!startUp || (member && bindingsOf(this.graph, member).isQuery)) return false;
    // A statement of its own is there for what it does, such as `changeDetector.detach()`.
    const isCommand =
      !member &&
      (inherited.length > 0 ||
        findImmediate(startUp, ts.isExpressionStatement).some(({ expression }) =>
          ts.isCallExpression(expression),
        ));
    return isCommand || hasEffect(this.migration, startUp);
  }

  /** Whether it is a field that only copies a setting such as `environment.apiHost`. */
  isSetting({ value, member, isStatic }: Part): boolean {
    const { migration } = this;
    if (!value || isStatic || member?.kind !== 'field' || !isSetting(migration, value))
      return false;
    // Code that reads the setting itself would lose the field's type.
    const { type } = member.node;
    const { resolver } = migration;
    return !type || resolver.isPrimitive(value) || resolver.hasSameType(type, value);
  }

  isTimeless(part: Part): boolean {
    if (this.isSetting(part)) return true;
    return !this.acts(part) && (!part.startUp || isTimeIndependent(this.migration, part.startUp));
  }
}
