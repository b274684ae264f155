import ts from 'typescript';
import { parameterToken, angularDecorator } from '../../classes/angular';
import { type ClassInfo, ownerOf } from '../../classes/class-info';
import { Codebase } from '../../classes/resolver';
import { memberDeclaredBy } from '../../classes/self-uses';
import { CONTAINER_LOOPS } from '../../known/container-methods';
import { REGISTERED_BY_FORMS } from '../../known/emit-methods';
import { isLazyImport } from '../../syntax/expressions';
import { asAccess, asMethodCall, nameText } from '../../syntax/nodes';
import { isWritten, valueWrittenTo } from '../../syntax/writes';
import { usesOfMember } from '../references/member-uses';
import { destinationsOf } from './destinations';
import { Located, Frame, ANY_CALL } from './frame';
import { isOnlySetInCode } from './overwrites';

// What can a parameter be? Within a known call, it is that call's argument. Otherwise it is the
// argument of any caller, or for the constructor of an Angular class the injected token. A function
// that has no visible caller, or that goes to code that cannot be followed, gets `unknown`.
//
//   private watch(source: Observable<User>) {}
//   this.watch(this.user$);   // `source` is `this.user$`

/** Where a parameter gets a value from: an argument, the elements of a list, or Angular. */
export type ParameterOrigin =
  | ({ readonly kind: 'one' } & Located)
  | { readonly kind: 'all-of'; readonly node: ts.Expression }
  | { readonly kind: 'injected'; readonly token: ts.Node }
  | { readonly kind: 'unknown' };

const UNKNOWN: readonly ParameterOrigin[] = [{ kind: 'unknown' }];

export function parameterOriginsOf(
  codebase: Codebase,
  parameter: ts.ParameterDeclaration,
  frame: Frame,
): readonly ParameterOrigin[] {
  const { graph } = codebase;
  const code = parameter.parent;
  const given = frame.arguments?.get(parameter);
  if (frame.arguments?.has(parameter)) return given ? [{ kind: 'one', ...given }] : [];
  if (ts.isConstructorDeclaration(code)) {
    const token = parameterToken(graph, parameter);
    const owner = ownerOf(parameter);
    const isDecorated = (info: ClassInfo): boolean => !!angularDecorator(graph, info);
    const isInjected =
      token && (isDecorated(owner) || graph.descendantsOf(owner).some(isDecorated));
    return isInjected ? [{ kind: 'injected', token }] : UNKNOWN;
  }
  if (parameter.dotDotDotToken) return UNKNOWN;
  if (ts.isSetAccessor(code)) return originsOfSetter(codebase, code);
  if (codebase.staysNear && !frame.self && memberDeclaredBy(code)?.visibility === 'public')
    return UNKNOWN;
  const index = code.parameters.indexOf(parameter);
  const destinations = destinationsOf(codebase, code, frame.self);
  // If only other classes call the function, it gets no argument on an instance of this one.
  if (!destinations.length) return destinationsOf(codebase, code).length ? [] : UNKNOWN;
  return destinations.flatMap((destination): readonly ParameterOrigin[] => {
    if (destination.kind === 'called') {
      const { arguments: all } = destination.node;
      const node = all[index];
      if (all.slice(0, index + 1).some(ts.isSpreadElement)) return UNKNOWN;
      return node ? [{ kind: 'one', node, frame: { self: frame.self } }] : [];
    }
    const method = destination.kind === 'argument' ? asMethodCall(destination.call) : undefined;
    if (method && index === 0 && CONTAINER_LOOPS.includes(method.name))
      return [{ kind: 'all-of', node: method.receiver }];
    return method?.name === 'then' && isLazyImport(method.receiver)
      ? [{ kind: 'one', node: method.receiver, frame }]
      : UNKNOWN;
  });
}

function originsOfSetter(
  codebase: Codebase,
  setter: ts.SetAccessorDeclaration,
): readonly ParameterOrigin[] {
  const member = codebase.staysNear ? undefined : memberDeclaredBy(setter);
  if (!member || !isOnlySetInCode(codebase, member)) return UNKNOWN;
  const writes = usesOfMember(codebase, member).inCode.filter(
    (use) => !asAccess(use) || isWritten(use),
  );
  const values = writes.flatMap(valueWrittenTo);
  return values.length && values.length === writes.length
    ? values.map((node) => ({ kind: 'one', node, frame: ANY_CALL }))
    : UNKNOWN;
}

/** The objects that a destructuring pattern is applied to, or `undefined` if some are unknown. */
export function destructuredObjects(
  codebase: Codebase,
  whole: ts.BindingPattern['parent'],
  frame: Frame,
): Located[] | undefined {
  const given = whole.initializer ? [{ node: whole.initializer, frame }] : [];
  if (ts.isVariableDeclaration(whole)) return given.length ? given : undefined;
  if (!ts.isParameter(whole)) return undefined;
  const origins = parameterOriginsOf(codebase, whole, frame);
  return origins.every((origin) => origin.kind === 'one') ? [...given, ...origins] : undefined;
}

/**
 * Whether a node is the parameter of `registerOnChange` or the like, which gets the form's
 * callback.
 */
export function isFormCallback(node: ts.Node): boolean {
  return ts.isParameter(node) && REGISTERED_BY_FORMS.includes(nameText(node.parent.name) ?? '');
}
