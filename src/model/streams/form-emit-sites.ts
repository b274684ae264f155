import ts from 'typescript';
import { enclosingClass, ownerOf } from '../../classes/class-info';
import { once } from '../../classes/memo';
import { classesWithWords, identifiersInApplication } from '../../classes/references';
import { Codebase } from '../../classes/resolver';
import { CONTAINER_LOOPS } from '../../known/container-methods';
import {
  FORM_ADDERS,
  FORM_DIRECTIVES,
  FORM_DIRECTIVE_METHODS,
  FORM_MAKERS,
  FORM_PARTS,
  FORM_EMIT_METHODS,
  STATUS_ONLY_METHODS,
  VALIDATOR_SETTERS,
} from '../../known/emit-methods';
import { BUILT_IN } from '../../known/packages';
import {
  Access,
  asMethodCall,
  asAccess,
  isInlineFunction,
  resultsOf,
  isNullish,
  nameText,
  calleeName,
  callOf,
  callTaking,
  propertyValue,
  findAll,
  decoratorsOf,
  isBinary,
  isSuper,
} from '../../syntax/nodes';
import { referencesTo, throughConstants } from '../../syntax/scope';
import { valueWrittenTo } from '../../syntax/writes';
import { destinationsOf, Destination } from '../flow/destinations';
import type { Frame, Value } from '../flow/frame';
import { contentsOf, valuesOf } from '../flow/values';
import { surroundingClassesOf } from '../lifetimes/view-tree';
import type { BindingUse } from '../references/binding-uses';
import { libraryNameOf } from '../references/targets';
import type { TemplateUse } from '../templates/facts';
import { boundValuesOf } from './bound-values';

// Which calls can make a form's `valueChanges`, `statusChanges` or `events` emit? A change to any
// control propagates, so this collects the control's parents and children, and then each call such
// as `setValue` on them. It gives `undefined` if a control escapes, or is created elsewhere.
//
//   this.form.get('name').setValue('');           // an emit site of form.valueChanges
//   this.form.reset({}, { emitEvent: false });    // not one

/** `isOwn` must accept the creation of every control of the form. */
export function emitSitesOfForm(
  codebase: Codebase,
  { receiver, name }: Access,
  frame: Frame,
  isOwn: (maker: ts.Node) => boolean,
): ts.Node[] | undefined {
  return new FormReader(codebase, name, isOwn).from(receiver, frame);
}

class FormReader {
  private readonly calls: ts.Node[] = [];
  /** What gives a control of the form, or an array or a record of them. */
  private readonly parts = new Map<ts.Node, 'control' | 'collection'>();
  private readonly joined = new Set<ts.Node>();
  private readonly validators = new Set<ts.Node>();
  private isLost = false;

  constructor(
    private readonly codebase: Codebase,
    private readonly stream: string,
    private readonly isOwn: (maker: ts.Node) => boolean,
  ) {}

  from(control: ts.Expression, frame: Frame): ts.Node[] | undefined {
    this.join(control, frame);
    for (const [part, kind] of this.parts) {
      if (this.isLost) break;
      for (const destination of destinationsOf(this.codebase, part))
        this.follow(destination, kind === 'collection');
    }
    return this.isLost || !this.parts.size ? undefined : this.calls;
  }

  /** Goes back to where a control, or a collection of them, is made. */
  private join(expression: ts.Expression, frame?: Frame): void {
    if (this.joined.has(expression)) return;
    this.joined.add(expression);
    const given = ts.isSpreadElement(expression) ? expression.expression : expression;
    for (const { node, frame: inner } of valuesOf(this.codebase, given, frame)) {
      const method = asMethodCall(node);
      const [projection] = method?.name === 'map' ? method.call.arguments : [];
      const whole = (method ?? asAccess(node))?.receiver;
      if (isMaker(node)) this.made(node);
      else if (ts.isArrayLiteralExpression(node)) this.collect(node, node.elements);
      else if (ts.isObjectLiteralExpression(node)) this.collect(node, node.properties.map(valueOf));
      else if (projection && isInlineFunction(projection))
        this.collect(node, resultsOf(projection));
      else if (whole) this.join(whole, inner);
      else this.isLost ||= !isNullish(node);
    }
  }

  private made(maker: ts.CallExpression | ts.NewExpression): void {
    this.isLost ||=
      !this.isOwn(maker) ||
      (this.stream !== 'valueChanges' && mayValidateLater(this.codebase, maker));
    this.parts.set(maker, 'control');
    const [children] = /control$/i.test(calleeName(maker) ?? '') ? [] : (maker.arguments ?? []);
    if (children) this.join(children);
    this.validatedBy(maker.arguments?.slice(1) ?? []);
  }

