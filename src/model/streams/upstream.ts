import ts from 'typescript';
import { decoratorCallee } from '../../classes/angular';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { BUILT_IN, RXJS } from '../../known/packages';
import { rowFor } from '../../known/rows';
import { type SourceKind, type SourceRow, SOURCES, SUBJECTS } from '../../known/sources';
import { importBehind } from '../../syntax/imports';
import {
  asMethodCall,
  decoratorsOf,
  hasModifier,
  isNullish,
  nameText,
  propertyValue,
  resultsOf,
} from '../../syntax/nodes';
import { cached, closure, firstResult, groupBy } from '../../workspace/collections';
import { ANY_CALL, type Frame, isAnyCall, placesOn, type Trail, type Value } from '../flow/frame';
import { contentsOf, elementsOf, returnedValues, valuesOf } from '../flow/values';
import { tokenNamedBy } from '../providers/entries';
import { libraryNameOf } from '../references/targets';
import { rowForOwn } from '../references/team-rows';
import {
  argumentsOf,
  combinerOf,
  hasTrait,
  isCustomOperator,
  type Operator,
  operatorsIn,
  hasScheduler,
} from './operators';

// What is upstream of an observable? This traces the expression to where it is created, and builds
// a tree whose nodes are operators and whose leaves are sources. Inner and combined streams are
// branches too. An expression with several possible values gives one tree for each. What cannot be
// traced becomes an `unknown` source.
//
//   this.query$.pipe(switchMap((query) => this.http.get(query)))
//   // switchMap: its input is the subject query$, and its other stream is a request

/** Where the values of a stream start. */
export interface Source {
  /** `subject`: made by `new` in the workspace. `producer`: `new Observable(…)`. */
  readonly kind: SourceKind | 'subject' | 'producer' | 'unknown';
  /** Where it is created, with the declarations that lead there. */
  readonly value: Value;
  readonly row?: SourceRow;
}

export interface OperatorStage {
  readonly kind: 'stage';
  readonly operator: Operator;
  /** What it is applied to: any one of these. A function such as `merge` has none. */
  readonly inputs: readonly Upstream[];
  /** What else it subscribes to. */
  readonly others: readonly Upstream[];
}

/** How a stream is put together, from its last operator back to its sources. */
export type Upstream = Source | OperatorStage;

const MAX_PARTS = 400;

/** One upstream for each value that an observable expression may have. */
export function upstreamsOf(
  codebase: Codebase,
  node: ts.Expression,
  frame?: Frame,
): readonly Upstream[] {
  return frame && !isAnyCall(frame)
    ? new UpstreamReader(codebase).of(node, frame)
    : inGeneral(codebase, node);
}

const inGeneral = memoized((codebase, node: ts.Expression) =>
  new UpstreamReader(codebase).of(node, ANY_CALL),
);

export function upstreamsOfValue(codebase: Codebase, value: Value): readonly Upstream[] {
  return new UpstreamReader(codebase).ofValue(value);
}

/** Every operator and source in some upstreams. */
export function upstreamParts(upstreams: readonly Upstream[]): Upstream[] {
  return [
    ...closure(upstreams, (upstream) =>
      upstream.kind === 'stage' ? [...upstream.inputs, ...upstream.others] : [],
    ),
  ];
}

export function sourcesOf(upstreams: readonly Upstream[]): Source[] {
  return upstreamParts(upstreams).filter((upstream) => upstream.kind !== 'stage');
}

export function stagesOf(upstreams: readonly Upstream[]): OperatorStage[] {
  return upstreamParts(upstreams).filter((upstream) => upstream.kind === 'stage');
}

const joinedByOperator = new WeakMap<Operator, readonly Upstream[]>();

class UpstreamReader {
  private readonly open = new Set<ts.Node>();
  private parts = 0;

  constructor(private readonly codebase: Codebase) {}

  of(node: ts.Expression, frame: Frame, trail?: Trail): readonly Upstream[] {
    // Subclasses that inject the same token again all get the same stream, so one is enough.
    const alike = groupBy(valuesOf(this.codebase, node, frame, trail), (value) =>
      value.kind === 'injected' ? (tokenNamedBy(this.codebase, value.token) ?? value) : value,
    );
    return [...alike.values()].flatMap(([value]) => (value ? this.ofValue(value) : []));
  }

