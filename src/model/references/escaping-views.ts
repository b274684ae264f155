import ts from 'typescript';
import { bindersOf, injectedToken, memberToken, parameterToken } from '../../classes/angular';
import type { ClassInfo, Member } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { selfMemberOf } from '../../classes/self-uses';
import { isOnlyTested } from '../../syntax/expressions';
import { importBehind } from '../../syntax/imports';
import {
  asMethodCall,
  callOf,
  callTaking,
  findAll,
  isBinary,
  withWrappers,
} from '../../syntax/nodes';
import { constantNaming, referencesTo, throughConstants } from '../../syntax/scope';
import { isWritten } from '../../syntax/writes';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { constantText } from '../providers/static-values';
import type { TemplateElement, TemplateUse, TemplateView } from '../templates/facts';
import { bindingsOf } from '../templates/host-bindings';
import { directivesOn, membersBoundBy } from '../templates/matching';
import { templateFactsOf, viewsAround } from '../templates/template-facts';
import { referencesToMember } from './member-references';

// Can a view be shown, and run its listeners, after its component is destroyed? It cannot, if all
// who get its `TemplateRef` keep it: by a `#ref`, a query or injection, they only test it, bind it
// to the input of a directive that keeps it too, or render it in a container of their own. A
// package's directive is taken to keep it. Any other use lets the view escape.
//
//   <ng-container *ngTemplateOutlet="row" />   stays
//   <b (click)="dialog.open(form)"></b>        escapes

/** What a query or `inject()` may name to get hold of a template. */
const TEMPLATE_TOKENS = ['TemplateRef', 'CdkPortal', 'TemplatePortalDirective'];

/** `host` is the component whose template has the view. */
export function isEscapingView(codebase: Codebase, host: ClassInfo, view: TemplateView): boolean {
  return viewsAround(view).some(
    ({ kind, anchor }) =>
      kind === 'template' && !!anchor && !new Keeping(codebase).keepsTemplate(host, anchor),
  );
}

function isTemplateToken(token: ts.Node | undefined): boolean {
  const name = token && importBehind(token as ts.Expression)?.name;
  return TEMPLATE_TOKENS.includes(name ?? '');
}

class Keeping {
  private readonly seen = new Set<Member>();

  constructor(private readonly codebase: Codebase) {}

  keepsTemplate(host: ClassInfo, anchor: TemplateElement): boolean {
    const { codebase } = this;
    const around = (element?: TemplateElement): ClassInfo[] =>
      element ? [...directivesOn(codebase, element), ...around(element.parent)] : [];
    const withBases = (classes: readonly ClassInfo[]): ClassInfo[] =>
      classes.flatMap((info) => codebase.graph.chainOf(info).classes).filter(({ isOwn }) => isOwn);
    const names = anchor.references.map(({ name }) => name);
    return (
      (templateFactsOf(codebase, host)?.uses ?? [])
        .filter(({ local }) => local?.element === anchor)
        .every((use) => this.inTemplate(use)) &&
      withBases([host, ...around(anchor.parent)])
        .flatMap(({ members }) => [...members.values()])
        .every((member) => !this.mayQuery(member, names) || this.inMember(member)) &&
      withBases(directivesOn(codebase, anchor)).every((info) => this.inDirective(info))
    );
  }

  private mayQuery(member: Member, names: readonly string[]): boolean {
    return bindersOf(this.codebase.graph, member).some(({ role, call }) => {
      if (role !== 'query') return false;
      const [locator, options] = call.arguments;
      const text = locator && constantText(this.codebase, locator);
      const tokens = options ? findAll(throughConstants(options), ts.isIdentifier) : [];
      // Such a query gives the place of the template, and not the template.
      if (tokens.some((token) => importBehind(token)?.name === 'ViewContainerRef')) return false;
      return text === undefined
        ? [locator, ...tokens].some(isTemplateToken)
        : text.split(',').some((name) => names.includes(name.trim()));
    });
  }

  private inDirective({ node, members, constructorNode }: ClassInfo): boolean {
    const { graph } = this.codebase;
    const fields = [...members.values()].filter((each) =>
      isTemplateToken(memberToken(graph, each)),
    );
    return (
      fields.every((field) => this.inMember(field)) &&
      (constructorNode?.parameters ?? ([] as ts.ParameterDeclaration[]))
        .filter((parameter) => isTemplateToken(parameterToken(graph, parameter)))
        .every((parameter) => this.inVariable(parameter)) &&
      findAll(node, ts.isCallExpression)
        .filter((call) => isTemplateToken(injectedToken(graph, call)))
        .every(
          (call) => fields.some(({ initializer }) => initializer === call) || this.inCode(call),
        )
    );
  }

  private inTemplate({ isPassedOn, isBound, selected, binding }: TemplateUse): boolean {
    if (!isBound) return !isPassedOn && !selected;
    return membersBoundBy(this.codebase, binding).every((member) => this.inMember(member));
  }

  private inMember(member: Member): boolean {
    if (this.seen.has(member)) return true;
    this.seen.add(member);
    const [given] = member.nodes.find(ts.isSetAccessor)?.parameters ?? [];
    return (
      (!given || this.inVariable(given)) &&
      referencesToMember(this.codebase, member).every((reference) => {
        const { node } = reference;
        if (isSpec(fileOf(node).path) || reference.in === 'metadata') return true;
        if (reference.in === 'unknown' || reference.in === 'type') return reference.in === 'type';
        if (reference.outside?.isNear === false) return true;
        // A call reads a signal.
        return reference.in === 'code'
          ? this.inCode(callOf(node) ?? node)
          : this.inTemplate(reference.use);
      })
    );
  }

  private inVariable(variable: ts.NamedDeclaration): boolean {
    return !!variable.name && ts.isIdentifier(variable.name)
      ? referencesTo(variable).every((use) => this.inCode(use))
      : false;
  }

  private inCode(value: ts.Node): boolean {
    const { graph } = this.codebase;
    const constant = constantNaming(value);
    if (constant) return this.inVariable(constant);
    if (isWritten(value) || isOnlyTested(value)) return true;
    const { parent } = withWrappers(value);
    const field = isBinary(parent, ts.SyntaxKind.EqualsToken) && selfMemberOf(graph, parent.left);
    if (field) return this.inMember(field);
    const creation = asMethodCall(callTaking(value) ?? value);
    if (creation?.name !== 'createEmbeddedView') return false;
    // An injected container, or one that a query finds, is destroyed with the object.
    const { receiver } = creation;
    const container = selfMemberOf(
      graph,
      ts.isCallExpression(receiver) ? receiver.expression : receiver,
    );
    return !!container && (!!memberToken(graph, container) || bindingsOf(graph, container).isQuery);
  }
}
