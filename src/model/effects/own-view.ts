import ts from 'typescript';
import { angularDecorator, bindersOf } from '../../classes/angular';
import { enclosingClass, ownerOf } from '../../classes/class-info';
import { InheritanceChain } from '../../classes/inheritance-chain';
import { Codebase } from '../../classes/resolver';
import { memberDeclaredBy, selfMemberName } from '../../classes/self-uses';
import { ANGULAR_CORE } from '../../known/packages';
import { LibraryName } from '../../known/rows';
import { asMethodCall, isNullish, propertyValue } from '../../syntax/nodes';
import { destinationsOf } from '../flow/destinations';
import { Value } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { maySkipSelf } from '../providers/entries';
import type { TemplateFacts } from '../templates/facts';
import { templateFactsOf, viewsAround } from '../templates/template-facts';

// Does a call act only on views that are gone when ngOnDestroy runs? Angular destroys a component's
// view, and the views in a directive's container, before that hook, so such a call does nothing
// there. The receiver must be shown to be the object's own. In doubt, the answer is no.
//
//   private detector = inject(ChangeDetectorRef);
//   ngOnDestroy() { this.detector.detectChanges(); }   // runs nothing

export function actsOnOwnView(
  codebase: Codebase,
  { library, holder, name }: LibraryName,
  receiver: ts.Expression,
): boolean {
  if (library !== ANGULAR_CORE) return false;
  const isCreatedInside = ({ node }: Value): boolean => {
    const creation = asMethodCall(node);
    return (
      !!creation &&
      ['createComponent', 'createEmbeddedView'].includes(creation.name) &&
      isOwnContainer(codebase, creation.receiver)
    );
  };
  switch (`${holder}.${name}`) {
    case 'ChangeDetectorRef.detectChanges':
      return holdsOnly(codebase, receiver, ['Component'], ({ kind }) => kind === 'injected');
    case 'ViewContainerRef.clear':
    case 'ViewContainerRef.remove':
      return isOwnContainer(codebase, receiver);
    case 'ComponentRef.destroy':
    case 'ViewRef.destroy':
      return holdsOnly(codebase, receiver, ['Component', 'Directive'], isCreatedInside);
    default:
      return false;
  }
}

/**
 * Whether it is a field of `this`, in a class of one of `kinds`, whose values all come from that
 * class and pass `isRight`.
 */
function holdsOnly(
  codebase: Codebase,
  field: ts.Expression,
  kinds: readonly string[],
  isRight: (value: Value) => boolean,
): boolean {
  const { graph } = codebase;
  const owner = selfMemberName(field) ? enclosingClass(field) : undefined;
  if (!owner) return false;
  const hierarchy = graph.hierarchyOf(owner);
  const isOfKind = ({ info }: InheritanceChain): boolean =>
    info.isAbstract || kinds.includes(angularDecorator(graph, info)?.kind ?? '');
  const isOwn = (value: Value): boolean =>
    !value.frame.receiver &&
    !(value.kind === 'injected' && maySkipSelf(codebase, value.node)) &&
    hierarchy.some((info) => info === enclosingClass(value.node));
  return (
    graph.chainsWith(owner).every(isOfKind) &&
    valuesOf(codebase, field).every(
      (value) => isNullish(value.node) || (isOwn(value) && isRight(value)),
    )
  );
}

function isOwnContainer(codebase: Codebase, container: ts.Expression): boolean {
  const keepsItsViews = ({ node }: Value): boolean =>
    destinationsOf(codebase, node).every(
      (use) => use.kind !== 'member' || !['detach', 'get'].includes(use.name),
    );
  return holdsOnly(
    codebase,
    container,
    ['Component', 'Directive'],
    (value) =>
      (value.kind === 'injected' ||
        (value.kind === 'bound' && isFoundInOwnView(codebase, value.node))) &&
      keepsItsViews(value),
  );
}

/**
 * A container inside a template that another directive renders may be shown, and live on, anywhere.
 */
function isFoundInOwnView(codebase: Codebase, query: ts.Node): boolean {
  const { graph } = codebase;
  const member = memberDeclaredBy(query);
  const binder = member && bindersOf(graph, member).find(({ name }) => name === 'ViewChild');
  if (!binder) return false;
  const isStatic = propertyValue(
    binder.call.arguments.find(ts.isObjectLiteralExpression),
    'static',
  );
  const isShownInPlace = (facts: TemplateFacts | undefined): boolean =>
    !facts ||
    (!facts.problem &&
      !facts.elements.some(({ view }) =>
        viewsAround(view).some(({ kind }) => kind === 'template'),
      ));
  return (
    isStatic?.kind === ts.SyntaxKind.TrueKeyword ||
    graph
      .chainsWith(ownerOf(query))
      .every(({ info }) => isShownInPlace(templateFactsOf(codebase, info)))
  );
}
