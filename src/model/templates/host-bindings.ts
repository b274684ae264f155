import ts from 'typescript';
import { angularDecorator, bindersOf } from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo, Member } from '../../classes/class-info';
import { calleeName, nameText, propertyOf, propertyValue, stringValue } from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { unique } from '../../workspace/collections';

// Reads the inputs, outputs, host bindings and queries that a class declares.

/** What Angular binds to some members, under the names that templates and the host element see. */
export interface HostBindings {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** Such as `class.open` or `attr.role`. */
  readonly properties: readonly string[];
  readonly listens: boolean;
  readonly isQuery: boolean;
}

/** Stands for a name that is computed. */
export const UNKNOWN_NAME = '?';

const NONE: HostBindings = {
  inputs: [],
  outputs: [],
  properties: [],
  listens: false,
  isQuery: false,
};

export function mergedBindings(all: readonly HostBindings[]): HostBindings {
  return {
    inputs: unique(all.flatMap(({ inputs }) => inputs)),
    outputs: unique(all.flatMap(({ outputs }) => outputs)),
    properties: all.flatMap(({ properties }) => properties),
    listens: all.some(({ listens }) => listens),
    isQuery: all.some(({ isQuery }) => isQuery),
  };
}

function literal(node: ts.Expression): string {
  return stringValue(throughConstants(node)) ?? UNKNOWN_NAME;
}

function aliasIn(options: ts.Expression | undefined, name: string): string {
  const value = options && throughConstants(options);
  if (!value || !ts.isObjectLiteralExpression(value)) return value ? literal(value) : name;
  const alias = propertyValue(value, 'alias');
  return alias ? literal(alias) : name;
}

export function bindingsOf(graph: ClassGraph, member: Member): HostBindings {
  const all = bindersOf(graph, member).map(({ name, role, call }): HostBindings => {
    const takesValueFirst =
      ['input', 'model', 'outputFromObservable'].includes(name) && calleeName(call) !== 'required';
    const alias = aliasIn(call.arguments[takesValueFirst ? 1 : 0], member.name);
    return {
      inputs: role === 'input' || role === 'model' ? [alias] : [],
      outputs: role === 'model' ? [`${alias}Change`] : role === 'output' ? [alias] : [],
      // The listener of an animation is tied to its trigger, as a binding is.
      properties:
        role === 'host-binding' || (role === 'host-listener' && /^[@?]/.test(alias)) ? [alias] : [],
      listens: role === 'host-listener',
      isQuery: role === 'query',
    };
  });
  return all.length ? mergedBindings(all) : NONE;
}

/** The bindings that one entry of a class's decorator declares, such as `host` or `inputs`. */
export function bindingsOfMetadata(entry: ts.ObjectLiteralElementLike): HostBindings {
  const key = nameText(entry.name);
  const value = ts.isPropertyAssignment(entry) ? throughConstants(entry.initializer) : undefined;
  if (key === 'host') {
    const keys =
      value && ts.isObjectLiteralExpression(value)
        ? value.properties.map(({ name }) => nameText(name) ?? UNKNOWN_NAME)
        : [UNKNOWN_NAME];
    // Static classes from several directives are merged, so they never conflict.
    const properties = keys
      .filter((each) => each !== 'class' && !/^\((?!@)/.test(each))
      .map((each) => each.replace(/[[\]()]/g, ''));
    return { ...NONE, properties, listens: true };
  }
  if (key !== 'inputs' && key !== 'outputs') return NONE;
  return { ...NONE, [key]: listedBindings(value).map(({ alias }) => alias) };
}

/** A member, and the name under which a template binds it. */
interface ListedBinding {
  readonly name: string;
  readonly alias: string;
}

function listedBindings(list: ts.Expression | undefined): ListedBinding[] {
  if (!list || !ts.isArrayLiteralExpression(list))
    return [{ name: UNKNOWN_NAME, alias: UNKNOWN_NAME }];
  return list.elements.map((node) => {
    const isObject = ts.isObjectLiteralExpression(node);
    const [name = '', alias = name] = literal((isObject && propertyValue(node, 'name')) || node)
      .split(':')
      .map((part) => part.trim());
    return { name, alias: isObject ? aliasIn(node, name) : alias };
  });
}

/** What the `inputs` or `outputs` of a class's decorator list. */
export function declaredBindings(
  graph: ClassGraph,
  info: ClassInfo,
  key: 'inputs' | 'outputs',
): ListedBinding[] {
  const list = propertyValue(angularDecorator(graph, info)?.metadata, key);
  return list ? listedBindings(throughConstants(list)) : [];
}

/** The bindings that one class declares, without those that it inherits. */
export function bindingsOfClass(graph: ClassGraph, info: ClassInfo): HostBindings {
  return mergedBindings([
    ...[...info.members.values()].map((member) => bindingsOf(graph, member)),
    ...inheritedMetadata(graph, info).map(bindingsOfMetadata),
  ]);
}

export function needsDirective({ inputs, outputs, properties, listens }: HostBindings): boolean {
  return inputs.length + outputs.length + properties.length > 0 || listens;
}

/** Whether two bindings may write to the same thing on the host. */
export function bindTheSame(a: string, b: string): boolean {
  const [first = '', second = ''] = [a, b].map((name) =>
    name
      .replace(/^attr\./, '')
      .replace(/^className$/, 'class')
      .toLowerCase(),
  );
  return (
    [a, b].includes(UNKNOWN_NAME) ||
    `${first}.`.startsWith(`${second}.`) ||
    `${second}.`.startsWith(`${first}.`)
  );
}

/** What a class gets from the decorators of its bases. */
const INHERITED = ['inputs', 'outputs', 'host', 'queries', 'hostDirectives', 'animations'];

export function inheritedMetadata(
  graph: ClassGraph,
  info: ClassInfo,
): ts.ObjectLiteralElementLike[] {
  return INHERITED.flatMap((key) => propertyOf(angularDecorator(graph, info)?.metadata, key) ?? []);
}
