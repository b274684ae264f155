import ts from 'typescript';
import { type FunctionWithBody, isBinary, negated, unwrap } from '../../syntax/nodes';
import {
  either,
  type Exit,
  type Flow,
  follow,
  inOrder,
  leave,
  NO_PATH,
  NOTHING,
  route,
} from './paths';

// Does every path through a function make a certain call? Each statement becomes a `Flow`, which
// sums up its paths by how they exit, and flows are combined bottom-up, so each node is visited
// once. The caller says which calls count, and which conditions are known. Any other condition may
// go either way, so a path that misses the call may be one that never runs.
//
//   if (this.ready) super.ngOnInit();   // called on one path, missed where `this.ready` is false

const { SyntaxKind } = ts;

export const MAY_THROW = either(NOTHING, leave('throw'));

export interface FlowHooks {
  /** What a call does once its arguments are evaluated. */
  call(node: ts.CallExpression | ts.NewExpression): Flow;
  /** The value of a condition, where the caller knows it. */
  truth(condition: ts.Expression): boolean | undefined;
}

export class ControlFlow {
  constructor(private readonly hooks: FlowHooks) {}

  /** The paths of one call of a function: they leave by `next` or `throw`. */
  ofFunction({ body }: FunctionWithBody): Flow {
    return route(ts.isBlock(body) ? this.statement(body) : this.expression(body), {
      return: NOTHING,
    });
  }

  private statement(node: ts.Statement | undefined, labels: readonly string[] = []): Flow {
    if (!node) return NOTHING;
    if (ts.isBlock(node)) return this.statements(node.statements);
    if (ts.isIfStatement(node)) {
      return route(this.condition(node.expression), {
        true: this.statement(node.thenStatement),
        false: this.statement(node.elseStatement),
      });
    }
    if (ts.isReturnStatement(node)) {
      return inOrder([this.expression(node.expression), leave('return', { node, way: 'returns' })]);
    }
    if (ts.isThrowStatement(node))
      return inOrder([this.expression(node.expression), leave('throw')]);
    if (ts.isBreakOrContinueStatement(node)) {
      return leave(`${ts.isBreakStatement(node) ? 'break' : 'continue'} ${node.label?.text ?? ''}`);
    }
    if (ts.isLabeledStatement(node)) {
      const label = node.label.text;
      return route(this.statement(node.statement, [...labels, label]), {
        [`break ${label}`]: NOTHING,
      });
    }
    if (ts.isIterationStatement(node, false)) return this.loop(node, labels);
    if (ts.isSwitchStatement(node)) return this.switch(node);
    return ts.isTryStatement(node) ? this.try(node) : this.expression(node);
  }

  private statements(nodes: readonly ts.Statement[]): Flow {
    return inOrder(nodes.map((node) => this.statement(node)));
  }

  private loop(node: ts.IterationStatement, labels: readonly string[]): Flow {
    const continues: Exit[] = ['', ...labels].map((label) => `continue ${label}` as const);
    const body = follow(this.statement(node.statement), (exit) =>
      continues.includes(exit) ? NOTHING : undefined,
    );
    const { start, test, step } = this.loopParts(node);
    const round = route(test, { true: inOrder([body, step]), false: leave('break ') });
    // Whether the call is made cannot change after the second round.
    const rounds = route(round, { next: route(round, { next: NO_PATH }) });
    const runsOnce =
      ts.isDoStatement(node) || (ts.isForOfStatement(node) && hasElements(node.expression));
    return route(inOrder([start, runsOnce ? body : NOTHING, rounds]), { 'break ': NOTHING });
  }

  private loopParts(node: ts.IterationStatement): Record<'start' | 'test' | 'step', Flow> {
    if (ts.isForStatement(node)) {
      return {
        start: this.expression(node.initializer),
        test: node.condition ? this.condition(node.condition) : leave('true'),
        step: this.expression(node.incrementor),
      };
    }
    const { expression } = node as ts.WhileStatement | ts.DoStatement | ts.ForInOrOfStatement;
    if (ts.isWhileStatement(node) || ts.isDoStatement(node)) {
      return { start: NOTHING, test: this.condition(expression), step: NOTHING };
    }
    const test = either(leave('true'), leave('false', { node: expression, way: 'empty' }));
    return { start: this.expression(expression), test, step: NOTHING };
  }

