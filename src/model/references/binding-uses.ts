import ts from 'typescript';
import { decoratorCallee } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo, Member } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { USER_EVENTS } from '../../known/events';
import type { TemplateUse } from '../templates/facts';
import { isSubscribedByView, membersBoundBy } from '../templates/matching';
import { isEscapingView } from './escaping-views';
import { decoratorReferences, listedReferences } from './member-references';
import type { MetadataReference, Reference } from './reference';

// What does a reference in a template, a host binding or a decorator mean for the member's value,
// and for when its code runs? This sums up the template facts for the flow of values and the call
// graph. What cannot be read counts as a use from outside that hands the value on.
//
//   {{ items$ | async }}        via: 'async'
//   <a (click)="save()">        via: 'user'

/** A use of a member that is not written in TypeScript. */
export interface BindingUse {
  /**
   * `async`: its own template subscribes to it.
   * `user`: its own template uses it in a listener for a user event, such as a click.
   * `template`: its own template, or a property of its host element, uses it in another way.
   * `host`: a listener on its host element.
   * `outside`: another class's template, or a use that cannot be followed.
   */
  readonly via:
    'async' | 'user' | 'template' | 'host' | 'outside' | 'input' | 'output' | 'decorator';
  readonly node: ts.Node;
  readonly owner: ClassInfo;
  /** Missing for a decorator, and for what cannot be read. */
  readonly use?: TemplateUse;
  /** Whose template has that use. */
  readonly host?: ClassInfo;
  /** A host listener for a user event, such as a click. */
  readonly isFromTheUser?: boolean;
  /** It is in an `<ng-template>` that other code may show, such as a dialog. */
  readonly isInEscapingTemplate?: boolean;
  /** Other code may call it: it is named without a call, or is used in an arrow function. */
  readonly isHandedOn?: boolean;
  /** It is called, and other code gets the result. */
  readonly isResultHandedOn?: boolean;
  /** The workspace's inputs that get the value, if it goes nowhere else. */
  readonly givenTo?: readonly Member[];
}

function ofMetadata({ role, node, scope: owner, event = '' }: MetadataReference): BindingUse {
  const via = role === 'host-listener' ? 'host' : role === 'host-binding' ? 'template' : role;
  return { via, node, owner, isFromTheUser: USER_EVENTS.test(event) };
}

/** What the decorators of a member, and that of its class, do with it. */
export function metadataUsesOf(graph: ClassGraph, member: Member): BindingUse[] {
  return [
    ...decoratorReferences(graph, member),
    ...listedReferences(graph, member.owner, member.name),
  ].map(ofMetadata);
}

export function unknownUse({ owner }: Member, node: ts.Node): BindingUse {
  return { via: 'outside', node, owner, isHandedOn: true, isResultHandedOn: true };
}

/** Gives nothing for a reference in code, or for a field that is only tested. */
export function asBindingUse(
  codebase: Codebase,
  member: Member,
  reference: Reference,
): BindingUse | undefined {
  if (reference.in === 'metadata') return ofMetadata(reference);
  if (reference.in !== 'template' && reference.in !== 'host') return undefined;
  const { node, scope: owner, use, outside } = reference;
  const { access, binding, isInArrow, isPassedOn, selected } = use;
  if (member.kind === 'field' && access === 'read' && !selected && binding.kind !== 'text')
    return undefined;
  const isListener = binding.kind === 'listener';
  const isFromTheUser = isListener && !outside && USER_EVENTS.test(binding.name);
  const via = (): BindingUse['via'] => {
    if (outside) return 'outside';
    if (reference.in === 'host') return isListener ? 'host' : 'template';
    if (isSubscribedByView(codebase, use)) return 'async';
    return isFromTheUser ? 'user' : 'template';
  };
  // The audit raises no alarm on what follows, so it is spared reading the other classes.
  const isFollowed = !codebase.staysNear;
  const givenTo = isFollowed && use.isBound ? membersBoundBy(codebase, binding) : [];
  const isPlainField = ({ kind, initializer }: Member): boolean =>
    kind === 'field' && !(initializer && ts.isCallExpression(initializer));
  const isCalled = access === 'call';
  return {
    via: via(),
    node: outside ? member.node.name : node,
    use,
    host: reference.owner,
    owner,
    isFromTheUser: isFromTheUser && reference.in === 'host',
    isInEscapingTemplate: isFollowed && isEscapingView(codebase, reference.owner, binding.view),
    isHandedOn:
      isInArrow || outside?.isCertain === false || (!isCalled && (isPassedOn || !!selected)),
    isResultHandedOn: isCalled && isPassedOn,
    givenTo: givenTo.length && givenTo.every(isPlainField) ? givenTo : undefined,
  };
}

/** A decorator that is not Angular's may replace its member with any code. NGXS's `@Selector` only remembers its result. */
export function hasForeignDecorator(graph: ClassGraph, member: Member): boolean {
  return decoratorReferences(graph, member).some(
    ({ role, node }) =>
      role === 'decorator' &&
      !(
        ts.isDecorator(node) &&
        graph.packageExport(decoratorCallee(node), '@ngxs/store', ['Selector'])
      ),
  );
}
