// May a field be unset where teardown uses it? It is set if its initialiser, a constructor or a
// set-up hook always sets it and nothing clears it, or if the code has just set or tested it. Any
// other field may be unset.
//
//   ngOnInit() { this.chart = new Chart(); }   // unset until the view is first checked
//   draw() { this.chart = new Chart(); }       // may be unset

import ts from 'typescript';
import {
  decoratorCallee,
  injectedToken,
  isService,
  angularDecorator,
  decoratorArgument,
} from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { type Member, ownerOf } from '../../classes/class-info';
import type { InheritanceChain, Inherited } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { usesOf, memberAround, selfMemberName, isSelf } from '../../classes/self-uses';
import { LOOK_UPS } from '../../known/calls';
import { SET_UP_HOOKS, isHook } from '../../known/hooks';
import { ANGULAR_CORE } from '../../known/packages';
import { rowFor } from '../../known/rows';
import {
  decoratorsOf,
  propertyValue,
  contains,
  enclosingFunction,
  isNullish,
  negated,
  expressionOf,
  isAssignment,
  asMethodCall,
  isInlineFunction,
  isSuper,
  statementsOf,
  unwrap,
  stringValue,
} from '../../syntax/nodes';
import { conditionsAt } from '../flow/conditions';
import { isOnlySetInCode } from '../flow/overwrites';
import { hasForeignDecorator } from '../references/binding-uses';
import { assignedValues, usesOfMember } from '../references/member-uses';
import { libraryNameOf } from '../references/targets';
import { hasKnownSelector, mayMatch } from '../templates/matching';
import { templateFactsOf } from '../templates/template-facts';
import { teardownOf, mayLeaveOrWait } from './hook-run';
import { truthWhileMissing } from './release-conditions';
import { callersOfRelease, codeReachedFrom, isWithinAny } from './release-on-destroy';
import { releaseTargetOf } from './release-targets';

export type Absence = 'possible' | 'until-checked';

/** Whether a node runs only if a test has ruled out that a value is `missing`. */
export function isTested(
  graph: ClassGraph,
  node: ts.Node,
  missing: null | undefined,
  isValue: (expression: ts.Expression) => boolean,
): boolean {
  return conditionsAt(node).some(
    ({ test, holds }) => truthWhileMissing(graph, test, missing, isValue) === !holds,
  );
}

export class FieldState {
  /** `alias` is the name by which the code reads it, which may be a getter's. */
  constructor(
    private readonly codebase: Codebase,
    private readonly instance: InheritanceChain,
    private readonly field: Member,
    private readonly alias: string,
    private readonly isDestroyed: boolean,
  ) {}

  absenceAt(use: ts.Node): Absence | undefined {
    const { codebase, instance, field } = this;
    const clears = assignedValues(codebase, field.node, instance).filter(mayBeNullish);
    const deletes = instance.classes
      .flatMap((info) => usesOf(info, field.name))
      .filter(({ node }) => ts.isDeleteExpression(node.parent));
    const isCleared = [...clears, ...deletes.map(({ node }) => node)].some(
      (node) => !this.comesAfter(node, use),
    );
    const absence = isCleared ? 'possible' : this.firstAbsence();
    const nulls = [field.initializer, ...clears].filter(
      (node) => node?.kind === ts.SyntaxKind.NullKeyword,
    );
    const forms = [
      ...(nulls.length ? [null] : []),
      ...(nulls.length && nulls[0] === field.initializer ? [] : [undefined]),
    ];
    return absence && !forms.every((missing) => this.isEnsured(use, missing, new Set()))
      ? absence
      : undefined;
  }

  /** How it may be missing if nothing clears it. */
  firstAbsence(): Absence | undefined {
    const {
      codebase: { graph },
      instance,
      field,
    } = this;
    const { node, initializer } = field;
    const decorator = (...names: string[]): ts.Decorator | undefined =>
      decoratorsOf(node).find((each) =>
        graph.packageExport(decoratorCallee(each), ANGULAR_CORE, names),
      );
    const hasOption = (call: ts.Node | undefined, key: string): boolean =>
      !!call &&
      ts.isCallExpression(call) &&
      call.arguments.some(
        (options) =>
          ts.isObjectLiteralExpression(options) &&
          propertyValue(options, key)?.kind === ts.SyntaxKind.TrueKeyword,
      );
    const hasValue = ts.isParameter(node)
      ? !node.questionToken && !decorator('Optional')
      : initializer &&
        !mayBeNullish(initializer) &&
        !isLookUp(this.codebase, initializer) &&
        !(injectedToken(graph, initializer) && hasOption(initializer, 'optional'));
    const isBuilt = instance.classes.some(({ constructorNode }) =>
      this.setsIn(constructorNode?.body.statements ?? []),
    );
    if (hasValue || isBuilt || hasForeignDecorator(graph, field)) return undefined;
    const query = decorator('ViewChild');
    const isBound =
      decorator('ViewChildren', 'ContentChildren') ||
      hasOption(decorator('Input')?.expression, 'required') ||
      (query && findsFixedElement(this.codebase, instance, decoratorArgument(query)));
    const isSetUp =
      !isService(angularDecorator(graph, instance.info)) &&
      SET_UP_HOOKS.some((hook) => this.setsIn(this.bodyOf(instance.find(hook))));
    return isBound || isSetUp ? 'until-checked' : 'possible';
  }

  /** Whether only teardown clears the field, and not before the use. */
  private comesAfter(clear: ts.Node, use: ts.Node): boolean {
    const { codebase, instance } = this;
    const { steps } = teardownOf(codebase.graph, instance);
    const turnOf = (node: ts.Node): number => steps.findIndex((step) => contains(step.node, node));
    return (
      turnOf(use) >= 0 &&
      turnOf(clear) >= turnOf(use) &&
      !callersOfRelease(codebase, clear).otherCallers.length
    );
  }

