/**
 * Where do the objects of a class go? It starts wherever code can get one: `this`, whatever is
 * typed as the class, a `#ref`, a decorator, and what a dialog or the router hands out. It follows
 * each through code and templates, and says where it loses one.
 *
 *     <router-outlet (activate)="shown($event)" />  // the parameter of `shown` is any routed page
 */
import ts from 'typescript';
import { isBinding } from '../../../classes/angular';
import { classInfo, type ClassInfo, type Member } from '../../../classes/class-info';
import { memoized, once } from '../../../classes/memo';
import { identifiersInApplication, referencesToClass } from '../../../classes/references';
import type { TypePath } from '../../../classes/resolver';
import { isSelf, selfUses } from '../../../classes/self-uses';
import {
  CONTAINER_ADDERS,
  ELEMENT_CALLBACK_METHODS,
  ELEMENT_MEMBERS,
  INSTANCE_MEMBERS,
  SAME_ELEMENT_METHODS,
} from '../../../known/container-methods';
import { ANGULAR_CORE, BUILT_IN, RXJS } from '../../../known/packages';
import { words } from '../../../known/rows';
import { type Destination, destinationsOf, traceOf } from '../../../model/flow/destinations';
import { ANY_CALL } from '../../../model/flow/frame';
import { elementsOf, valuesOf } from '../../../model/flow/values';
import { givesNoInstance } from '../../../model/references/escapes';
import { decoratorReferences } from '../../../model/references/member-references';
import { outsideUsesIn } from '../../../model/references/outside-uses';
import { accessOf } from '../../../model/references/reference';
import { libraryNameOf } from '../../../model/references/targets';
import type { TemplateElement, TemplateUse } from '../../../model/templates/facts';
import {
  directivesBehind,
  directivesOn,
  membersBoundBy,
  renderingsOf,
} from '../../../model/templates/matching';
import {
  componentsWithText,
  memberNamedBy,
  templateFactsOf,
  templateUsesOf,
} from '../../../model/templates/template-facts';
import { isLazyImport } from '../../../syntax/expressions';
import {
  asAccess,
  asMethodCall,
  callOf,
  callTaking,
  contains,
  findAll,
  findImmediate,
  isInlineFunction,
  isNullish,
  nameText,
  propertyValue,
  walk,
} from '../../../syntax/nodes';
import { isReference } from '../../../syntax/scope';
import { append, unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { fileOf, type TextFile } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import { handOversToCode } from '../hierarchy';

const OUTLET_EVENTS = words('activate deactivate attach detach');
const [CONTENT, RESULT] = [{ take: 'content' }, { take: 'result' }] as const;

export class Instances {
  /** The expressions that may be one. */
  readonly places = new Set<ts.Node>();
  readonly destinations: Destination[] = [];
  /** The same in templates, each with the component that has it. */
  readonly inTemplates = new Map<TemplateUse, ClassInfo>();
  /** From here on, one may be anywhere. */
  lost?: ts.Node;
  private readonly starts = new Set<ts.Node>();

  constructor(
    private readonly migration: Migration,
    private readonly info: ClassInfo,
  ) {
    const names = referencesToClass(migration.graph, info).filter((name) => !givesNoInstance(name));
    this.follow(selfUses(info).handedOut);
    for (const { use } of templateUsesOf(migration, info, 'this')) if (use) this.show(use, info);
    for (const file of unique(names.map(fileOf))) {
      const { objects, lists } = typedIn(migration, file);
      this.follow(objects.get(info) ?? []);
      this.lost ??= lists.get(info)?.[0];
    }
    for (const name of names.filter(
      (each) => !handOversToCode(migration.graph, info).includes(each),
    ))
      this.checkType(ts.findAncestor(name, ts.isDecorator)?.parent ?? callTaking(name));
    this.findReferences();
    this.findCreated();
    for (const decorator of foreignDecoratorsOf(migration, info)) {
      this.lost ??= decorator;
      for (const { kind, node } of valuesOf(migration, decorator.expression))
        if (kind === 'function') this.follow(findAll(node, ts.isExpression).filter(isSelf));
    }
  }

  private follow(starts: readonly ts.Node[]): void {
    for (const start of starts) {
      if (this.starts.has(start) || this.places.has(start)) continue;
      this.starts.add(start);
      const { places, destinations } = traceOf(this.migration, start);
      places.forEach((place) => this.places.add(place));
      for (const destination of destinations) {
        this.destinations.push(destination);
        if (destination.kind === 'unknown') this.lost ??= destination.node;
        const adder =
          destination.kind === 'argument' && !destination.keys && asMethodCall(destination.call);
        if (adder && (adder.name in CONTAINER_ADDERS || ['next', 'emit'].includes(adder.name)))
          for (const { node } of valuesOf(this.migration, adder.receiver)) this.followItems(node);
        if (destination.kind !== 'binding') continue;
        if (destination.use && destination.host) this.show(destination.use, destination.host);
        else if (destination.isHandedOn) this.lost ??= destination.node;
      }
    }
  }

  /** Goes on with what is taken out of a collection, a subject or a signal. */
  private followItems(container: ts.Node): void {
    if (this.starts.has(container)) return;
    this.starts.add(container);
    for (const { kind, node } of destinationsOf(this.migration, container)) {
      const [name, call] = [asAccess(node)?.name ?? '', callOf(node)];
      const isSame = SAME_ELEMENT_METHODS.has(name) || name === 'pipe';
      if (isSame && call) this.followItems(call);
      if (
        kind === 'called' ||
        ELEMENT_MEMBERS.has(name) ||
        (kind === 'elements' && ts.isElementAccessExpression(node))
      )
        this.follow([call ?? node]);
      else if (ts.isForOfStatement(node))
        this.follow(findAll(node.initializer, ts.isVariableDeclaration));
      else if (call && (isSame || ELEMENT_CALLBACK_METHODS.has(name)))
        this.follow(
          call.arguments
            .flatMap((given) => findImmediate(given, isInlineFunction))
            .flatMap(({ parameters }) => parameters.slice(0, 1)),
        );
    }
  }

  /** A template passes a value on to an input, or to a member that the same binding calls or sets. */
  private show(use: TemplateUse, host: ClassInfo): void {
    const { migration } = this;
    const { binding, isPassedOn, isBound } = use;
    this.inTemplates.set(use, host);
    if (!isPassedOn) return;
    const takers: (Member | undefined)[] = isBound
      ? membersBoundBy(migration, binding)
      : binding.uses
          .filter(({ access }) => access === 'call' || access === 'write')
          .map((taker) => memberNamedBy(migration.graph, host, taker));
    const starts = takers.map((member): readonly ts.Node[] | undefined => {
      const code = member?.nodes.find(ts.isSetAccessor) ?? member?.code;
      // A signal or an emitter holds the value, and is not the value.
      const isPlain =
        member && !(member.initializer && ts.isCallOrNewExpression(member.initializer));
      return code?.parameters ?? (isPlain ? [member.node] : undefined);
    });
    if (!starts.length || starts.includes(undefined)) this.lost ??= host.nameNode;
    this.follow(starts.flatMap((each) => each ?? []));
  }

  /** Angular gives a query or a parameter its object, whatever type that declares. */
  private checkType(declaration: ts.Node | undefined): void {
    if (!declaration || ts.isClassLike(declaration)) return;
    const { name = declaration } = declaration as ts.NamedDeclaration;
    const paths: TypePath[] = [[], [CONTENT], [RESULT], [RESULT, CONTENT]];
    if (!paths.some((path) => this.migration.resolver.classesOf(name, path)?.includes(this.info)))
      this.lost ??= declaration;
  }

  private findReferences(): void {
    const { migration, info } = this;
    for (const { host, element } of renderingsOf(migration, info)) {
      for (const local of element?.references ?? []) {
        if (!directivesBehind(migration, local).includes(info)) continue;
        for (const use of templateFactsOf(migration, host)?.uses ?? [])
          if (use.local === local) this.show(use, host);
        for (const member of migration.graph
          .chainOf(host)
          .classes.flatMap(({ members }) => [...members.values()])) {
          const strings = isBinding(migration.graph, member)
            ? findAll(member.node, ts.isStringLiteralLike)
            : [];
          if (strings.some(({ text }) => text.includes(local.name))) this.checkType(member.node);
        }
      }
    }
  }

  private findCreated(): void {
    const { migration, info } = this;
    const handOvers = handOversToCode(migration.graph, info);
    if (!handOvers.length) return;
    this.follow(
      createdInstances(migration).filter((node) => mayBeCreatedAt(migration, node, info)),
    );
    // A class that is given straight to a package's function, as to a dialog, is no route's.
    if (
      handOvers.map(callTaking).every((call) => call && libraryNameOf(migration, call.expression))
    )
      return;
    for (const { use, host } of outletEvents(migration)) this.show(use, host);
    for (const { parent } of identifiersInApplication(migration.graph, 'canDeactivate')) {
      const route = parent.parent;
      if (!ts.isObjectLiteralExpression(route)) continue;
      const page = propertyValue(route, 'component') ?? propertyValue(route, 'loadComponent');
      const isKnown =
        page &&
        (migration.graph.classNamedBy(page) ??
          findAll(page, ts.isCallExpression).some(isLazyImport));
      const guards = propertyValue(route, 'canDeactivate');
      if (!guards || (isKnown && !handOvers.some((node) => contains(page, node)))) continue;
      for (const { kind, node } of elementsOf(migration, guards, ANY_CALL)) {
        const guard = ts.isClassLike(node) ? migration.graph.chainOf(classInfo(node)) : undefined;
        const code = kind === 'function' ? node : guard?.find('canDeactivate')?.member.code;
        if (code) this.follow(code.parameters.slice(0, 1));
        else this.lost ??= guards;
      }
    }
  }
}

export function foreignDecoratorsOf({ graph }: Migration, info: ClassInfo): ts.Decorator[] {
  return [...info.members.values()]
    .flatMap((member) => decoratorReferences(graph, member))
    .flatMap(({ role, node }) => (role === 'decorator' && ts.isDecorator(node) ? [node] : []));
}

/** What a file gets that is typed as a class, and the lists of such objects that it passes on. */
const typedIn = memoized(({ resolver }: Migration, { ast }: TextFile) => {
  const [objects, lists] = [new Map<ClassInfo, ts.Node[]>(), new Map<ClassInfo, ts.Node[]>()];
  walk(ast, (node) => {
    const isDeclared =
      ts.isParameter(node) ||
      ts.isPropertyDeclaration(node) ||
      ts.isBindingElement(node) ||
      ts.isVariableDeclaration(node);
    const typed = isDeclared
      ? node.name
      : ts.isCallOrNewExpression(node) || asAccess(node)
        ? node
        : undefined;
    for (const info of (typed && resolver.classesOf(typed)) ?? [])
      if (!resolver.hasMember(typed ?? node, 'prototype')) append(objects, info, node);
    const isValue = ts.isIdentifier(node) ? isReference(node) : typed === node;
    const isPassedOn = isValue && accessOf(node) === 'escape' && !ts.isForOfStatement(node.parent);
    if (isPassedOn && resolver.hasMember(node, 'forEach'))
      for (const info of resolver.classesOf(node, [CONTENT]) ?? []) append(lists, info, node);
    return !ts.isTypeNode(node) && !ts.isImportDeclaration(node);
  });
  return { objects, lists };
});

/** Each `ref.instance` and `ref.componentInstance`, and each `component` of an outlet. */
const createdInstances = once((migration: Migration) =>
  [
    ...INSTANCE_MEMBERS.flatMap((name) => outsideUsesIn(migration).named(name)),
    ...outsideUsesIn(migration)
      .named('component')
      .filter(
        ({ node }) =>
          ts.isExpression(node) &&
          libraryNameOf(migration, node)?.holder?.startsWith('RouterOutlet'),
      ),
  ].flatMap(({ node }) => (isSpec(fileOf(node).path) ? [] : [node])),
);

/** Going by its type, or else by the class that is given to the call that made the reference. */
function mayBeCreatedAt(migration: Migration, instance: ts.Node, info: ClassInfo): boolean {
  const reference = asAccess(instance)?.receiver;
  const typed = migration.resolver.classesOf(instance);
  if (typed || !reference) return typed?.includes(info) ?? true;
  return valuesOf(migration, reference).some(({ node: call, frame }) => {
    const [type] = ts.isCallExpression(call) ? call.arguments : [];
    if (!type) return !isNullish(call);
    return valuesOf(migration, type, frame).some(({ kind, node }) =>
      ts.isClassLike(node)
        ? node === info.node
        : kind === 'library' || mayReach(migration, info, call),
    );
  });
}

/** A class that only goes to other calls of packages, as a route's does, cannot get to this one. */
function mayReach(migration: Migration, info: ClassInfo, call: ts.Node): boolean {
  const isLoader = (node: ts.Node): node is ts.PropertyAssignment =>
    ts.isPropertyAssignment(node) && nameText(node.name) === 'loadComponent';
  return handOversToCode(migration.graph, info)
    .flatMap((node) =>
      destinationsOf(migration, ts.findAncestor(node, isLoader)?.initializer ?? node),
    )
    .some((destination) => {
      if (!('call' in destination) || destination.call === call) return true;
      const { library = BUILT_IN, name } =
        libraryNameOf(migration, destination.call.expression) ?? {};
      // The routes of `loadChildren` pass through a promise.
      return (
        [BUILT_IN, RXJS, ANGULAR_CORE].includes(library) &&
        !['then', 'createComponent', 'NgModule'].includes(name ?? '')
      );
    });
}

/** The `$event` of an outlet's listener, which is the page. Charts have events of these names too. */
const outletEvents = once((migration: Migration) => {
  const isOutlet = (element: TemplateElement): boolean =>
    element.name.endsWith('router-outlet') ||
    directivesOn(migration, element).some((info) => !migration.graph.chainOf(info).top.info.isOwn);
  return unique(OUTLET_EVENTS.flatMap((name) => componentsWithText(migration, `${name})`))).flatMap(
    (host) =>
      (templateFactsOf(migration, host)?.uses ?? [])
        .filter(
          ({ name, binding: { name: event, element } }) =>
            name === '$event' && OUTLET_EVENTS.includes(event) && element && isOutlet(element),
        )
        .map((use) => ({ use, host })),
  );
});
