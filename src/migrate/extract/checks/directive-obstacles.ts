/**
 * Would anything notice that inputs, outputs and host bindings belong to a host directive? It looks
 * at `ngOnChanges`, at who sets the inputs, and at the order of construction, bindings and
 * listeners. In doubt, they stay on the component.
 *
 *     class Page extends Base { ngOnChanges() {} }  // would no longer hear of the base's inputs
 */
import ts from 'typescript';
import { angularDecorator, isView, parameterToken } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo } from '../../../classes/class-info';
import { referencesToClass } from '../../../classes/references';
import { type SelfUse, usesIn } from '../../../classes/self-uses';
import { usesDuringConstruction, usesReachedFrom } from '../../../model/calls/early-uses';
import {
  constructionHasEffect,
  hasEffect,
  parameterHasEffect,
} from '../../../model/injectors/construction-effects';
import { hostsOf } from '../../../model/providers/provider-index';
import {
  bindingsOf,
  bindingsOfClass,
  bindingsOfMetadata,
  bindTheSame,
  type HostBindings,
  mergedBindings,
  needsDirective,
  UNKNOWN_NAME,
} from '../../../model/templates/host-bindings';
import { findAll, nameText, propertyValue } from '../../../syntax/nodes';
import { unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import type { Obstacle } from '../../outcome';
import { concreteClasses, directSubclassesOf, handOversToCode } from '../hierarchy';
import type { Anatomy } from '../plan/anatomy';
import type { Branch } from '../plan/branches';
import { bindingsOfPart, type MemberGroup } from '../plan/member-group';
import { type Part, tokenOf } from '../plan/parts';
import { isSameToken } from '../write/constructor-arguments';
import { hiddenInViewProviders } from './provider-scope';
import { placeWithNeighbours, sharedElements } from './shared-elements';

export class DirectiveObstacles {
  private readonly graph: ClassGraph;
  private readonly migration: Migration;
  private readonly bindings: HostBindings;
  private readonly inputs: readonly Part[];
  private readonly shared: ReadonlyMap<ClassInfo, Obstacle>;

  constructor(
    private readonly anatomy: Anatomy,
    private readonly group: MemberGroup,
  ) {
    const { graph, base } = anatomy;
    this.graph = graph;
    this.migration = anatomy.migration;
    this.bindings = mergedBindings(group.parts.map((part) => bindingsOfPart(graph, part)));
    const inputs = group.parts.filter((part) => bindingsOfPart(graph, part).inputs.length);
    this.inputs = inputs.flatMap((part) => (part.metadata ? [...part.needs] : [part]));
    this.shared = sharedElements(
      this.migration,
      concreteClasses(graph, directSubclassesOf(graph, base)),
    );
  }

  /** An obstacle that holds for every subclass. */
  ofAll(): Obstacle | undefined {
    const { anatomy, group, bindings, graph } = this;
    const node =
      group.parts.find((part) => needsDirective(bindingsOfPart(graph, part)))?.node ??
      anatomy.base.nameNode;
    const listed = group.parts.find(({ metadata, name, needs }) => {
      const { inputs, outputs } =
        metadata && name !== 'host' ? bindingsOfMetadata(metadata) : mergedBindings([]);
      return inputs.length + outputs.length > needs.size;
    });
    if (listed) return { reason: 'inherited-metadata', node: listed.node };
    if (
      [...bindings.inputs, ...bindings.outputs, ...bindings.properties].some((name) =>
        name.startsWith(UNKNOWN_NAME),
      )
    )
      return { reason: 'computed-metadata', node };
    if (bindings.properties.some((name) => name.startsWith('@')))
      return {
        reason: 'binding-conflict',
        node,
        detail: "an animation is looked up in the component's own metadata",
      };
    const own = group.withDependencies;
    const last = own.findLast((part) => !anatomy.isTimeless(part));
    const earlier =
      last &&
      anatomy.parts.find(
        (part) =>
          part.order < last.order &&
          !own.includes(part) &&
          (anatomy.acts(part) || (this.acts() && !anatomy.isTimeless(part))),
      );
    return (
      earlier && {
        reason: 'construction-order',
        node: earlier.node,
        detail: 'a host directive is built before it',
      }
    );
  }

  of({ instances }: Branch): Obstacle | undefined {
    for (const info of instances) {
      const obstacle =
        this.cannotHost(info) ??
        this.conflictIn(info) ??
        this.overtakenNeighbour(info) ??
        this.builtTooEarlyFor(info) ??
        this.noticedBy(info);
      if (obstacle) return obstacle;
    }
    return undefined;
  }

  private acts(): boolean {
    return this.group.withDependencies.some((part) => this.anatomy.acts(part));
  }

  private othersOf(info: ClassInfo): ClassInfo[] {
    return this.graph.chainOf(info).classes.filter((other) => other !== this.anatomy.base);
  }

  private cannotHost(info: ClassInfo): Obstacle | undefined {
    const { graph, bindings } = this;
    const decorator = angularDecorator(graph, info);
    const listed = propertyValue(decorator?.metadata, 'hostDirectives');
    if (!isView(decorator))
      return {
        reason: 'inherited-metadata',
        node: info.nameNode,
        detail: `${info.name} is no component or directive`,
      };
    if (listed && !ts.isArrayLiteralExpression(listed))
      return { reason: 'computed-metadata', node: listed };
    const [host] =
      bindings.inputs.length + bindings.outputs.length
        ? hostsOf(this.migration, info).map((link) => link.info)
        : [];
    if (host)
      return {
        reason: 'input-would-be-missed',
        node: host.nameNode,
        detail: `${host.name} has ${info.name} as a host directive, and could not expose it`,
      };
    const above = this.othersOf(info)
      .slice(1)
      .find((other) => !other.isOwn);
    if (above)
      return {
        reason: 'inherited-member',
        node: info.nameNode,
        detail: `what ${above.name} binds is not known`,
      };
    return this.shared.get(info) ?? hiddenInViewProviders(this.migration, this.group, info);
  }

  private conflictIn(info: ClassInfo): Obstacle | undefined {
    const { inputs, outputs, properties } = this.bindings;
    for (const other of this.othersOf(info)) {
      const theirs = bindingsOfClass(this.graph, other);
      const name =
        theirs.properties.find((each) => properties.some((ours) => bindTheSame(each, ours))) ??
        theirs.inputs.find((each) => inputs.includes(each)) ??
        theirs.outputs.find((each) => outputs.includes(each));
      // The directive's listeners come before all of the component's, also those of a class above the base.
      const listensFirst =
        theirs.listens &&
        this.bindings.listens &&
        this.graph.chainOf(this.anatomy.base).classes.includes(other);
      if (name ?? listensFirst)
        return {
          reason: 'binding-conflict',
          node: other.nameNode,
          detail: `${other.name} ${name ? `binds \`${name}\`` : 'listens to the host'} too`,
        };
    }
    return undefined;
  }

  /** A host directive comes before all directives of its element, where a directive came in its turn. */
  private overtakenNeighbour(info: ClassInfo): Obstacle | undefined {
    const { graph, migration, bindings, group } = this;
    const isFirst = angularDecorator(graph, info)?.kind === 'Component';
    const isOrdered =
      bindings.listens ||
      bindings.properties.length > 0 ||
      bindings.outputs.length > 0 ||
      group.hooks.length > 0 ||
      this.acts() ||
      this.inputs.some(({ member }) => member?.code);
    const host = !isFirst && isOrdered ? placeWithNeighbours(migration, info) : undefined;
    return (
      host && {
        reason: 'binding-conflict',
        node: host.nameNode,
        detail: `${info.name} may share its element with another directive in ${host.name}`,
      }
    );
  }

  /** A host directive is built, and given its fixed inputs, before the component's dependencies are. */
  private builtTooEarlyFor(info: ClassInfo): Obstacle | undefined {
    const { graph, anatomy, group } = this;
    const ours = group.withDependencies.map((part) => tokenOf(graph, part));
    const parameters = this.othersOf(info).flatMap(
      ({ constructorNode }) => constructorNode?.parameters ?? [],
    );
    const parent = graph.chainOf(anatomy.base).parent;
    const earlier =
      parameters.find(
        (node) =>
          parameterHasEffect(this.migration, node) &&
          !ours.some((token) => isSameToken(graph, token, parameterToken(graph, node))),
      ) ??
      (parent && constructionHasEffect(this.migration, parent) ? parent.info.nameNode : undefined);
    return earlier && this.acts()
      ? {
          reason: 'construction-order',
          node: earlier,
          detail: 'a host directive is built before it',
        }
      : undefined;
  }

  private noticedBy(info: ClassInfo): Obstacle | undefined {
    const [node, detail] =
      (this.inputs.length && (this.noticedInside(info) ?? this.noticedOutside(info))) || [];
    return node && { reason: 'input-would-be-missed', node, detail };
  }

  private noticedInside(info: ClassInfo): [ts.Node, string] | undefined {
    const { graph, anatomy, group, inputs } = this;
    const others = this.othersOf(info);
    const hook = others.flatMap(({ members }) => members.get('ngOnChanges') ?? [])[0];
    if (hook) return [hook.node, `the ngOnChanges of ${hook.owner.name} would no longer see it`];
    const withInputs = others.find((other) => bindingsOfClass(graph, other).inputs.length);
    if (withInputs && group.hooks.some(({ name }) => name === 'ngOnChanges'))
      return [
        withInputs.nameNode,
        `the base's ngOnChanges also sees the inputs of ${withInputs.name}`,
      ];

    const instance = graph.chainOf(info);
    const isInput = ({ name }: SelfUse): boolean => inputs.some((part) => part.name === name);
    const isSetByInput = (use: SelfUse): boolean =>
      isInput(use) ||
      inputs.some(
        ({ member, needs }) =>
          member?.kind === 'accessor' && [...needs].some(({ name }) => name === use.name),
      );
    const early = usesDuringConstruction(anatomy.migration, instance, others).find(isSetByInput);
    if (early)
      return [
        early.node,
        `\`${early.name}\` is used while ${info.name} is built, which would be after a fixed input is set`,
      ];

    const setters = others
      .flatMap(({ members }) => [...members.values()])
      .filter((member) => member.kind === 'accessor' && bindingsOf(graph, member).inputs.length);
    const acting = inputs.find(({ member }) =>
      member?.nodes.some(
        (node) => ts.isSetAccessor(node) && node.body && hasEffect(this.migration, node.body),
      ),
    );
    const setter = setters.find(
      (member) =>
        acting ??
        usesReachedFrom(anatomy.migration, instance, usesIn(member.owner, member.nodes)).some(
          isSetByInput,
        ),
    );
    if (setter) return [setter.node, `the setter \`${setter.name}\` would run in another order`];
    const isBuiltWithEffect =
      acting &&
      (constructionHasEffect(this.migration, instance) ||
        anatomy.parts.some((part) => anatomy.acts(part)));
    return isBuiltWithEffect
      ? [acting.node, `the setter \`${acting.name}\` would run before ${info.name} is built`]
      : undefined;
  }

  private noticedOutside(info: ClassInfo): [ts.Node, string] | undefined {
    const { graph, anatomy, inputs, bindings } = this;
    const chain = graph.chainOf(info).classes;
    for (const part of inputs) {
      const uses = anatomy.usesOf(part);
      const outside = uses?.followed.find(({ classes }) =>
        classes.some((other) => chain.includes(other)),
      );
      if (outside) return [outside.node, `\`${part.name}\` is used from outside ${info.name}`];
      const holder = chain.find((other) => uses?.accessors.has(other));
      if (holder)
        return [
          uses?.promised.get(holder) ?? part.node,
          `\`${part.name}\` of ${info.name} is reached by its name`,
        ];
    }
    const [creator] = handOversToCode(graph, info);
    if (creator)
      return [creator.parent, `${info.name} is created by code, which may set its inputs by name`];
    const spec = unique(referencesToClass(graph, info).map(fileOf))
      .filter(({ path }) => isSpec(path))
      .flatMap(({ ast }) => [
        ...findAll(ast, ts.isStringLiteralLike),
        ...findAll(ast, ts.isObjectLiteralElement).flatMap(({ name }) => name ?? []),
      ])
      .find((node) => bindings.inputs.includes(nameText(node) ?? ''));
    return spec && [spec.parent, `a spec may set the inputs of ${info.name} by name`];
  }
}
