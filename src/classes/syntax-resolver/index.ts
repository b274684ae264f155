import ts from 'typescript';
import { asAccess, nameText, stringValue, unwrap } from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { unique } from '../../workspace/collections';
import type { ClassGraph } from '../class-graph';
import type { ClassInfo } from '../class-info';
import type { Declaration, Resolver, TypePath } from '../resolver';
import { memberBehind } from '../self-uses';
import { Annotations } from './annotations';
import { Inference } from './inference';
import type { Type } from './types';

// What is the type or the declaration of an expression? This answers from annotations, initialisers
// and return values, with no program. A package's type is known by its name alone.
//
//   private cart = inject(Cart);   // an instance of the workspace's class Cart
//   this.http.get(url);            // `get` of HttpClient, from @angular/common

export class SyntaxResolver implements Resolver {
  private readonly inference: Inference;

  constructor(private readonly graph: ClassGraph) {
    this.inference = new Inference(graph, new Annotations(graph));
  }

  declarationsOf(expression: ts.Node): Declaration[] {
    const bare = unwrap(expression);
    const isSelected = ts.isPropertyAccessExpression(bare.parent) && bare.parent.name === bare;
    const node = isSelected ? bare.parent : bare;
    const named = this.graph.declarationOf(node);
    if (named) return [named];
    const access = asAccess(node);
    const members = access ? this.inference.membersOf(access.node.expression, access.name) : [];
    return members.flatMap(({ declaration }) => withAllNodes(declaration));
  }

  classesOf(expression: ts.Node, path?: TypePath): ClassInfo[] | undefined {
    const types = path?.length ? undefined : this.inference.typesOf(expression);
    const mayBeAnything = (type: Type): boolean =>
      type.kind === 'shape' || (type.kind === 'library' && type.name === undefined);
    return !types || types.some(mayBeAnything)
      ? undefined
      : unique(types.flatMap((type) => (type.kind === 'instance' ? [type.link.info] : [])));
  }

  isUntyped(expression: ts.Node, path?: TypePath): boolean {
    return !!path?.length || !this.inference.typesOf(expression);
  }

  isCallable(expression: ts.Node): boolean {
    const types = this.inference.typesOf(expression) ?? [];
    return types.length > 0 && types.every(({ kind }) => kind === 'function');
  }

  stringsOf(expression: ts.Expression): string[] | undefined {
    const text = stringValue(throughConstants(expression));
    return text === undefined ? undefined : [text];
  }

  shapeOf(expression: ts.Node): string[][] {
    const required = (
      members: readonly (ts.ClassElement | ts.TypeElement | ts.ParameterDeclaration)[],
    ): string[] =>
      members.flatMap((member) =>
        'questionToken' in member && member.questionToken ? [] : (nameText(member.name) ?? []),
      );
    return (this.inference.typesOf(expression) ?? []).flatMap((type) => {
      if (type.kind === 'instance') {
        const members = type.link.classes.flatMap((info) => [...info.members.values()]);
        return [unique(required(members.map(({ node }) => node)))];
      }
      return type.kind === 'shape' && !ts.isObjectLiteralExpression(type.node)
        ? [required(type.node.members)]
        : [];
    });
  }
}

/** Adds every overload, and a setter to its getter, as the compiler does. */
function withAllNodes(declaration: Declaration): Declaration[] {
  return memberBehind(declaration)?.nodes.map((node) => ({ kind: 'own', node })) ?? [declaration];
}
