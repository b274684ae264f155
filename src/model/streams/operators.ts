import ts from 'typescript';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import {
  LIBRARY_OPERATORS,
  RXJS_COMBINERS,
  RXJS_OPERATORS,
  type Trait,
  SCHEDULES_ITS_VALUES,
} from '../../known/operators';
import { RXJS } from '../../known/packages';
import { type LibraryName, rowFor } from '../../known/rows';
import { SCHEDULERS } from '../../known/sources';
import {
  FunctionWithBody,
  hasBody,
  propertyOf,
  propertyValue,
  resultsOf,
} from '../../syntax/nodes';
import { referencesTo, throughConstants } from '../../syntax/scope';
import { ANY_CALL, type Frame, isAnyCall, type Value } from '../flow/frame';
import { elementsOf, valuesOf } from '../flow/values';
import { libraryNameOf } from '../references/targets';
import { streamOf } from './stream';

// What do the arguments of a `pipe` do? Each is traced to a library's operator, whose traits come
// from `known/operators` and are adjusted for its options. A custom operator that only pipes others
// is expanded into them. Any other has no traits, and so may do anything.
//
//   const settled = () => pipe(debounceTime(300), take(1));
//   source.pipe(settled());   // debounceTime, take

/** One operator of a pipe, or a function such as `merge` that makes a stream of others. */
export interface Operator {
  /** The argument of `pipe`. All the operators inside one custom operator share it. */
  readonly written: ts.Expression;
  /** The call that makes it. */
  readonly node: ts.Node;
  readonly frame: Frame;
  readonly name: string | undefined;
  /** Absent where it is not known what the operator does. */
  readonly traits: readonly Trait[] | undefined;
}

const MAX_DEPTH = 8;

export function hasTrait({ traits }: Operator, ...any: Trait[]): boolean {
  return !!traits?.some((trait) => any.includes(trait));
}

/** Whether it is a function of the workspace that could not be expanded into known operators. */
export function isCustomOperator(
  operator: Operator,
): operator is Operator & { node: FunctionWithBody } {
  return !operator.traits && hasBody(operator.node);
}

export function argumentsOf({ node }: Operator): readonly ts.Expression[] {
  return ts.isCallExpression(node) ? node.arguments : [];
}

/** The operators of the arguments of one `pipe`, with custom ones expanded. */
export function operatorsIn(
  codebase: Codebase,
  given: readonly ts.Expression[],
  frame: Frame,
): Operator[] {
  return withRefCount(
    given.flatMap((node) =>
      isAnyCall(frame) ? inGeneral(codebase, node) : expand(codebase, node, node, frame, 0),
    ),
  );
}

const inGeneral = memoized((codebase, node: ts.Expression) =>
  expand(codebase, node, node, ANY_CALL, 0),
);

function expand(
  codebase: Codebase,
  written: ts.Expression,
  node: ts.Expression,
  frame: Frame,
  depth: number,
): Operator[] {
  const values = ts.isSpreadElement(node)
    ? elementsOf(codebase, node.expression, frame)
    : valuesOf(codebase, node, frame);
  const operators = values.flatMap((value): Operator[] => {
    const parts = depth < MAX_DEPTH ? partsOf(value) : undefined;
    if (parts) {
      const inner = parts
        .flat()
        .flatMap((part) => expand(codebase, written, part, value.frame, depth + 1));
      return parts.length > 1 ? inner.map(asOptional) : inner;
    }
    const name = value.kind === 'library' ? value.name.name : undefined;
    return [
      { written, node: value.node, frame: value.frame, name, traits: traitsOf(codebase, value) },
    ];
  });
  const isSure = values.length === 1 || ts.isSpreadElement(node);
  return isSure ? operators : operators.map(asOptional);
}

/**
 * An operator that is applied only on some paths cannot be relied on to limit or defer a stream.
 */
function asOptional(operator: Operator): Operator {
  const { name, traits } = operator;
  return {
    ...operator,
    name: hasTrait(operator, 'stops') ? undefined : name,
    traits: traits?.filter((trait) => trait !== 'limits' && trait !== 'defers'),
  };
}

