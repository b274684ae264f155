import ts from 'typescript';
import { ANGULAR_CORE } from '../known/packages';
import { words } from '../known/rows';
import { importBehind } from '../syntax/imports';
import {
  asAccess,
  decoratorsOf,
  isNullish,
  propertyValue,
  stringValue,
  unwrap,
} from '../syntax/nodes';
import { throughConstants } from '../syntax/scope';
import { firstResult } from '../workspace/collections';
import { directoryOf, resolvePath } from '../workspace/paths';
import type { TextFile } from '../workspace/text-file';
import type { ClassGraph } from './class-graph';
import type { ClassInfo, Member } from './class-info';
import { memoized } from './memo';

// Reads Angular's decorators, templates, bindings and injection tokens from a class.

const CLASS_DECORATORS = [
  'Component',
  'Directive',
  'Pipe',
  'Injectable',
  'Service',
  'NgModule',
] as const;

export interface AngularDecorator {
  readonly kind: (typeof CLASS_DECORATORS)[number];
  readonly node: ts.Decorator;
  readonly metadata: ts.ObjectLiteralExpression | undefined;
}

/** What a decorator names, whether or not it is called. */
export function decoratorCallee({ expression }: ts.Decorator): ts.Expression {
  return ts.isCallExpression(expression) ? expression.expression : expression;
}

export function decoratorArgument({ expression }: ts.Decorator): ts.Expression | undefined {
  const argument = ts.isCallExpression(expression) ? expression.arguments[0] : undefined;
  return argument && throughConstants(argument);
}

export function decoratorOptions(decorator: ts.Decorator): ts.ObjectLiteralExpression | undefined {
  const argument = decoratorArgument(decorator);
  return argument && ts.isObjectLiteralExpression(argument) ? argument : undefined;
}

export function angularDecorators(graph: ClassGraph, info: ClassInfo): AngularDecorator[] {
  return decoratorsOf(info.node).flatMap((node) => {
    const kind = graph.packageExport(decoratorCallee(node), ANGULAR_CORE, CLASS_DECORATORS);
    return kind ? [{ kind, node, metadata: decoratorOptions(node) }] : [];
  });
}

/** The decorator that says what the class is. A pipe or component may be `@Injectable` as well. */
export function angularDecorator(graph: ClassGraph, info: ClassInfo): AngularDecorator | undefined {
  const all = angularDecorators(graph, info);
  return all.find(({ kind }) => kind !== 'Injectable') ?? all[0];
}

export function isService(decorator: AngularDecorator | undefined): boolean {
  return decorator?.kind === 'Injectable' || decorator?.kind === 'Service';
}

export function isView(decorator: AngularDecorator | undefined): boolean {
  return decorator?.kind === 'Component' || decorator?.kind === 'Directive';
}

/** Whether a service needs no list of providers: it has `providedIn`, or is `@Service()`. */
export function isRootService(decorator: AngularDecorator | undefined): boolean {
  const isAutomatic = propertyValue(decorator?.metadata, 'autoProvided');
  const scope = propertyValue(decorator?.metadata, 'providedIn');
  return decorator?.kind === 'Service'
    ? !isAutomatic || throughConstants(isAutomatic).kind === ts.SyntaxKind.TrueKeyword
    : decorator?.kind === 'Injectable' && !!scope && !isNullish(throughConstants(scope));
}

/** The token of `inject(Token)`. */
export function injectedToken(
  graph: ClassGraph,
  expression: ts.Expression | undefined,
): ts.Expression | undefined {
  const call = expression && unwrap(expression);
  const isInject =
    call &&
    ts.isCallExpression(call) &&
    graph.packageExport(call.expression, ANGULAR_CORE, ['inject']);
  return isInject && call.arguments[0] ? unwrap(call.arguments[0]) : undefined;
}