  /** A validator gets the control. It may be in a list, among options, or given to `compose`. */
  private validatedBy(given: readonly (ts.Expression | undefined)[]): void {
    const { codebase } = this;
    const valuesIn = (list: typeof given): Value[] =>
      list.flatMap((node) =>
        node ? valuesOf(codebase, ts.isSpreadElement(node) ? node.expression : node) : [],
      );
    const pending = valuesIn(given);
    for (const value of pending) {
      const { kind, node } = value;
      if (this.validators.has(node)) continue;
      this.validators.add(node);
      const call = kind === 'library' ? asMethodCall(node) : undefined;
      const [control] = value.kind === 'function' ? value.node.parameters : [];
      if (control) this.parts.set(control, 'control');
      else if (ts.isArrayLiteralExpression(node)) pending.push(...contentsOf(codebase, value));
      else if (ts.isObjectLiteralExpression(node))
        pending.push(...valuesIn(node.properties.map(valueOf)));
      else if (call?.name.startsWith('compose')) pending.push(...valuesIn(call.call.arguments));
      else this.isLost ||= kind === 'unknown';
    }
  }

  private collect(collection: ts.Node, items: readonly (ts.Expression | undefined)[]): void {
    this.parts.set(collection, 'collection');
    this.joinControls(items);
  }

  /** A form builder also takes plain values, and makes controls of them itself. */
  private joinControls(items: readonly (ts.Expression | undefined)[]): void {
    const { resolver } = this.codebase;
    for (const item of items) {
      if (item && ts.isArrayLiteralExpression(item)) this.validatedBy(item.elements.slice(1));
      if (!item || isPlainValue(item)) continue;
      const isControl =
        isMaker(item) ||
        (resolver.isUntyped(item)
          ? valuesOf(this.codebase, item).some(({ node }) => isMaker(node))
          : resolver.shapeOf(item).some((shape) => shape.includes('valueChanges')));
      if (isControl || ts.isSpreadElement(item) || ts.isSpreadAssignment(item.parent))
        this.join(item);
    }
  }

  private follow(destination: Destination, isCollection: boolean): void {
    const { node } = destination;
    switch (destination.kind) {
      case 'member':
        return isCollection
          ? this.inCollection(destination.node, destination.name)
          : this.onControl(destination.node, destination.name);
      case 'elements':
        if (ts.isElementAccessExpression(node)) this.element(node);
        else if (ts.isForOfStatement(node) && ts.isVariableDeclarationList(node.initializer))
          node.initializer.declarations.forEach((variable) => this.parts.set(variable, 'control'));
        else this.isLost ||= !this.parts.has(node.parent);
        return;
      case 'argument':
      case 'result-of-argument':
        return this.givenTo(destination.call, isCollection);
      case 'binding':
        return this.inTemplate(destination, isCollection);
      default:
        // A call reads the signal of an input, which is among the parts already.
        this.isLost ||= !this.parts.has(node);
    }
  }

  /** A template uses it only while its view exists, but a child may keep it or inject its directive. */
  private inTemplate(binding: BindingUse, isCollection: boolean): void {
    const givesControls = (use: TemplateUse): boolean =>
      use === binding.use ? isCollection : use.name === 'controls';
    const isPart = ({ name = '', receiver }: TemplateUse): boolean =>
      FORM_PARTS.includes(name) || (typeof receiver === 'object' && givesControls(receiver));
    const bound = boundValuesOf(this.codebase, binding, isPart);
    this.isLost ||= !bound;
    for (const { node, use } of bound ?? [])
      this.parts.set(node, givesControls(use) ? 'collection' : 'control');
    if (binding.use?.binding.kind !== 'input') return;
    for (const use of keptFormCallbacks(this.codebase))
      if (surroundingClassesOf(this.codebase, ownerOf(use)).has(binding.owner)) {
        if (callOf(use)) this.calls.push(use.parent);
        else this.isLost = true;
      }
    for (const node of [
      ...injectedFormDirectives(this.codebase),
      ...validatedControls(this.codebase),
    ])
      if (surroundingClassesOf(this.codebase, ownerOf(node)).has(binding.owner))
        this.parts.set(node, 'control');
  }

  private element(access: ts.Node): void {
    this.parts.set(access, 'control');
    this.joinControls(valueWrittenTo(access));
  }

  private onControl(access: ts.AccessExpression, name: string): void {
    const call = callOf(access);
    if (FORM_PARTS.includes(name))
      this.parts.set(call ?? access, name === 'controls' ? 'collection' : 'control');
    if (call && FORM_ADDERS.includes(name)) this.joinControls(call.arguments);
    if (VALIDATOR_SETTERS.includes(name)) this.validatedBy(call?.arguments ?? []);
    if (call && FORM_DIRECTIVE_METHODS.includes(name)) this.calls.push(call);
    const options = FORM_EMIT_METHODS.get(name);
    if (options === undefined || (this.stream === 'valueChanges' && STATUS_ONLY_METHODS.test(name)))
      return;
    if (!call) this.isLost = true;
    // `emitEvent: false` does not keep the parents' `events` from reporting that they are touched.
    else if (this.stream === 'events' || !isSilencing(call.arguments[options]))
      this.calls.push(call);
  }