/** The operators in `pipe(a, b)`, or on each path through `(source) => source.pipe(a, b)`. */
function partsOf(value: Value): (readonly ts.Expression[])[] | undefined {
  if (value.kind === 'library' && value.name.library === RXJS) {
    if (value.name.name === 'identity') return [];
    return value.name.name === 'pipe' && ts.isCallExpression(value.node)
      ? [value.node.arguments]
      : undefined;
  }
  const [parameter] = value.kind === 'function' ? value.node.parameters : [];
  if (!parameter || value.kind !== 'function') return undefined;
  const streams = resultsOf(value.node).map((result) => result && streamOf(result));
  const uses: readonly ts.Node[] = referencesTo(parameter);
  const isOnlyPiped =
    uses.length === streams.length &&
    streams.every((stream) => stream && uses.includes(stream.source));
  return isOnlyPiped && streams.length
    ? streams.map((stream) => stream?.operators ?? [])
    : undefined;
}

/** Whether a call of RxJS ends with a scheduler, which decides when its values come. */
export function hasScheduler(codebase: Codebase, call: ts.Node): boolean {
  const last = ts.isCallExpression(call) ? call.arguments.at(-1) : undefined;
  if (!last || ts.isLiteralExpression(last)) return false;
  const name = libraryNameOf(codebase, throughConstants(last));
  return (
    !!(name && rowFor(SCHEDULERS, name)) ||
    codebase.resolver.shapeOf(last).some((shape) => shape.includes('schedule'))
  );
}

function traitsOf(codebase: Codebase, value: Value): readonly Trait[] | undefined {
  if (value.kind !== 'library') return undefined;
  const { library, name } = value.name;
  if (SCHEDULES_ITS_VALUES.includes(name) && hasScheduler(codebase, value.node)) return undefined;
  const traits = (library === RXJS ? RXJS_OPERATORS : LIBRARY_OPERATORS[library])?.[name];
  return (
    traits &&
    adjusted(
      name,
      traits,
      ts.isCallExpression(value.node) ? value.node.arguments.map(throughConstants) : [],
    )
  );
}

/** Adjusts an operator's traits for its arguments, such as `shareReplay({ refCount: true })`. */
function adjusted(
  name: string,
  traits: readonly Trait[],
  [first, second]: readonly ts.Expression[],
): readonly Trait[] | undefined {
  const options = first && ts.isObjectLiteralExpression(first) ? first : undefined;
  const without = (trait: Trait): Trait[] => traits.filter((other) => other !== trait);
  switch (name) {
    case 'shareReplay':
      return propertyValue(options, 'refCount')?.kind === ts.SyntaxKind.TrueKeyword
        ? without('keepsSource')
        : traits;
    case 'share':
      return first && (!options || propertyOf(options, 'resetOnRefCountZero'))
        ? ['keepsSource']
        : traits;
    case 'catchError':
      return first && hasBody(first) && first.parameters.length > 1
        ? [...traits, 'resubscribes']
        : traits;
    case 'first':
    case 'elementAt':
      return without(second ? 'fails' : 'flushes');
    case 'timeout':
      return propertyOf(options, 'with') ? undefined : traits;
    default:
      // A scheduler of the caller's choosing may run at once.
      return second && traits.includes('defers') ? without('defers') : traits;
  }
}

/** With `refCount()` after it, `publish` no longer stays subscribed to its source. */
function withRefCount(operators: Operator[]): Operator[] {
  return operators.map((operator, index) =>
    operators[index + 1]?.name === 'refCount'
      ? { ...operator, traits: operator.traits?.filter((trait) => trait !== 'keepsSource') }
      : operator,
  );
}

/** The operator that a call such as `merge(a, b)` stands for. */
export function combinerOf(
  call: ts.Node,
  { library, name }: LibraryName,
  frame: Frame,
): Operator | undefined {
  const traits = library === RXJS ? RXJS_COMBINERS[name] : undefined;
  return traits && ts.isCallExpression(call)
    ? { written: call, node: call, frame, name, traits }
    : undefined;
}

/** It holds values back until an inner stream completes. */
export function isQueue(operator: Operator): boolean {
  const name = operator.name ?? '';
  return (
    /^concat(Map|All)/.test(name) ||
    (/^(merge(Map|Scan)|expand)/.test(name) && argumentsOf(operator).length > 1)
  );
}

/** It unsubscribes from its other streams when its source, or any one of them, completes. */
export function unsubscribesFromJoined(operator: Operator): boolean {
  return (
    hasTrait(operator, 'joins', 'projects') &&
    (!hasTrait(operator, 'outlives') ||
      /^(zip|forkJoin|race|sequenceEqual)/.test(operator.name ?? ''))
  );
}
