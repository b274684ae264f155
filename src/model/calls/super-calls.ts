import ts from 'typescript';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { isSelf, selfMemberName } from '../../classes/self-uses';
import { RXJS } from '../../known/packages';
import {
  asAccess,
  asMethodCall,
  calleeName,
  enclosingFunction,
  findAll,
  type FunctionWithBody,
  hasBody,
  isBinary,
  isInlineFunction,
  isNullish,
  isSuper,
  stringValue,
  unwrap,
  walk,
  withWrappers,
} from '../../syntax/nodes';
import { declarationOf, throughConstants } from '../../syntax/scope';
import { closure } from '../../workspace/collections';
import type { Assumptions } from '../flow/conditions';
import { ControlFlow, MAY_THROW } from '../flow/control-flow';
import { type Flow, inOrder, type BranchTaken } from '../flow/paths';
import { callbackRowOf, timingOf } from '../streams/callbacks';
import { packageCall, subscribedStream } from '../streams/stream';

// Does an override call its base's method always, sometimes, later or never? This runs
// `ControlFlow` over the method, following the class's own helpers and the callbacks that run at
// once. A path that throws does not count as missing the call, and a test of whether the base's
// method exists is taken to pass.
//
//   ngOnInit() { if (this.id) super.ngOnInit(); }   // 'sometimes'
//   ngOnInit() { setTimeout(() => super.ngOnInit()); }   // 'deferred'

export type SuperVerdict =
  | { readonly kind: 'always' }
  | { readonly kind: 'sometimes'; readonly missed: readonly BranchTaken[] }
  /**
   * Only from a callback, or by passing the base's method on. `isSure`: every path schedules a
   * call.
   */
  | { readonly kind: 'deferred'; readonly node: ts.Node; readonly isSure: boolean }
  | { readonly kind: 'never'; readonly deadCall: ts.Node | undefined };

const CALLED: Flow = new Map([
  ['next', { called: true }],
  ['throw', { called: true }],
]);
const MAX_HELPER_DEPTH = 8;

export class SuperCalls {
  private readonly flows = new Map<FunctionWithBody, Flow>();
  private readonly controlFlow = new ControlFlow({
    call: (node) => this.flowOfCall(node),
    truth: (condition) => this.truthOf(condition) ?? this.assumptions?.truthOf(condition),
  });
  private depth = 0;
  private countsScheduled = false;

  constructor(
    private readonly codebase: Codebase,
    private readonly link: InheritanceChain,
    private readonly method: string,
    private readonly assumptions?: Assumptions,
  ) {}

  verdictOf(code: FunctionWithBody): SuperVerdict {
    const flow = this.flowOf(code);
    const missed = flow.get('next')?.missed;
    if (!missed) return { kind: 'always' };
    if (flow.get('next')?.called || flow.get('throw')?.called) return { kind: 'sometimes', missed };

    const references = this.referencesFrom(code);
    const deferred = references.find((node) => {
      const host = enclosingFunction(node);
      return (host && !this.flows.has(host)) || isHandedOn(node);
    });
    if (deferred) return { kind: 'deferred', node: deferred, isSure: this.isScheduledBy(code) };
    return {
      kind: 'never',
      deadCall: references.find((node) => !ts.isExpressionStatement(node.parent)),
    };
  }

  /** Whether a call invokes the base's method itself. */
  isSuperCall(call: ts.CallExpression): boolean {
    return this.isBaseMethod(calledFunction(call));
  }

  /** The own method or local function that a call runs. */
  helperOf(call: ts.CallExpression): FunctionWithBody | undefined {
    const callee = calledFunction(call);
    const name = selfMemberName(callee);
    if (name !== undefined) return this.link.info.members.get(name)?.code;
    const local = ts.isIdentifier(callee) ? declarationOf(callee) : callee;
    return local && hasBody(local) && enclosingFunction(local) ? local : undefined;
  }

  /** Whether a call reaches the base's method, directly or through helpers. */
  reaches(call: ts.CallExpression): boolean {
    return [...this.flowOfCall(call).values()].some(({ called }) => called);
  }

  private isScheduledBy(code: FunctionWithBody): boolean {
    const scheduling = new SuperCalls(this.codebase, this.link, this.method);
    scheduling.countsScheduled = true;
    return !scheduling.flowOf(code).get('next')?.missed;
  }

  private flowOf(code: FunctionWithBody): Flow {
    const known = this.flows.get(code);
    if (known) return known;
    if (code.asteriskToken && this.depth > 0) return MAY_THROW;
    if (this.depth > MAX_HELPER_DEPTH) return MAY_THROW;
    // A recursive call finds this entry, and counts as any other call.
    this.flows.set(code, MAY_THROW);
    this.depth++;
    const flow = this.controlFlow.ofFunction(code);
    this.depth--;
    this.flows.set(code, flow);
    return flow;
  }

