import ts from 'typescript';
import { isReplacedCode } from '../../classes/replaced-code';
import type { Classes } from '../../classes/resolver';
import { CONTAINER_ADDERS } from '../../known/container-methods';
import { ANGULAR_CORE } from '../../known/packages';
import { alternativesIn } from '../../syntax/expressions';
import {
  asAccess,
  asMethodCall,
  hasBody,
  isBinary,
  isNullish,
  methodCallOn,
  nameText,
  resultsOf,
  unwrap,
} from '../../syntax/nodes';
import { isConstant, referencesTo } from '../../syntax/scope';

// What does a piece of Angular's metadata stand for? This follows constants, imports, properties,
// conditions and calls of the workspace's functions, from syntax alone. It ends at a class, a
// function, a literal, a `new` or something of a package. All else is `unknown`.
//
//   const shared = (extra) => [Draft, ...extra];
//   providers: shared([Undo])   // its elements are Draft and Undo

/** An expression, with the arguments of the calls that led to it. */
export interface Scoped {
  readonly node: ts.Node;
  readonly given?: ReadonlyMap<ts.Node, readonly Scoped[]>;
  readonly depth?: number;
}

export interface StaticValue extends Scoped {
  /** `package`: it names something of a package, or calls it. */
  readonly kind: 'known' | 'package' | 'unknown';
}

const MAX_DEPTH = 40;

export function staticValuesOf(codebase: Classes, scoped: Scoped): StaticValue[] {
  const node = ts.isExpression(scoped.node) ? unwrap(scoped.node) : scoped.node;
  const here = { ...scoped, node, depth: (scoped.depth ?? 0) + 1 };
  const values = here.depth > MAX_DEPTH ? undefined : followed(codebase, here);
  return values ?? [{ ...here, kind: 'unknown' }];
}

function followed(codebase: Classes, here: Scoped): StaticValue[] | undefined {
  const { node, given, depth } = here;
  const follow = (part: ts.Node): StaticValue[] =>
    staticValuesOf(codebase, { ...here, node: part });
  if (ts.isClassLike(node) || ts.isEnumDeclaration(node) || hasBody(node))
    return [{ ...here, kind: 'known' }];
  if (ts.isParameter(node)) {
    const values = isConstant(node) && !isFilledLater(node) ? given?.get(node) : undefined;
    return values?.flatMap((value) => staticValuesOf(codebase, { ...value, depth }));
  }
  if (ts.isVariableDeclaration(node)) {
    const first = node.initializer && follow(node.initializer);
    const isList = first?.some((value) => ts.isArrayLiteralExpression(value.node));
    const mayChange = !isConstant(node) || (isList && isFilledLater(node));
    return first && mayChange ? [...first, { ...here, kind: 'unknown' }] : first;
  }
  if (ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node) || ts.isEnumMember(node))
    return node.initializer && follow(node.initializer);
  if (ts.isShorthandPropertyAssignment(node)) return follow(node.name);
  if (ts.isExpression(node) && isNullish(node)) return [];
  if (ts.isCallExpression(node)) return resultsOfCall(codebase, node, here);
  const declaration = codebase.graph.declarationOf(node);
  if (declaration?.kind === 'library') return [{ ...here, kind: 'package' }];
  if (declaration) {
    const isReplaced = isReplacedCode(codebase.graph.workspace, declaration.node);
    return [
      ...follow(declaration.node),
      ...(isReplaced ? [{ ...here, kind: 'unknown' as const }] : []),
    ];
  }
  const access = asAccess(node);
  if (access)
    return follow(access.receiver).flatMap(
      (holder) =>
        (holder.kind === 'known' && valuesUnder(codebase, holder, access.name)) || {
          ...here,
          kind: holder.kind === 'package' ? 'package' : 'unknown',
        },
    );
  const isLiteral =
    ts.isLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isObjectLiteralExpression(node) ||
    ts.isNewExpression(node) ||
    node.kind === ts.SyntaxKind.TrueKeyword ||
    node.kind === ts.SyntaxKind.FalseKeyword;
  if (isLiteral) return [{ ...here, kind: 'known' }];
  return ts.isExpression(node) ? alternativesIn(node)?.flatMap(follow) : undefined;
}

function isFilledLater(list: ts.NamedDeclaration): boolean {
  return referencesTo(list).some((use) => (methodCallOn(use)?.name ?? '') in CONTAINER_ADDERS);
}

