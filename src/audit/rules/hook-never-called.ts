import ts from 'typescript';
import { angularDecorator, isRootService, isService, isView } from '../../classes/angular';
import { classesIn, type ClassInfo, enclosingClass, type Member } from '../../classes/class-info';
import { unknownDecorator } from '../../classes/decorators';
import { isPublicApi } from '../../classes/public-api';
import { importersOf, namesClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { selfMemberName, type SelfUse, usesOf } from '../../classes/self-uses';
import { ANGULAR_HOOKS, ON_DESTROY } from '../../known/hooks';
import { injectorsListing } from '../../model/providers/provider-index';
import { mentionsOf } from '../../model/references/outside-uses';
import { selectionsInTemplates } from '../../model/references/template-receivers';
import { templateUsesOf } from '../../model/templates/template-facts';
import {
  asMethodCall,
  assignmentTo,
  callOf,
  isAssignment,
  isNullish,
  nameText,
  statementsOf,
  withWrappers,
} from '../../syntax/nodes';
import { fileOf, type TextFile } from '../../workspace/text-file';
import type { Rule, Violation } from '../rule';
import { dependantsOfHook } from '../super-calls/dependants';
import { hookPatchesIn, viewFactoriesOf } from '../uncalled-hooks';

// Is a lifecycle hook written where Angular does not look for it? There are four such places: a field
// or an assignment, a helper that patches the instance, a service or pipe (but for `ngOnDestroy`), and
// an object from a view's `useFactory` or `useValue`. If other code may call the hook, nothing is reported.
//
//   @Component({ … }) class Page { ngOnDestroy = () => this.stop(); }
//   @Injectable() class Cart { ngOnInit() { this.load(); } }

export const hookNeverCalled: Rule = {
  name: 'hook-never-called',
  severity: 'error',
  summary: 'A lifecycle hook is written where Angular never calls it.',
  rationale:
    'Angular reads hooks from the prototype, and calls only ngOnDestroy on services and pipes.',
  words: ANGULAR_HOOKS,
  check: (file, context) =>
    uncalledHooks(context, file).map((violation) => ({
      ...violation,
      dependants: dependantsOfHook(context, violation),
    })),
};

function uncalledHooks(codebase: Codebase, file: TextFile): Violation[] {
  return [
    ...classesIn(file).flatMap((owner) => [
      ...ANGULAR_HOOKS.flatMap((hook) => [
        ...onTheInstance(codebase, owner, hook),
        ...onAService(codebase, owner, hook),
      ]),
      ...onAFactoryProduct(codebase, owner),
    ]),
    ...patchedByHelpers(codebase, file),
  ];
}

/** `owner.ngOnDestroy = …` in a function that some class calls with `this`. */
function patchedByHelpers(codebase: Codebase, file: TextFile): Violation[] {
  return hookPatchesIn(codebase, file).flatMap(({ node, hook, helper, callers }) => {
    const affected = callers.filter(
      ({ owner }) =>
        readsOnlyThePrototype(codebase, owner, hook) &&
        !isCalledByHand(codebase, owner, hook, file),
    );
    if (!affected.length) return [];
    return {
      node,
      owner: enclosingClass(node),
      member: hook,
      message: `${helper} assigns ${hook} to the instance, and Angular only calls hooks that are methods.`,
      advice:
        hook === ON_DESTROY
          ? 'Take a DestroyRef, and use its onDestroy(…).'
          : 'Call the code from a method.',
      related: affected.map(({ self, owner }) => ({
        node: self,
        message: `${owner.name} relies on it here.`,
      })),
    };
  });
}

function onAFactoryProduct(codebase: Codebase, owner: ClassInfo): Violation[] {
  const { graph } = codebase;
  const method = owner.members.get(ON_DESTROY);
  // Angular creates a component or directive itself, and then calls its hook.
  if (!method || !hasStatements(method) || isView(angularDecorator(graph, owner))) return [];
  const factories = viewFactoriesOf(codebase, owner);
  if (!factories.length || isCalledByHand(codebase, owner, ON_DESTROY)) return [];
  return [
    {
      node: method.node.name,
      owner,
      member: ON_DESTROY,
      message: `${owner.name}.${ON_DESTROY}() does not run for what a component's or directive's useFactory or useValue provides.`,
      advice:
        'Use inject(DestroyRef).onDestroy(…) in the factory or the class, or provide it with useClass.',
      related: factories.map((node) => ({ node, message: 'It is provided here.' })),
    },
  ];
}

function onTheInstance(codebase: Codebase, owner: ClassInfo, hook: string): Violation[] {
  const field = owner.members.get(hook);
  const patches = usesOf(owner, hook).filter(({ node }) => {
    const { parent } = withWrappers(node);
    const value =
      isAssignment(parent) && parent.left === withWrappers(node) ? parent.right : undefined;
    return value && selfMemberName(asMethodCall(value)?.receiver ?? value) !== hook;
  });
  const places = [
    ...(field?.initializer && !isNullish(field.initializer)
      ? [{ node: field.node.name, form: 'a field' }]
      : []),
    ...patches.map(({ node }) => ({ node, form: 'assigned to the instance' })),
  ];
  if (
    !places.length ||
    !readsOnlyThePrototype(codebase, owner, hook) ||
    isCalledByHand(codebase, owner, hook)
  )
    return [];
  return places.map(({ node, form }) => ({
    node,
    owner,
    member: hook,
    message: `${owner.name}.${hook} is ${form}, and Angular only calls hooks that are methods.`,
    advice:
      hook === ON_DESTROY
        ? 'Write it as a method, or use inject(DestroyRef).onDestroy(…).'
        : 'Write it as a method.',
  }));
}

/** An environment injector, unlike a view, calls `ngOnDestroy` on the instance. */
function readsOnlyThePrototype(codebase: Codebase, owner: ClassInfo, hook: string): boolean {
  const { graph } = codebase;
  return [owner, ...graph.descendantsOf(owner)].some((info) => {
    const decorator = angularDecorator(graph, info);
    if (!decorator || hook !== ON_DESTROY) return !!decorator;
    if (!isService(decorator)) return decorator.kind !== 'NgModule';
    return !isRootService(decorator) && injectorsListing(codebase, info).some(({ host }) => host);
  });
}

function onAService(codebase: Codebase, owner: ClassInfo, hook: string): Violation[] {
  const { graph } = codebase;
  const method = owner.members.get(hook);
  if (hook === ON_DESTROY || method?.kind !== 'method' || !hasStatements(method)) return [];
  const decorator = angularDecorator(graph, owner);
  if (!isService(decorator) && decorator?.kind !== 'Pipe') return [];
  const servesAsBase =
    graph.descendantsOf(owner).some((info) => isView(angularDecorator(graph, info))) ||
    (!isRootService(decorator) && isPublicApi(graph, owner.node));
  if (servesAsBase || isCalledByHand(codebase, owner, hook)) return [];
  const kind = decorator?.kind === 'Pipe' ? 'pipe' : 'service';
  return [
    {
      node: method.node.name,
      owner,
      member: hook,
      message: `${owner.name}.${hook}() never runs: Angular calls no hook but ngOnDestroy on a ${kind}, and nothing else calls it.`,
      advice: 'Move the code to the constructor, or to a method that its users call.',
    },
  ];
}

function hasStatements({ code }: Member): boolean {
  return !!code && statementsOf(code.body).length > 0;
}

function isCalledByHand(
  codebase: Codebase,
  owner: ClassInfo,
  hook: string,
  patcher?: TextFile,
): boolean {
  const { graph } = codebase;
  const relatives = graph.hierarchyOf(owner);
  const isCall = ({ node, host }: SelfUse): boolean =>
    nameText(host.name) !== hook &&
    (!!callOf(node) ||
      !(
        isAssignment(node.parent) ||
        assignmentTo(node) ||
        ts.findAncestor(node, ts.isConstructorDeclaration)
      ));

  const { workspace } = graph;
  // A file can get an instance without naming its class: from a base's field, or as an argument.
  const mayGetInstance = (file: TextFile): boolean =>
    [
      file,
      ...workspace.ownImportsOf(file).flatMap((path) => workspace.file(path) ?? []),
      ...importersOf(graph, file),
    ].some((other) =>
      relatives.some((info) => other === info.file || namesClass(graph, other, info)),
    );
  return (
    graph.chainOf(owner).top.gap?.kind === 'unresolved' ||
    relatives.some(
      (info) =>
        usesOf(info, hook).some(isCall) ||
        !!unknownDecorator(graph, info) ||
        templateUsesOf({ graph }, info, hook).length > 0,
    ) ||
    selectionsInTemplates(codebase, hook).length > 0 ||
    mentionsOf(graph, { name: hook, visibility: 'public' }).some(
      (node) => (fileOf(node) !== patcher || callOf(node)) && mayGetInstance(fileOf(node)),
    )
  );
}
