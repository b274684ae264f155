import ts from 'typescript';
import type { ClassInfo } from '../../../classes/class-info';
import { type SelfUse, usesOf } from '../../../classes/self-uses';
import { callOf, hasModifier, statementsOf } from '../../../classes/syntax';
import { removeInterface } from '../../../edit/class-edits';
import { hookInterface } from '../../../known/hooks';
import { firstFree } from '../../../workspace/text';
import { methodText, signatureOf } from '../../homes/function-home';
import { plainHookName, statementOf } from '../../homes/hooks';
import type { Branch } from '../plan/branches';
import { canBeInlined } from '../plan/concern';
import { ownStatementsOf, type Part, superStatementOf } from '../plan/parts';
import type { Additions } from './additions';
import { adapted, copyOf } from './member-text';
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
    if (isTaken && !concern.isClass && !canBeInlined(hook))
      moveDown(writing, branch, hook, additions);
    else if (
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

/** An heir that has the hook too gets the base's as a method of another name. */
function moveDown(writing: Writing, branch: Branch, hook: Part, additions: Additions): void {
  const { root } = branch;
  const into = writing.transplantInto(root, branch);
  if (!root.members.has(hook.name)) {
    additions.methods.push(...copyOf(writing, into, hook, undefined));
    return additions.addHook(hook.name, into);
  }
  if (!superUsesOf(writing, root, hook).length) return;
  const name = firstFree([plainHookName(root, hook.name)], (free) =>
    writing.graph.relativesOf(root).every(({ members }) => !members.has(free)),
  );
  const { node } = hook;
  const method = into.withComments(node, (draft) => {
    adapted(writing, into, hook)(draft);
    const isAsync = hasModifier(node, ts.SyntaxKind.AsyncKeyword);
    draft.add({
      start: node.getStart(),
      end: hook.member?.node.name.end ?? node.end,
      text: `private ${isAsync ? 'async ' : ''}${name}`,
    });
    for (const statement of [superStatementOf(hook)]) if (statement) draft.remove(statement);
  });
  additions.methods.push(method);
  forward(writing, branch, hook, additions, `this.${name}`);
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
  additions.addHook(hook.name, into);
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
