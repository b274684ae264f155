import ts from 'typescript';
import { callOf, hasModifier, statementsOf } from '../../../syntax/nodes';
import { firstFree } from '../../../workspace/text';
import type { Branch } from '../plan/branches';
import { plainHookName, statementOf } from '../plan/hooks';
import { canBeInlined } from '../plan/member-group';
import { ownStatementsOf, type Part, superStatementOf } from '../plan/parts';
import { methodText, signatureOf } from './function-target';
import { adapted, copyOf } from './member-text';
import type { SubclassEdits } from './subclass-edits';
import { statementsTakenBy } from './teardown-copy';
import type { Writing } from './writing';

/** Has a branch do what the hooks of the base did, at the very places where those ran. */
export function rewriteHooks(writing: Writing, branch: Branch, edits: SubclassEdits): void {
  const { plan, names, provisions } = writing;
  for (const hook of plan.anatomy.parts.filter(({ isHook }) => isHook)) {
    const group = plan.groupOf(hook);
    if (!plan.leaves(group, branch)) continue;
    const isTaken = plan.demand.neededBy(branch).has(group);
    const move = isTaken && group.isClass ? provisions.hookOf(group, hook) : undefined;
    const isCopied = isTaken && !group.isClass;
    if (move?.kind === 'forwarded')
      forward(writing, branch, hook, edits, `this.${names.ofClass(group).field}.${move.name}`);
    else if (isCopied && !canBeInlined(hook)) moveDown(writing, branch, hook, edits);
    else if (isCopied && (ownStatementsOf(hook).length || !superStatementOf(hook)))
      forward(writing, branch, hook, edits);
    else if (hook.member && !plan.anatomy.overriddenBy(hook)) edits.removeSuperCalls(hook.member);
  }
}

/** A subclass that has the hook too gets the base's as a method of another name. */
function moveDown(writing: Writing, branch: Branch, hook: Part, edits: SubclassEdits): void {
  const { root } = branch;
  const into = writing.transplantInto(root, branch);
  if (!root.members.has(hook.name)) {
    edits.of(root).methods.push(...copyOf(writing, into, hook, undefined));
    return edits.of(root).addHook(hook.name, into.editor);
  }
  if (!hook.member || !edits.superUsesOf(root, hook.member).length) return;
  const name = firstFree([plainHookName(root, hook.name)], (free) =>
    writing.graph.hierarchyOf(root).every(({ members }) => !members.has(free)),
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
  edits.of(root).methods.push(method);
  forward(writing, branch, hook, edits, `this.${name}`);
}

/** `callee` is the method of a class target. With none, the hook's own statements are repeated. */
function forward(
  writing: Writing,
  branch: Branch,
  hook: Part,
  edits: SubclassEdits,
  callee?: string,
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
      : statementsTakenBy(writing.plan, hook, branch).map((node) =>
          into.withComments(node, adapted(writing, into, hook)),
        );
    const above = superStatement ? [`super.${hook.name}(${passed})${semicolon}`] : [];
    return isSuperFirst ? [...above, ...own] : [...own, ...above];
  };

  for (const use of hook.member ? edits.superUsesOf(root, hook.member) : []) {
    const statement = statementOf(use);
    const passed =
      callOf(use.node)
        ?.arguments.map((node) => node.getText())
        .join(', ') ?? '';
    const statements = statementsWith(passed, !statement && isSuperFirst);
    if (callee && !superStatement) editor.replace(use.node, callee);
    else if (statement && 'statements' in statement.parent) {
      editor.remove(statement);
      if (statements.length) editor.replaceRemoved(statement, statements.join('\n'));
    } else {
      const block = `{ ${statements.map((each) => each.replace(/;?$/, ';')).join(' ')} }`;
      editor.replace(
        statement ?? callOf(use.node) ?? use.node,
        statement ? block : `(() => ${block})()`,
      );
    }
  }
  if ((root !== hook.base && root.members.has(hook.name)) || !code) return;

  const { head, passed } = signatureOf(into, code);
  const returns =
    hasModifier(code, ts.SyntaxKind.AsyncKeyword) || /^Promise\b/.test(code.type?.getText() ?? '');
  const modifier =
    writing.plan.anatomy.overriddenBy(hook) && hasModifier(code, ts.SyntaxKind.OverrideKeyword)
      ? 'override '
      : '';
  const isPromised = returns && !callee;
  edits
    .of(root)
    .methods.push(
      methodText(
        editor,
        `${modifier}${isPromised ? 'async ' : ''}${hook.name}${head}${code.type ? '' : returns ? ': Promise<void>' : ': void'}`,
        statementsWith(passed.join(', '), returns),
      ),
    );
  edits.of(root).addHook(hook.name, into.editor);
}