function resultsOfCall(codebase: Classes, call: ts.CallExpression, here: Scoped): StaticValue[] {
  const parts = call.arguments.map((node) => ({ ...here, node }));
  if (parts[0] && codebase.graph.packageExport(call.expression, ANGULAR_CORE, ['forwardRef']))
    return staticValuesOf(codebase, parts[0]).flatMap((code) => returnedBy(codebase, code, []));
  return staticValuesOf(codebase, { ...here, node: call.expression }).flatMap((callee) =>
    hasBody(callee.node) && !call.arguments.some(ts.isSpreadElement)
      ? returnedBy(codebase, callee, parts)
      : { ...here, kind: callee.kind === 'package' ? 'package' : 'unknown' },
  );
}

/** What a function returns. With no `parts`, its parameters are unknown. */
export function returnedBy(
  codebase: Classes,
  callee: Scoped,
  parts?: readonly Scoped[],
): StaticValue[] {
  const { node: code } = callee;
  if (!hasBody(code)) return [{ ...callee, kind: 'unknown' }];
  const given = new Map(callee.given);
  for (const [index, parameter] of parts ? code.parameters.entries() : []) {
    const fallback = parameter.initializer && { node: parameter.initializer, given };
    if (!parameter.dotDotDotToken) given.set(parameter, [parts?.[index] ?? fallback ?? []].flat());
  }
  return resultsOf(code).flatMap((node) =>
    node ? staticValuesOf(codebase, { ...callee, node, given }) : [],
  );
}

/** What an object literal, or a class as a static member, has under a key. `undefined` if it has no such key. */
export function valuesUnder(
  codebase: Classes,
  holder: Scoped,
  key: string,
): StaticValue[] | undefined {
  const { node } = holder;
  const members: readonly ts.NamedDeclaration[] = ts.isObjectLiteralExpression(node)
    ? node.properties
    : ts.isClassLike(node) || ts.isEnumDeclaration(node)
      ? node.members
      : [];
  const own = members.findLast(({ name }) => nameText(name) === key);
  const found = [
    ...(own ? [staticValuesOf(codebase, { ...holder, node: own })] : []),
    ...members
      .filter((member) => member.pos > (own?.pos ?? -1))
      .filter(ts.isSpreadAssignment)
      .flatMap(({ expression }) => staticValuesOf(codebase, { ...holder, node: expression }))
      .map((part) =>
        part.kind === 'known'
          ? valuesUnder(codebase, part, key)
          : [{ ...part, kind: 'unknown' as const }],
      ),
  ].filter((values) => values !== undefined);
  return found.length ? found.flat() : undefined;
}

/** The values in a list, with nested lists, spreads and `concat` flattened. */
export function flattened(codebase: Classes, values: readonly StaticValue[]): StaticValue[] {
  return values.flatMap((value) => {
    const { node } = value;
    const method = asMethodCall(node);
    const parts = ts.isArrayLiteralExpression(node)
      ? node.elements
      : method?.name === 'concat' && [method.receiver, ...method.call.arguments];
    if (!parts) return value;
    return parts.flatMap((part) => {
      const element = ts.isSpreadElement(part) ? part.expression : part;
      return flattened(codebase, staticValuesOf(codebase, { ...value, node: element }));
    });
  });
}

/** Whether some options have a key, or cannot be followed. */
export function mayHaveKey(codebase: Classes, node: ts.Node, key: string): boolean {
  return staticValuesOf(codebase, { node }).some(
    (options) => !ts.isObjectLiteralExpression(options.node) || valuesUnder(codebase, options, key),
  );
}

/** The one string that literals and constants add up to. */
export function constantText(codebase: Classes, part: ts.Node, scope?: Scoped): string | undefined {
  if (ts.isTemplateLiteralToken(part)) return part.text;
  const [value, ...others] = staticValuesOf(codebase, { ...scope, node: part });
  if (!value || others.length || (value.depth ?? 0) > MAX_DEPTH) return undefined;
  const { node } = value;
  const parts = ts.isTemplateExpression(node)
    ? [node.head, ...node.templateSpans.flatMap((span) => [span.expression, span.literal])]
    : isBinary(node, ts.SyntaxKind.PlusToken) && [node.left, node.right];
  if (!parts) return ts.isStringLiteralLike(node) ? node.text : undefined;
  const texts = parts.map((each) => constantText(codebase, each, value));
  return texts.includes(undefined) ? undefined : texts.join('');
}
