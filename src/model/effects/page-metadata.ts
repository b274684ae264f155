// Removing an element may take the focus from it, and so run any listener. That cannot happen to the
// tags that the page never shows: `<head>`, what is in it, and a `<link>` or `<style>` anywhere.
//
//   document.querySelector('link[rel=canonical]')?.remove();   // only changes the page

import ts from 'typescript';
import type { Codebase } from '../../classes/resolver';
import { ELEMENT_FINDERS, METADATA_PROPERTIES, METADATA_TAGS } from '../../known/browser';
import { ANGULAR_CORE, BUILT_IN } from '../../known/packages';
import type { LibraryName } from '../../known/rows';
import { asMethodCall, isNullish, stringValue, withWrappers } from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import type { Frame, Value } from '../flow/frame';
import { valuesOf } from '../flow/values';

export function removesMetadata(
  codebase: Codebase,
  { library, name }: LibraryName,
  node: ts.Node,
  frame: Frame,
): boolean {
  const isMetadata = (element: ts.Expression): boolean => {
    const shapes = codebase.resolver.shapeOf(withWrappers(element));
    const values = valuesOf(codebase, element, frame).filter((value) => !isNullish(value.node));
    const isTyped = (shape: string[]): boolean =>
      METADATA_PROPERTIES.some((key) => shape.includes(key));
    return (
      (shapes.length > 0 && shapes.every(isTyped)) || (values.length > 0 && values.every(isFound))
    );
  };
  const isFound = (value: Value): boolean => {
    const finder = asMethodCall(value.node);
    if (!finder)
      return (
        value.kind === 'library' && value.name.library === BUILT_IN && value.name.name === 'head'
      );
    const [selector] = ELEMENT_FINDERS.includes(finder.name) ? finder.call.arguments : [];
    return !!selector && METADATA_TAGS.includes(tagSelectedBy(throughConstants(selector)) ?? '');
  };
  const method = asMethodCall(node);
  if (!method || ![BUILT_IN, ANGULAR_CORE].includes(library)) return false;
  return (
    (name === 'remove' || name === 'removeChild') &&
    [method.receiver, ...method.call.arguments].some(isMetadata)
  );
}

/** `link` for `link#feed[rel="alternate"]`. Nothing for a list of selectors, or one with a combinator. */
function tagSelectedBy(selector: ts.Expression): string | undefined {
  const text = ts.isTemplateExpression(selector)
    ? [selector.head, ...selector.templateSpans.map(({ literal }) => literal)]
        .map((part) => part.text)
        .join(' ')
    : stringValue(selector);
  return /^(\w+)(?:[#.][\w-]+|\[[^\]]*\])*$/.exec(text ?? '')?.[1];
}