  ofValue(value: Value): readonly Upstream[] {
    // `a = a.pipe(…)` adds no source to those of the earlier value.
    if (this.open.has(value.node) && !value.frame.arguments) return [];
    if (++this.parts > MAX_PARTS) return [{ kind: 'unknown', value }];
    this.open.add(value.node);
    const upstreams = this.read(value);
    this.open.delete(value.node);
    return upstreams;
  }

  private read(value: Value): readonly Upstream[] {
    const { node, frame, trail } = value;
    const listed = teamRowOf(this.codebase, value);
    if (listed) return [{ kind: listed.kind, value, row: listed }];
    if (value.kind === 'injected') return [this.injected(value)];
    if (value.kind === 'made') return this.made(value);
    if (value.kind !== 'library') return [this.decorated(value)];

    const method = value.name.library === RXJS ? asMethodCall(node) : undefined;
    if (method?.name === 'create' && value.name.holder === 'Observable')
      return [{ kind: 'producer', value }];
    if (method?.name === 'asObservable') return this.of(method.receiver, frame, trail);
    if (method?.name === 'pipe') {
      return operatorsIn(this.codebase, method.call.arguments, frame).reduce(
        (inputs, operator) => [this.stage(operator, inputs, trail)],
        this.of(method.receiver, frame, trail),
      );
    }
    const combiner = combinerOf(node, value.name, frame);
    if (combiner) return [this.stage(combiner, [], trail)];
    const row = rowFor(SOURCES, value.name);
    const isPeriodic = value.name.name === 'timer' && (node as ts.CallExpression).arguments?.[1];
    if (!row) return [{ kind: isPromise(this.codebase, node) ? 'once' : 'foreign', value }];
    const isOther =
      ts.isCallExpression(node) && node.arguments.length > (row.unlessGiven ?? Infinity);
    if (isOther || (row.kind === 'immediate' && hasScheduler(this.codebase, node)))
      return [{ kind: 'foreign', value }];
    return [{ kind: isPeriodic ? 'clock' : row.kind, value, row }];
  }

  /** A field that a library's decorator fills. */
  private decorated(value: Value): Source {
    const row = firstResult(decoratorsOf(value.node), (decorator) => {
      const name = libraryNameOf(this.codebase, decoratorCallee(decorator));
      return name && rowFor(SOURCES, name);
    });
    return { kind: row?.kind ?? 'unknown', value, row };
  }

  /** An object that is a stream itself, such as a store. */
  private injected(value: Value & { kind: 'injected' }): Source {
    const [declaration] = this.codebase.resolver.declarationsOf(value.token);
    if (declaration?.kind !== 'library') return { kind: 'unknown', value };
    const row = rowFor(SOURCES, declaration);
    return { kind: row?.kind ?? 'foreign', value, row };
  }

  private made(value: Value): Upstream[] {
    const { node } = value;
    if (isNullish(node)) return [];
    if (ts.isArrayLiteralExpression(node) || ts.isLiteralExpression(node))
      return [{ kind: 'immediate', value }];
    const name = ts.isNewExpression(node) && libraryNameOf(this.codebase, node.expression);
    if (!name) return [{ kind: 'unknown', value }];
    if (rowFor(SUBJECTS, name)) return [{ kind: 'subject', value }];
    if (name.library === RXJS && name.name === 'Observable') return [{ kind: 'producer', value }];
    return [{ kind: rowFor(SOURCES, name)?.kind ?? 'foreign', value }];
  }

  stage(operator: Operator, inputs: readonly Upstream[], trail: Trail | undefined): OperatorStage {
    const { codebase } = this;
    const { frame, node, name } = operator;
    const given = argumentsOf(operator).slice(name === 'iif' || name === 'using' ? 1 : 0);
    const values = hasTrait(operator, 'joins', 'projects')
      ? given.flatMap((argument) =>
          ts.isSpreadElement(argument)
            ? elementsOf(codebase, argument.expression, frame)
            : valuesOf(codebase, argument, frame, trail),
        )
      : [];
    const others = values.flatMap((value, index): readonly Upstream[] => {
      if (value.kind === 'function') {
        // Of the functions given to an operator such as `mergeMap`, only the first returns a
        // stream.
        const isProjection =
          hasTrait(operator, 'projects') && (index === 0 || hasTrait(operator, 'joins'));
        if (hasTrait(operator, 'projectsLists'))
          return returnedValues(codebase, value.node, value.frame).flatMap((all) =>
            this.joined(all),
          );
        return isProjection ? this.results(value) : [];
      }
      if (ts.isNumericLiteral(value.node)) return [];
      if (!hasTrait(operator, 'joins') && value.kind === 'library' && value.name.name === 'of')
        return [{ kind: 'immediate', value }];
      return name === 'from' ? this.ofValue(value) : this.joined(value);
    });
    const flattened: Upstream[] = hasTrait(operator, 'flattens') ? [unknownUpstream(node)] : [];
    // Whatever a custom operator does with its source, its subscriber gets the stream that it
    // returns.
    const returned = isCustomOperator(operator)
      ? this.results({ kind: 'function', node: operator.node, frame, trail })
      : [];
    const stage = {
      kind: 'stage' as const,
      operator,
      inputs,
      others: [...others, ...flattened, ...returned],
    };
    joinedByOperator.set(operator, stage.others);
    return stage;
  }