  private inCollection(access: ts.AccessExpression, name: string): void {
    const call = callOf(access);
    const [callback] = call?.arguments ?? [];
    if (!call) return name === 'length' ? undefined : this.element(access);
    if (name === 'push') return this.joinControls(call.arguments);
    if (!CONTAINER_LOOPS.includes(name) || !callback || !isInlineFunction(callback))
      return void (this.isLost ||= !['indexOf', 'includes'].includes(name));
    callback.parameters.slice(0, 1).forEach((parameter) => this.parts.set(parameter, 'control'));
    if (name === 'find') this.parts.set(call, 'control');
    if (name === 'filter') this.parts.set(call, 'collection');
  }

  private givenTo(call: ts.CallExpression | ts.NewExpression, isCollection: boolean): void {
    const method = asMethodCall(call);
    const { library, name = '' } = libraryNameOf(this.codebase, call.expression) ?? {};
    if (isMaker(call)) this.made(call);
    else if (method && library && FORM_ADDERS.includes(name)) this.join(method.receiver);
    else if (library === BUILT_IN && name === 'map' && !isCollection)
      this.parts.set(call, 'collection');
    else this.isLost ||= library !== BUILT_IN || !['keys', 'indexOf', 'includes'].includes(name);
  }
}

/** The parameters, inputs, queries and calls by which classes get a directive that has a control. */
const injectedFormDirectives = once(({ graph }): ts.Node[] =>
  FORM_DIRECTIVES.flatMap((name) => identifiersInApplication(graph, name))
    .flatMap((name) => {
      const parameter = ts.findAncestor(name, ts.isParameter);
      const field = ts.findAncestor(name, ts.isPropertyDeclaration);
      if (field && decoratorsOf(field).length) return field;
      return parameter && ts.isConstructorDeclaration(parameter.parent)
        ? parameter
        : (callTaking(name) ?? []);
    })
    .filter((node) => enclosingClass(node) && !ts.isDecorator(node.parent)),
);

/** A form replaces its callback as it is destroyed. These uses of the callback hold on to the old one. */
const keptFormCallbacks = once((codebase): ts.Node[] =>
  parametersOfAll(codebase, 'registerOnChange')
    .flatMap((parameter) => referencesTo(parameter))
    .filter(({ parent }) => !isBinary(parent, ts.SyntaxKind.EqualsToken) && !isSuperCall(parent)),
);

/** A directive that validates gets the control of its element. */
const validatedControls = once((codebase) => parametersOfAll(codebase, 'validate'));

function parametersOfAll({ graph }: Codebase, method: string): ts.ParameterDeclaration[] {
  return classesWithWords(graph, [method]).flatMap(
    ({ members }) => members.get(method)?.code?.parameters ?? [],
  );
}

function isSuperCall(node: ts.Node): boolean {
  const method = asMethodCall(node);
  return !!method && isSuper(method.receiver);
}

/** A check of the syntax, which saves looking up the type. */
function isPlainValue(item: ts.Expression): boolean {
  const isLiteral = ts.isLiteralExpression(item) || ts.isArrayLiteralExpression(item);
  return isLiteral && !ts.isSpreadAssignment(item.parent);
}

function isMaker(node: ts.Node): node is ts.CallExpression | ts.NewExpression {
  return ts.isCallOrNewExpression(node) && FORM_MAKERS.test(calleeName(node) ?? '');
}

/** An async validator emits a status later. It follows the validators, or is among the options in their place. */
function mayValidateLater(
  { resolver }: Codebase,
  maker: ts.CallExpression | ts.NewExpression,
): boolean {
  const configs = findAll(maker, ts.isArrayLiteralExpression).filter(({ parent }) =>
    ts.isPropertyAssignment(parent),
  );
  return [maker.arguments ?? [], ...configs.map(({ elements }) => elements)].some(
    ([, second, third]) => {
      const options = second && throughConstants(second);
      if (third || !options) return !!third;
      return ts.isObjectLiteralExpression(options)
        ? options.properties.some(
            ({ name }) => !['validators', 'updateOn', 'nonNullable'].includes(nameText(name) ?? ''),
          )
        : !ts.isArrayLiteralExpression(options) &&
            !isNullish(options) &&
            !resolver.isCallable(options);
    },
  );
}

function valueOf(property: ts.ObjectLiteralElementLike): ts.Expression | undefined {
  if (ts.isSpreadAssignment(property)) return property.expression;
  if (ts.isShorthandPropertyAssignment(property)) return property.name;
  return ts.isPropertyAssignment(property) ? property.initializer : undefined;
}

function isSilencing(options: ts.Expression | undefined): boolean {
  const literal = options && throughConstants(options);
  return (
    !!literal &&
    ts.isObjectLiteralExpression(literal) &&
    !literal.properties.some(ts.isSpreadAssignment) &&
    propertyValue(literal, 'emitEvent')?.kind === ts.SyntaxKind.FalseKeyword
  );
}
