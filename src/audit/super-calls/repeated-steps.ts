import ts from 'typescript';
import { selfMemberName } from '../../classes/self-uses';
import type { HookRun, HookStep } from '../../model/teardown/hook-run';
import type { Release } from '../../model/teardown/releases';
import { importedBy } from '../../syntax/imports';
import {
  contains,
  expressionOf,
  findAll,
  findImmediate,
  isAssignment,
  isBinary,
  walk,
} from '../../syntax/nodes';
import { declarationOf, isReference } from '../../syntax/scope';
import { append } from '../../workspace/collections';

// Does an override do by itself what the base's method would have done? The steps of both are reduced
// to keys that ignore layout and the names of parameters, and are compared. A step counts as repeated
// only if the override always takes it, so a doubtful one is left as lost.
//
//   class Base { ngOnDestroy() { this.destroy$.next(); } }
//   class Page extends Base { ngOnDestroy() { this.destroy$.next(); } }    // repeated

export class RepeatedSteps {
  private readonly attempted: ReadonlySet<string>;
  private readonly statements: string[] = [];
  private readonly assignments: ts.BinaryExpression[] = [];
  private readonly releases = new Map<string, Release[]>();

  constructor(steps: readonly HookStep[]) {
    this.attempted = new Set(steps.flatMap((step) => [...keysOf(step), ...fieldKeyOf(step)]));
    // Releasing a field does nothing for its old value once that is closed or replaced.
    const spent = new Set<string | undefined>();
    for (const step of steps) {
      if (!step.releases)
        findImmediate(step.node, isAssignment).forEach(({ left }) =>
          spent.add(selfMemberName(left)),
        );
      if (step.isConditional) continue;
      if (!step.releases) this.statements.push(...keysOf(step));
      const assignment = fieldAssignment(step);
      if (assignment) this.assignments.push(assignment);
      for (const release of step.releases ?? []) {
        const isVoid =
          (spent.has(release.field) && !ts.isIdentifier(release.source)) ||
          (release.action === 'emit' &&
            this.releases.has(keyOf(step, { ...release, action: 'complete' })));
        if (!isVoid) append(this.releases, keyOf(step, release), release);
        if (release.action === 'reset' && !release.element) spent.add(release.field);
      }
    }
  }

  /** Whether the override repeats a step on at least one path. */
  attempts(step: HookStep): boolean {
    return [...keysOf(step), ...fieldKeyOf(step)].some((key) => this.attempted.has(key));
  }

  /** Whether a step is always repeated. A statement of the override can match only one step. */
  take(step: HookStep): boolean {
    if (this.replaces(step)) return true;
    if (step.releases) return step.releases.every((release) => this.has(step, release, false));
    const index = this.statements.indexOf(keysOf(step).join());
    return index >= 0 && this.statements.splice(index, 1).length > 0;
  }

  /** The override gives the field a value of its own, and makes every call that the base's value needs. */
  private replaces(step: HookStep): boolean {
    const skipped = fieldAssignment(step);
    const callsOf = ({ right }: ts.BinaryExpression): string[] =>
      findImmediate(right, ts.isCallExpression).map(({ expression }) => expression.getText());
    return (
      !!skipped &&
      this.assignments.some(
        (own) =>
          selfMemberName(own.left) === selfMemberName(skipped.left) &&
          callsOf(skipped).every((callee) => callsOf(own).includes(callee)),
      )
    );
  }

  has(step: HookStep, release: Release, withAnyValue: boolean): boolean {
    return !!this.releases
      .get(keyOf(step, release))
      ?.some(({ call }) => withAnyValue || call === release.call);
  }
}

/** Whether two runs have the same steps under the same conditions. */
export function isCopyOf(a: HookRun, b: HookRun): boolean {
  const describe = ({ steps, methods }: HookRun): string =>
    JSON.stringify([
      steps.map((step) => [
        step.isConditional,
        keysOf(step),
        step.releases?.map(({ call }) => call),
      ]),
      [...methods].flatMap(({ code }) =>
        code ? findImmediate(code.body, ts.isReturnStatement) : [],
      ).length,
    ]);
  return describe(a) === describe(b);
}

/** `this.field = value`, where the value does not read the field. */
function fieldAssignment({ node }: HookStep): ts.BinaryExpression | undefined {
  const expression = expressionOf(node);
  if (!expression || !isBinary(expression, ts.SyntaxKind.EqualsToken)) return undefined;
  const name = selfMemberName(expression.left);
  const readsItself = findAll(expression.right, ts.isPropertyAccessExpression).some(
    (read) => selfMemberName(read) === name,
  );
  return name && !name.startsWith('#') && !readsItself ? expression : undefined;
}

function fieldKeyOf(step: HookStep): string[] {
  const assignment = step.releases ? undefined : fieldAssignment(step);
  return assignment ? [`= ${selfMemberName(assignment.left)}`] : [];
}

function scopeOf({ owner, isOpaque }: HookStep, text: string): string {
  return text.includes('#') || isOpaque ? `${owner.file.path}:${owner.node.pos}` : '';
}

function keyOf(step: HookStep, { field, action, element, call }: Release): string {
  return `${scopeOf(step, field)} ${field} ${action === 'dispose' ? call : action} ${element}`;
}

/** Equal for steps that do the same, whatever the code's layout and the names of its own variables. */
function keysOf(step: HookStep): string[] {
  const { node, releases } = step;
  if (releases) return releases.map((release) => keyOf(step, release));
  const tokens: string[] = [];
  walk(node, (part) => {
    const text =
      ts.isMemberName(part) || ts.isLiteralExpression(part) || ts.isTemplateLiteralToken(part)
        ? part.text
        : '';
    tokens.push(
      `${part.kind}${'operator' in part ? String(part.operator) : ''}:${ts.isIdentifier(part) ? meaningOf(part, node) : text}`,
    );
  });
  return [scopeOf(step, node.getText()) + tokens.join(' ')];
}

function meaningOf(name: ts.Identifier, step: ts.Node): string {
  const declaration =
    isReference(name) || ts.isParameter(name.parent) ? declarationOf(name) : undefined;
  if (!declaration || importedBy(declaration)) return name.text;
  if (ts.isParameter(declaration) && contains(step, declaration))
    return `parameter ${declaration.parent.parameters.indexOf(declaration)}`;
  const isOfTheFile =
    !ts.findAncestor(declaration.parent, ts.isFunctionLike) && !isExported(declaration);
  return isOfTheFile ? `${name.getSourceFile().fileName} ${name.text}` : name.text;
}

function isExported(declaration: ts.Node): boolean {
  return !!(ts.getCombinedModifierFlags(declaration as ts.Declaration) & ts.ModifierFlags.Export);
}
