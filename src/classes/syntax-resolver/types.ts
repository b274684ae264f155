import type ts from 'typescript';
import { BUILT_IN } from '../../known/packages';
import type { InheritanceChain } from '../inheritance-chain';

/** The types that a value may have, or `undefined` where they cannot be told. */
export type Types = readonly Type[] | undefined;

/** What type parameters stand for. Nothing is resolved, and so no file parsed, until it is needed. */
export type TypeBindings = ReadonlyMap<ts.Node, () => Types>;

export type Shape = ts.InterfaceDeclaration | ts.TypeLiteralNode | ts.ObjectLiteralExpression;

export interface LibraryType {
  readonly kind: 'library';
  readonly library: string;
  /** Unknown for what a library's call or member gives. */
  readonly name: string | undefined;
  /** Its last type argument. */
  readonly element?: () => Types;
}

export type Type =
  | { readonly kind: 'instance'; readonly link: InheritanceChain; readonly bindings: TypeBindings }
  | { readonly kind: 'shape'; readonly node: Shape; readonly bindings: TypeBindings }
  | {
      readonly kind: 'function';
      readonly node: ts.SignatureDeclaration;
      readonly bindings: TypeBindings;
    }
  /** A class or an enum itself, as a value. */
  | { readonly kind: 'static'; readonly node: ts.ClassLikeDeclaration | ts.EnumDeclaration }
  | LibraryType;

export const NO_BINDINGS: TypeBindings = new Map();

export function libraryType(library: string, name?: string, element?: () => Types): Types {
  return [{ kind: 'library', library, name, element }];
}

export function builtIn(name: string, element?: () => Types): Types {
  return libraryType(BUILT_IN, name, element);
}

/** One unknown part makes the whole unknown. */
export function unionOf<T>(parts: readonly T[] | undefined, typesOf: (part: T) => Types): Types {
  const all = new Set<Type>();
  for (const part of parts ?? []) {
    const types = typesOf(part);
    if (!types) return undefined;
    types.forEach((type) => all.add(type));
  }
  return parts && [...all];
}

export function elementOf(types: Types): Types {
  return unionOf(types, (type) => (type.kind === 'library' ? type.element?.() : undefined));
}