  /** Whether the code has tested or set the field on its way to a node, here or in each caller. */
  private isEnsured(node: ts.Node, missing: null | undefined, seen: Set<Member>): boolean {
    const { codebase, instance } = this;
    if (
      isTested(codebase.graph, node, missing, (part) => this.isField(part)) ||
      this.isSetBefore(node)
    )
      return true;
    if (conditionsAt(node).some(({ test, holds }) => holds && this.isSetWith(test))) return true;
    const member = memberAround(node);
    if (
      !member ||
      seen.has(member) ||
      enclosingFunction(node) !== member.code ||
      isHook(member.name)
    )
      return false;
    const hook = [...teardownOf(codebase.graph, instance).methods].map((method) => method.node);
    const reached = codeReachedFrom(instance, hook);
    const calls = usesOfMember(codebase, member, instance).inCode.filter(
      (use) => !this.isDestroyed || !selfMemberName(use) || isWithinAny(reached, use),
    );
    return (
      calls.length > 0 &&
      calls.every(
        (call) =>
          !!selfMemberName(call) && this.isEnsured(call, missing, new Set(seen).add(member)),
      )
    );
  }

  private isSetBefore(node: ts.Node): boolean {
    const block = ts.findAncestor(node.parent, (outer) =>
      ts.isFunctionLike(outer) ? 'quit' : ts.isBlock(outer),
    );
    return (
      !!block &&
      (this.setsIn((block as ts.Block).statements.filter(({ end }) => end <= node.pos)) ||
        this.isSetBefore(block))
    );
  }

  /** Whether a test reads another field, which gets a value only where this one does. */
  private isSetWith(test: ts.Expression): boolean {
    const { codebase, instance } = this;
    const flag = instance.find(selfMemberName(test) ?? '')?.member;
    const isOff = (value: ts.Expression): boolean =>
      isNullish(value) || value.kind === ts.SyntaxKind.FalseKeyword;
    return (
      !!flag &&
      ts.isPropertyDeclaration(flag.node) &&
      (!flag.initializer || isOff(flag.initializer)) &&
      isOnlySetInCode(codebase, flag) &&
      !assignedValues(codebase, this.field.node, instance).some(mayBeNullish) &&
      assignedValues(codebase, flag.node, instance).every(
        (value) =>
          isOff(value) || this.setsIn(ts.findAncestor(value, ts.isBlock)?.statements ?? []),
      )
    );
  }

  /** Whether every path through some statements gives the field a value. */
  private setsIn(statements: readonly ts.Node[], seen = new Set<ts.Node>()): boolean {
    const sets = (node: ts.Node | undefined): boolean => {
      if (!node || seen.has(node)) return false;
      seen.add(node);
      if (ts.isBlock(node)) return this.setsIn(node.statements, seen);
      if (ts.isIfStatement(node)) {
        const tested = negated(node.expression);
        return (
          sets(node.thenStatement) &&
          ((!!tested && this.isField(tested)) || sets(node.elseStatement))
        );
      }
      const expression = expressionOf(node);
      if (expression && isAssignment(expression))
        return this.isField(expression.left) && !mayBeNullish(expression.right);
      const call = expression && asMethodCall(expression);
      if (!call) return false;
      const [callback] = call.call.arguments;
      if (
        callback &&
        isInlineFunction(callback) &&
        libraryNameOf(this.codebase, call.node)?.holder === 'NgZone'
      )
        return sets(callback.body);
      const holder = isSuper(call.receiver)
        ? this.codebase.graph.chainOf(ownerOf(node)).parent
        : isSelf(call.receiver)
          ? this.instance
          : undefined;
      return this.setsIn(this.bodyOf(holder?.find(call.name)), seen);
    };
    const exit = statements.findIndex(mayLeaveOrWait);
    return statements.slice(0, exit < 0 ? undefined : exit).some(sets);
  }

  private bodyOf(method: Inherited | undefined): readonly ts.Node[] {
    return method?.member.code ? statementsOf(method.member.code.body) : [];
  }

  private isField(node: ts.Expression): boolean {
    const target = releaseTargetOf(node, new Map());
    return (
      !!target &&
      target.element === undefined &&
      [this.field.name, this.alias].includes(target.field)
    );
  }
}

/** Whether it asks a container or the DOM for something that may not be there. */
export function isLookUp(codebase: Codebase, value: ts.Expression): boolean {
  const node = unwrap(value);
  if (ts.isElementAccessExpression(node)) return ts.isNumericLiteral(node.argumentExpression);
  const name = ts.isCallExpression(node) && libraryNameOf(codebase, node.expression);
  return !!name && !!rowFor(LOOK_UPS, name);
}

function mayBeNullish(value: ts.Expression): boolean {
  const node = unwrap(value);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].some(mayBeNullish);
  return isNullish(node) || ts.isOptionalChain(node);
}

/** Whether a view query finds an element that is in no conditional part of the template. */
export function findsFixedElement(
  codebase: Codebase,
  { info }: InheritanceChain,
  locator: ts.Expression | undefined,
): boolean {
  const directive = locator && codebase.graph.classNamedBy(locator)?.info;
  return !!templateFactsOf(codebase, info)?.elements.some(
    (element) =>
      element.view.kind === 'root' &&
      (directive
        ? hasKnownSelector(codebase, directive) && mayMatch(codebase, directive, element)
        : element.references.some(({ name }) => name === stringValue(locator))),
  );
}
