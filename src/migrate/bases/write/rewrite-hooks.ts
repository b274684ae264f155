import ts from 'typescript';
import type { ClassInfo } from '../../../classes/class-info';
import { type SelfUse, usesOf } from '../../../classes/self-uses';
import { callOf, hasModifier, statementsOf } from '../../../classes/syntax';
import { removeInterface } from '../../../edit/class-edits';
import { hookInterface } from '../../../known/hooks';
import { methodText, signatureOf } from '../../homes/function-home';
import { statementOf } from '../../homes/hooks';
import type { Branch } from '../plan/branches';
import { ownStatementsOf, type Part, superStatementOf } from '../plan/parts';
import type { Additions } from './additions';
import { adapted } from './member-text';
import type { Provisions } from './provisions';
import type { Writing } from './writing';

/** Has a branch do what the hooks of the base did, at the very places where those ran. */
export function rewriteHooks(
  writing: Writing,
  provisions: Provisions,
  branch: Branch,
  additions: Additions,
): void {
  const { plan } = writing;
  for (const hook of plan.anatomy.parts.filter(({ isHook }) => isHook)) {
    const concern = plan.concernOf(hook);
    if (!plan.leaves(concern, branch)) continue;
    const isTaken = plan.demand.neededBy(branch).has(concern);
    const isForwarded =
      isTaken && concern.isClass && provisions.hookOf(concern, hook).kind === 'forwarded';
    if (
      isForwarded ||
      (isTaken && !concern.isClass && (ownStatementsOf(hook).length || !superStatementOf(hook)))
    )
      forward(
        writing,
        branch,
        hook,
        additions,
        isForwarded
          ? `this.${writing.names.ofClass(concern).field}.${provisions.hookOf(concern, hook).name}`
          : undefined,
      );
    else if (!plan.anatomy.overriddenBy(hook)) removeSuperCalls(writing, branch, hook);
  }
}

function superUsesOf({ graph }: Writing, info: ClassInfo, { name, member }: Part): SelfUse[] {
  return graph.lineageOf(info).parent?.find(name)?.member === member
    ? usesOf(info, name).filter(({ viaSuper }) => viaSuper)
    : [];
}

/** `callee` is the method of a class home. With none, the hook's own statements are repeated. */
function forward(
  writing: Writing,
  branch: Branch,
  hook: Part,
  additions: Additions,
  callee: string | undefined,
): void {
  const { root } = branch;
  const into = writing.transplantInto(root, branch);
  const { editor } = into;
  const { semicolon } = editor.style;
  const code = hook.member?.code;
  const superStatement = superStatementOf(hook);
  const isSuperFirst = !!code && superStatement === statementsOf(code.body)[0];
  const statementsWith = (passed: string, returns = false): string[] => {
    const own = callee
      ? [`${returns ? 'return ' : ''}${callee}(${passed})${semicolon}`]
      : ownStatementsOf(hook).map((node) => into.withComments(node, adapted(writing, into, hook)));
    const above = superStatement ? [`super.${hook.name}(${passed})${semicolon}`] : [];
    return isSuperFirst ? [...above, ...own] : [...own, ...above];
  };

  for (const use of superUsesOf(writing, root, hook)) {
    const statement = statementOf(use);
    const passed =
      callOf(use.node)
        ?.arguments.map((node) => node.getText())
        .join(', ') ?? '';
    const statements = statementsWith(passed, !statement && isSuperFirst);
    if (callee && !superStatement) editor.replace(use.node, callee);
    else if (statement && 'statements' in statement.parent) {
      editor.remove(statement);
      if (statements.length) editor.supplant(statement, statements.join('\n'));
    } else {
      const block = `{ ${statements.map((each) => each.replace(/;?$/, ';')).join(' ')} }`;
      editor.replace(
        statement ?? callOf(use.node) ?? use.node,
        statement ? block : `(() => ${block})()`,
      );
    }
  }
  if (root.members.has(hook.name) || !code) return;

  const { head, passed } = signatureOf(into, code);
  const returns =
    hasModifier(code, ts.SyntaxKind.AsyncKeyword) || /^Promise\b/.test(code.type?.getText() ?? '');
  const modifier =
    writing.plan.anatomy.overriddenBy(hook) && hasModifier(code, ts.SyntaxKind.OverrideKeyword)
      ? 'override '
      : '';
  const isPromised = returns && !callee;
  additions.methods.push(
    methodText(
      editor,
      `${modifier}${isPromised ? 'async ' : ''}${hook.name}${head}${code.type ? '' : returns ? ': Promise<void>' : ': void'}`,
      statementsWith(passed.join(', '), returns),
    ),
  );
  additions.names.add(hook.name);
  additions.interfaces.push(into.core(hookInterface(hook.name)));
  additions.needsDecorator = true;
}

/** The hook does nothing for this branch, or Angular calls it in its new home. */
function removeSuperCalls(writing: Writing, { classes }: Branch, hook: Part): void {
  const { graph, changes, migration, plan } = writing;
  for (const info of classes) {
    const editor = changes.editor(info.file);
    for (const use of superUsesOf(writing, info, hook)) editor.remove(statementOf(use) ?? use.node);
    const own = info.members.get(hook.name);
    const statements = own?.code ? statementsOf(own.code.body) : [];
    const isReliedOn = (): boolean =>
      [info, ...graph.descendantsOf(info)].some(
        (other) =>
          (other !== info && other.members.has(hook.name)) ||
          usesOf(other, hook.name).some(({ viaSuper }) => !viaSuper),
      ) || migration.outsideUses.of(info, hook.name).length > 0;
    if (
      own &&
      statements.length &&
      statements.every((node) => editor.isRemoved(node)) &&
      !isReliedOn()
    )
      editor.remove(own.node);
  }
  for (const info of classes) {
    const isLeft = graph
      .lineageOf(info)
      .classes.some(
        (above) =>
          above !== plan.base &&
          [above.members.get(hook.name)].some((own) => own && !changes.isRemoved(own.node)),
      );
    if (!isLeft) removeInterface(changes.editor(info.file), info, hookInterface(hook.name));
  }
}