  private results(value: Value & { kind: 'function' }): readonly Upstream[] {
    const { node, frame, trail } = value;
    if (hasModifier(node, ts.SyntaxKind.AsyncKeyword)) return [{ kind: 'once', value }];
    return resultsOf(node).flatMap((result) => (result ? this.of(result, frame, trail) : []));
  }

  /** A stream, or an array or an object of streams. */
  private joined(value: Value): readonly Upstream[] {
    const { codebase } = this;
    const { node, frame, trail } = value;
    const isList =
      value.kind === 'library' && value.name.library === BUILT_IN && !rowFor(SOURCES, value.name);
    if (isList || ts.isArrayLiteralExpression(node))
      return contentsOf(codebase, value).flatMap((element) => this.ofValue(element));
    if (ts.isObjectLiteralExpression(node)) {
      return node.properties.flatMap((property) => {
        const part = propertyValue(node, nameText(property.name) ?? '');
        return part ? this.of(part, frame, trail) : [{ kind: 'unknown' as const, value }];
      });
    }
    return this.ofValue(value);
  }
}

function teamRowOf({ streams }: Codebase, value: Value): SourceRow | undefined {
  if (!streams?.length) return undefined;
  return (
    firstResult(placesOn(value.trail), ({ parent }) => rowForOwn(streams, parent)) ??
    (value.kind === 'library' ? rowFor(streams, value.name) : undefined)
  );
}

function isPromise({ resolver, staysNear }: Codebase, node: ts.Node): boolean {
  const shapes = staysNear ? [] : resolver.shapeOf(node);
  const fits = (shape: readonly string[]): boolean =>
    ['then', 'catch', 'finally'].every((name) => shape.includes(name)) &&
    !shape.includes('subscribe');
  return shapes.length > 0 && shapes.every(fits);
}

/** The other streams that an operator subscribes to. */
export function joinedUpstreams(codebase: Codebase, operator: Operator): readonly Upstream[] {
  return cached(
    joinedByOperator,
    operator,
    () => new UpstreamReader(codebase).stage(operator, [], undefined).others,
  );
}

export function unknownUpstream(node: ts.Node): Source {
  return { kind: 'unknown', value: { kind: 'unknown', node, frame: ANY_CALL } };
}

/** Whether a stream may notify its subscriber before `subscribe` returns. */
export function mayEmitAtOnce(upstreams: readonly Upstream[], isAtOnce = mayStartAtOnce): boolean {
  return upstreams.some((upstream) => {
    if (upstream.kind !== 'stage') return isAtOnce(upstream);
    const { operator, inputs, others } = upstream;
    const joined = hasTrait(operator, 'joinsLate') && inputs.length ? [] : others;
    const active = joined.filter((part) => operator.name !== 'takeUntil' || !isPlainSubject(part));
    const parts = [...inputs, ...active];
    return !operator.traits || operator.name === 'startWith' || mayEmitAtOnce(parts, isAtOnce);
  });
}

export function mayStartAtOnce({ kind, row }: Source): boolean {
  return row?.library !== '@angular/forms' && !['once', 'clock', 'request', 'never'].includes(kind);
}

/** It has no value for a new subscriber, so as a notifier it ends nothing at once. */
function isPlainSubject(part: Upstream): boolean {
  const made = part.kind === 'subject' && (part.value.node as ts.NewExpression);
  return !!made && importBehind(made.expression)?.name === 'Subject';
}
