import ts from 'typescript';
import type { ClassInfo } from '../../classes/class-info';
import { isOnlyTested } from '../../syntax/expressions';
import { asAccess, callOf, withWrappers } from '../../syntax/nodes';
import { isWritten } from '../../syntax/writes';
import type { TemplateUse } from '../templates/facts';
import type { TypedOutsideUse } from './outside-uses';

/** `read`: only tested, or selected from. `escape`: other code gets the value. */
export type AccessKind = TemplateUse['access'];

/** A place that may use a member on the instances of `scope` and of its subclasses. */
export type Reference = { readonly node: ts.Node; readonly scope: ClassInfo } & (
  | {
      readonly in: 'code';
      readonly access: AccessKind;
      /** Missing where the object is `this`. */
      readonly outside?: TypedOutsideUse;
    }
  | {
      readonly in: 'template' | 'host';
      readonly access: AccessKind;
      readonly use: TemplateUse;
      /** Whose template it is. */
      readonly owner: ClassInfo;
      /** Missing where the object is that class's own instance. */
      readonly outside?: Pick<TypedOutsideUse, 'isCertain' | 'isNear'>;
    }
  | MetadataReference
  | { readonly in: 'type' }
  | { readonly in: 'unknown'; readonly why: 'computed-key' | 'unreadable-template' }
);

/** A decorator of the member, or an entry in that of its class. */
export interface MetadataReference {
  readonly in: 'metadata';
  readonly node: ts.Node;
  readonly scope: ClassInfo;
  /** `input` is all that Angular sets, a query too. `decorator` is one that is not Angular's. */
  readonly role: 'input' | 'output' | 'host-listener' | 'host-binding' | 'decorator';
  readonly event?: string;
}

export function accessOf(node: ts.Node): AccessKind {
  if (ts.isObjectLiteralElement(node)) return isWritten(node.parent) ? 'escape' : 'write';
  if (isWritten(node)) return 'write';
  if (callOf(node)) return 'call';
  const outer = withWrappers(node);
  return asAccess(outer.parent)?.node.expression === outer || isOnlyTested(node)
    ? 'read'
    : 'escape';
}