/** The token that a constructor parameter asks for. */
export function parameterToken(
  graph: ClassGraph,
  parameter: ts.ParameterDeclaration,
): ts.Expression | ts.EntityName | undefined {
  const explicit = decoratorsOf(parameter).find((node) =>
    graph.packageExport(decoratorCallee(node), ANGULAR_CORE, ['Inject']),
  );
  if (explicit) return decoratorArgument(explicit);
  // Angular's compiler takes `Group | null` for `Group`.
  const { type } = parameter;
  const [only, ...more] = (type && ts.isUnionTypeNode(type) ? type.types : [type]).filter(
    (each) => !(each && ts.isLiteralTypeNode(each) && isNullish(each.literal)),
  );
  return only && !more.length && ts.isTypeReferenceNode(only) ? only.typeName : undefined;
}

/** The token of a member that is injected, by `inject()` or as a parameter property. */
export function memberToken(
  graph: ClassGraph,
  member: Member,
): ts.Expression | ts.EntityName | undefined {
  return ts.isParameter(member.node)
    ? parameterToken(graph, member.node)
    : injectedToken(graph, member.initializer);
}

export type Template =
  | { readonly kind: 'inline'; readonly text: string }
  | { readonly kind: 'file'; readonly file: TextFile; readonly text: string }
  | { readonly kind: 'unreadable'; readonly node: ts.Node };

export function templateOf(graph: ClassGraph, info: ClassInfo): Template | undefined {
  const decorator = angularDecorator(graph, info);
  if (decorator?.kind !== 'Component') return undefined;
  const inline = propertyValue(decorator.metadata, 'template');
  const literal = inline && throughConstants(inline);
  if (literal && ts.isStringLiteralLike(literal)) return { kind: 'inline', text: literal.text };
  const urlNode = propertyValue(decorator.metadata, 'templateUrl');
  const url = urlNode && stringValue(throughConstants(urlNode));
  const file = url
    ? graph.workspace.file(resolvePath(directoryOf(info.file.path), url))
    : undefined;
  return file
    ? { kind: 'file', file, text: file.text }
    : { kind: 'unreadable', node: inline ?? urlNode ?? decorator.node };
}

/** Angular's decorators and functions that bind a member. */
const BINDERS = {
  input: ['Input', 'input'],
  model: ['model'],
  output: ['Output', 'output', 'outputFromObservable'],
  'host-binding': ['HostBinding'],
  'host-listener': ['HostListener'],
  query: words(`ViewChild ViewChildren ContentChild ContentChildren
    viewChild viewChildren contentChild contentChildren`),
};

export interface Binder {
  readonly name: string;
  readonly role: keyof typeof BINDERS;
  readonly call: ts.CallExpression;
}

/** Reads `Input()`, `input()`, `viewChild.required(…)` and the like. */
export function binderAt(graph: ClassGraph, call: ts.Node | undefined): Binder | undefined {
  if (!call || !ts.isCallExpression(call)) return undefined;
  const access = asAccess(call.expression);
  const callee = access?.name === 'required' ? access.receiver : call.expression;
  return firstResult(Object.keys(BINDERS) as Binder['role'][], (role) => {
    const name = graph.packageExport(callee, ANGULAR_CORE, BINDERS[role]);
    return name === undefined ? undefined : { name, role, call };
  });
}

export const bindersOf = memoized((graph: ClassGraph, { nodes, initializer }: Member): Binder[] =>
  [...nodes.flatMap(decoratorsOf).map(({ expression }) => expression), initializer].flatMap(
    (call) => binderAt(graph, call) ?? [],
  ),
);

/** Whether a member is an input, an output, a query or a host binding. */
export function isBinding(graph: ClassGraph, member: Member): boolean {
  return bindersOf(graph, member).length > 0;
}

/** Whether a call of `inject` or a parameter may ask for another instance than the nearest. */
export function hasInjectionOptions(injection: ts.Node): boolean {
  return ts.isCallExpression(injection)
    ? injection.arguments.length > 1
    : decoratorsOf(injection).some(
        (node) => importBehind(decoratorCallee(node))?.name !== 'Inject',
      );
}
