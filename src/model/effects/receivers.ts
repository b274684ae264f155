import ts from 'typescript';
import { asAccess, enclosingFunction, unwrap } from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';

// What the syntax of an expression says about the object that it changes.

/** `list.push` or `options.size`, where the same function has just made `list` or `options`. */
export function isPartOfLocalObject(access: ts.Expression, code: ts.Node): boolean {
  const node = unwrap(access);
  const object =
    ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)
      ? throughConstants(node.expression)
      : undefined;
  const isFresh =
    !!object &&
    (ts.isArrayLiteralExpression(object) ||
      (ts.isObjectLiteralExpression(object) && !object.properties.some(ts.isAccessor)));
  return (
    isFresh && !!enclosingFunction(code) && enclosingFunction(object) === enclosingFunction(code)
  );
}

/** `ElementRef.nativeElement` is typed `any`. */
export function isElement(expression: ts.Expression): boolean {
  const access = asAccess(throughConstants(expression));
  return !!access && (access.name === 'nativeElement' || isElement(access.receiver));
}

export function domTypeOf(receiver: ts.Expression): string | undefined {
  const part = asAccess(receiver)?.name;
  return part === 'classList'
    ? 'DOMTokenList'
    : part === 'style'
      ? 'CSSStyleDeclaration'
      : undefined;
}