  private flowOfCall(call: ts.CallExpression | ts.NewExpression): Flow {
    if (ts.isNewExpression(call)) {
      const executor = calleeName(call) === 'Promise' && call.arguments?.[0];
      return executor && isInlineFunction(executor) ? this.flowOf(executor) : MAY_THROW;
    }
    if (this.isSuperCall(call)) return CALLED;
    const helper = this.helperOf(call);
    if (helper) return this.flowOf(helper);
    const [task] =
      this.countsScheduled && runsCallbackOnce(this.codebase, call, this.method)
        ? call.arguments.map(unwrap)
        : [];
    if (task)
      return isInlineFunction(task)
        ? this.flowOf(task)
        : this.isBaseMethod(asMethodCall(task)?.receiver ?? task)
          ? CALLED
          : MAY_THROW;
    const callbacks = call.arguments
      .map(unwrap)
      .filter(isInlineFunction)
      .filter((node) => timingOf(this.codebase, node)?.when === 'now');
    return callbacks.length ? inOrder(callbacks.map((node) => this.flowOf(node))) : MAY_THROW;
  }

  /** A guard that only asks whether the base's method exists is always passed. */
  private truthOf(condition: ts.Expression): boolean | undefined {
    if (!ts.isCallExpression(condition) && this.isBaseMethod(calledFunction(condition)))
      return true;
    const { SyntaxKind } = ts;
    if (
      isBinary(condition, SyntaxKind.InKeyword) &&
      stringValue(condition.left) === this.method &&
      asAccess(condition.right)?.name === 'prototype'
    )
      return true;
    const equal = [SyntaxKind.EqualsEqualsEqualsToken, SyntaxKind.EqualsEqualsToken];
    const unequal = [SyntaxKind.ExclamationEqualsEqualsToken, SyntaxKind.ExclamationEqualsToken];
    if (!isBinary(condition, ...equal, ...unequal)) return undefined;
    const left = unwrap(condition.left);
    if (!this.isBaseMethod(throughConstants(ts.isTypeOfExpression(left) ? left.expression : left)))
      return undefined;
    const asksForPresence =
      !isNullish(condition.right) && stringValue(condition.right) !== 'undefined';
    return asksForPresence === equal.includes(condition.operatorToken.kind);
  }

  private isBaseMethod(expression: ts.Expression): boolean {
    const access = asAccess(expression);
    if (access?.name !== this.method) return false;
    if (isSuper(access.receiver)) return true;
    const holder = throughConstants(access.receiver);
    if (ts.isCallExpression(holder)) return calleeName(holder) === 'getPrototypeOf';
    const prototype = asAccess(holder);
    if (prototype?.name !== 'prototype') return false;
    // A class further up would skip the nearest base. One that cannot be resolved is trusted.
    const named = this.codebase.graph.classNamedBy(prototype.receiver);
    return (
      !named || named.find(this.method)?.member === this.link.parent?.find(this.method)?.member
    );
  }

  /** Each mention of the base's method in `code` and in the own members that it mentions. */
  private referencesFrom(code: FunctionWithBody): ts.Expression[] {
    const found: ts.Expression[] = [];
    closure([code], ({ body }) => {
      walk(body, (node) => {
        if (asAccess(node)?.node === node && this.isBaseMethod(node as ts.Expression))
          found.push(node as ts.Expression);
        return !ts.isClassLike(node);
      });
      return findAll(body, ts.isPropertyAccessExpression).flatMap(
        (node) => this.link.info.members.get(selfMemberName(node) ?? '')?.code ?? [],
      );
    });
    return found;
  }
}

/** What runs for `f()`, `f.call(this)`, `f.apply(this)`, and a constant holding `f.bind(this)`. */
function calledFunction(expression: ts.Expression): ts.Expression {
  const call = ts.isCallExpression(expression) ? expression : undefined;
  const callee = throughConstants(call?.expression ?? expression);
  const bound = asMethodCall(callee);
  if (call && bound?.name === 'bind') return bound.receiver;
  const indirect = asAccess(callee);
  const [instance] = call?.arguments ?? [];
  const isIndirect =
    (indirect?.name === 'call' || indirect?.name === 'apply') &&
    (!call || (instance && isSelf(instance)));
  return indirect && isIndirect ? throughConstants(indirect.receiver) : callee;
}

function isHandedOn(reference: ts.Node): boolean {
  const outer = withWrappers(reference);
  const { parent } = outer;
  return (
    asAccess(parent)?.name === 'bind' ||
    (ts.isCallExpression(parent) && parent.expression !== outer)
  );
}

/**
 * Whether a callback is expected to run once: that of a promise, or of a stream's first value. A
 * timer counts only in the `ngAfter…` hooks, where it is the usual way to change checked state.
 */
function runsCallbackOnce(codebase: Codebase, call: ts.CallExpression, hook: string): boolean {
  const { when, isSure, isTimer } = callbackRowOf(codebase, call) ?? {};
  const last = subscribedStream(call)?.operators.at(-1);
  const limit = packageCall(codebase.graph, last, RXJS, ['take', 'first']);
  const [count] = last && ts.isCallExpression(last) ? last.arguments : [];
  return (
    (!!isSure && when !== 'now' && (!isTimer || hook.startsWith('ngAfter'))) ||
    limit === 'first' ||
    (limit === 'take' && !!count && ts.isNumericLiteral(count) && count.text === '1')
  );
}