  private switch({ expression, caseBlock: { clauses } }: ts.SwitchStatement): Flow {
    let entries = clauses.some(ts.isDefaultClause)
      ? NO_PATH
      : leave('next', { node: expression, way: 'no-case' });
    let fallThrough = NOTHING;
    for (const clause of [...clauses].reverse()) {
      fallThrough = inOrder([this.statements(clause.statements), fallThrough]);
      const entered = inOrder([leave('next', { node: clause, way: 'case' }), fallThrough]);
      entries = either(route(entered, { 'break ': NOTHING }), entries);
    }
    return inOrder([this.expression(expression), entries]);
  }

  private try({ tryBlock, catchClause, finallyBlock }: ts.TryStatement): Flow {
    const handler =
      catchClause &&
      inOrder([
        leave('next', { node: tryBlock, way: 'throws' }),
        this.statement(catchClause.block),
      ]);
    const guarded = route(this.statement(tryBlock), { throw: handler });
    const finalizer = this.statement(finallyBlock);
    return follow(guarded, (exit) => route(finalizer, { next: leave(exit) }));
  }

  private condition(expression: ts.Expression): Flow {
    const node = unwrap(expression);
    const known = literalTruth(node) ?? this.hooks.truth(node);
    if (known !== undefined) return leave(`${known}`);
    const operand = negated(node);
    if (operand)
      return route(this.condition(operand), { true: leave('false'), false: leave('true') });
    if (isBinary(node, SyntaxKind.AmpersandAmpersandToken, SyntaxKind.BarBarToken)) {
      const goesOn = node.operatorToken.kind === SyntaxKind.AmpersandAmpersandToken;
      return route(this.condition(node.left), { [`${goesOn}`]: this.condition(node.right) });
    }
    const ways = either(
      leave('true', { node, way: 'true' }),
      leave('false', { node, way: 'false' }),
    );
    return inOrder([this.expression(node), ways]);
  }

  private expression(node: ts.Node | undefined): Flow {
    if (!node || ts.isFunctionLike(node) || ts.isClassLike(node)) return NOTHING;
    if (ts.isConditionalExpression(node)) {
      return route(this.condition(node.condition), {
        true: this.expression(node.whenTrue),
        false: this.expression(node.whenFalse),
      });
    }
    const shortCircuit = ts.isBinaryExpression(node) && this.shortCircuit(node);
    if (shortCircuit) return shortCircuit;
    if (ts.isCallExpression(node)) return this.call(node);
    const parts: Flow[] = [];
    ts.forEachChild(node, (child) => void parts.push(this.expression(child)));
    if (ts.isNewExpression(node)) parts.push(this.hooks.call(node));
    return inOrder(ts.isAwaitExpression(node) ? [...parts, MAY_THROW] : parts);
  }

  private shortCircuit({ left, operatorToken, right }: ts.BinaryExpression): Flow | undefined {
    switch (operatorToken.kind) {
      case SyntaxKind.AmpersandAmpersandToken:
      case SyntaxKind.AmpersandAmpersandEqualsToken:
        return route(this.condition(left), { true: this.expression(right), false: NOTHING });
      case SyntaxKind.BarBarToken:
      case SyntaxKind.BarBarEqualsToken:
        return route(this.condition(left), { true: NOTHING, false: this.expression(right) });
      case SyntaxKind.QuestionQuestionToken:
      case SyntaxKind.QuestionQuestionEqualsToken:
        return inOrder([
          this.expression(left),
          either(this.expression(right), leave('next', { node: left, way: 'true' })),
        ]);
      default:
        return undefined;
    }
  }

  private call(node: ts.CallExpression): Flow {
    const made = inOrder([
      ...node.arguments.map((argument) => this.expression(argument)),
      this.hooks.call(node),
    ]);
    const mayStop = ts.isOptionalChain(node) && this.hooks.truth(node.expression) !== true;
    const skipped = mayStop ? leave('next', { node: node.expression, way: 'nullish' }) : NO_PATH;
    return inOrder([this.expression(node.expression), either(made, skipped)]);
  }
}

function literalTruth(node: ts.Expression): boolean | undefined {
  if (node.kind === SyntaxKind.TrueKeyword) return true;
  if (node.kind === SyntaxKind.FalseKeyword) return false;
  return ts.isNumericLiteral(node) ? Number(node.text) !== 0 : undefined;
}

function hasElements(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  return (
    ts.isArrayLiteralExpression(node) &&
    node.elements.some((element) => !ts.isSpreadElement(element))
  );
}
