import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo, Member } from '../../../classes/class-info';
import { isPublicApi } from '../../../classes/public-api';
import { usesIn } from '../../../classes/self-uses';
import { ChangeSet, type FileChange } from '../../../edit/change-set';
import { ALL_COMMENTS, type FileEditor } from '../../../edit/file-editor';
import { indentAt, newlineAt } from '../../../edit/file-style';
import { appendItems } from '../../../edit/insert';
import { HierarchyMember } from '../../../model/references/hierarchy-member';
import {
  asAccess,
  asMethodCall,
  calleeName,
  callOf,
  callTaking,
  contains,
  decoratorsOf,
  expressionOf,
  findAll,
  type FunctionWithBody,
  hasModifier,
  isInlineFunction,
  methodCallOn,
  modifierOf,
  nameText,
  statementsOf,
} from '../../../syntax/nodes';
import { referencesTo } from '../../../syntax/scope';
import { constructionObstacle } from '../../construction';
import type { Migration } from '../../migration';
import { type Adaptation, Transplant } from './transplant';

/** A method such as `listen(stream, next)`, which only ties a subscription to the base's teardown. */
interface Helper {
  readonly member: Member;
  readonly code: FunctionWithBody;
  /** All that it does, as one expression. */
  readonly expression: ts.Expression;
  /** The variable that stands for part of that expression. */
  readonly local?: ts.VariableDeclaration;
  readonly returnsIt: boolean;
}

const PLUMBING = /^(pipe|takeUntil|takeUntilDestroyed|asObservable|subscribe|add|push)$/;
/** RxJS types a pipe of up to this many operators. */
const LONGEST_PIPE = 9;

function helperOf(graph: ClassGraph, member: Member): Helper | undefined {
  const { code, owner, name, nodes } = member;
  if (
    !code ||
    member.kind !== 'method' ||
    nodes.length > 1 ||
    decoratorsOf(code).length ||
    hasModifier(code, ts.SyntaxKind.AsyncKeyword)
  )
    return undefined;
  const [first, second, third, ...more] = statementsOf(code.body);
  const [local] = first && ts.isVariableStatement(first) ? first.declarationList.declarations : [];
  const statement = local ? second : first;
  const expression = statement && expressionOf(statement);
  const hasShape = local
    ? !more.length &&
      (!third || expressionOf(third)?.getText() === local.name.getText()) &&
      referencesTo(local).length === (third ? 2 : 1)
    : !second;
  if (!expression || !hasShape) return undefined;

  const fields = usesIn(owner, nodes).map((use) => graph.chainOf(owner).find(use.name)?.member);
  const calls = findAll(code.body, ts.isCallExpression).map((call) => calleeName(call) ?? '');
  const uses = code.parameters.flatMap((parameter) => referencesTo(parameter));
  const isPlumbing =
    calls.every((callee) => PLUMBING.test(callee)) &&
    calls.some((callee) => callee === 'subscribe' || callee === 'pipe') &&
    !findAll(code.body, isInlineFunction).length &&
    fields.length > 0 &&
    fields.every((field) => field?.kind === 'field' && !field.name.startsWith('#'));
  // Each argument must be evaluated once, and in its turn.
  const takesEachOnce =
    code.parameters.length > 0 &&
    code.parameters.every(
      (parameter) =>
        referencesTo(parameter).length === 1 && !parameter.dotDotDotToken && !parameter.initializer,
    ) &&
    uses.every((use, index) => use.pos > (uses[index - 1]?.pos ?? -1) && isPassedOrPiped(use));
  const isOverridden = graph.descendantsOf(owner).some(({ members }) => members.has(name));
  return isPlumbing && takesEachOnce && !isOverridden
    ? { member, code, expression, local, returnsIt: !local && ts.isReturnStatement(statement) }
    : undefined;
}

function isPassedOrPiped(use: ts.Identifier): boolean {
  return !!(callTaking(use) ?? methodCallOn(use)) || ts.isObjectLiteralElement(use.parent);
}

/** Writes the subscribe helpers of some bases out at each call, so that each call is teardown of its own class. */
export function writeOutHelpers(migration: Migration, bases: readonly ClassInfo[]): FileChange[] {
  const { graph } = migration;
  const changes = new ChangeSet();
  const opened = new Set<Member>();
  const helpers = bases
    .filter(({ file, node }) => migration.mayEdit(file) && !isPublicApi(graph, node))
    .flatMap(({ members }) =>
      [...members.values()].flatMap((member) => helperOf(graph, member) ?? []),
    );

  for (const helper of helpers) {
    const { owner, nodes } = helper.member;
    const hierarchy = new HierarchyMember(migration, helper.member);
    // A class that cannot have a DestroyRef would gain nothing.
    const calls = hierarchy.uses.flatMap(({ node, owner: caller }) => {
      const call = callOf(node);
      const fits =
        call &&
        /^(this|super)$/.test(asAccess(node)?.receiver.getText() ?? '') &&
        !call.arguments.some(ts.isSpreadElement) &&
        (helper.returnsIt || ts.isExpressionStatement(call.parent));
      return fits && migration.mayEdit(caller.file) && !constructionObstacle(migration, caller)
        ? [call]
        : [];
    });
    const fields = usesIn(owner, nodes).flatMap(
      (use) => graph.chainOf(owner).find(use.name)?.member ?? [],
    );
    if (!calls.length || !fields.every((field) => migration.mayEdit(field.owner.file))) continue;

    for (const call of calls) writeOut(migration, changes, helper, call);
    for (const field of fields.filter((each) => !opened.has(each) && opened.add(each))) {
      const hidden = modifierOf(field.node, ts.SyntaxKind.PrivateKeyword);
      if (hidden) changes.editor(hidden).replace(hidden, 'protected');
    }
    if (calls.length === hierarchy.uses.length && !hierarchy.otherUses().length)
      changes.editor(owner.file).remove(helper.member.node, ALL_COMMENTS);
  }
  return changes.changes();
}

/** The arguments stay where they are, with any edits of their own, and the text between them is replaced. */
function writeOut(
  migration: Migration,
  changes: ChangeSet,
  helper: Helper,
  call: ts.CallExpression,
): void {
  const editor = changes.editor(call);
  const { text } = editor.file;
  const values = call.arguments.slice(0, helper.code.parameters.length);
  const into = new Transplant(migration, changes, editor);
  const pipe = mergedPipe(helper, call);
  const adapt: Adaptation = (draft) => fitToArguments(draft, helper, call, pipe?.ours);
  const textOf = (node: ts.Node): string => into.text(node, adapt);
  const inner = helper.local?.initializer && textOf(helper.local.initializer);
  const whole = into.text(helper.expression, (draft) => {
    adapt(draft);
    for (const use of helper.local && inner ? referencesTo(helper.local) : [])
      draft.replace(use, inner ?? '');
  });

  const gaps = whole
    .replace(/\n\s*(?=[.)])|(?<=\()\n\s*/g, '')
    .replace(/\s*\n\s*/g, ' ')
    .split('\0');
  const starts = [call.getStart(), ...values.map(({ end }) => end)];
  const ends = [...values.map((value) => value.getStart()), call.end];
  gaps.forEach((gap, index) => {
    const [start = call.end, end = call.end] = [starts[index], ends[index]];
    const comments = text.slice(start, end).match(/\/\*[^]*?\*\/|\/\/.*/g) ?? [];
    const lineBreak = newlineAt(text, start) + indentAt(text, end);
    editor.add({ start, end, text: gap + comments.map((comment) => comment + lineBreak).join('') });
  });
  const width = (node: ts.Node): number => indentAt(text, node.getStart()).length;
  for (const value of values) editor.outdent(value, width(value) - width(call));

  if (pipe)
    editor.add(
      ...appendItems(
        pipe.theirs,
        pipe.theirs.arguments,
        pipe.ours.arguments.map((node) => into.text(node)),
      ),
    );
}

/** Where the helper pipes its first argument, and that is a pipe itself, one pipe does for both. */
function mergedPipe(
  { code }: Helper,
  { arguments: [value] }: ts.CallExpression,
): { ours: ts.CallExpression; theirs: ts.CallExpression } | undefined {
  const [use] = code.parameters[0] ? referencesTo(code.parameters[0]) : [];
  const [ours, theirs] = [
    use && methodCallOn(use),
    value && ts.isCallExpression(value) ? asMethodCall(value) : undefined,
  ];
  if (ours?.name !== 'pipe' || theirs?.name !== 'pipe' || ts.isOptionalChain(theirs.call))
    return undefined;
  const takesParameter = code.parameters
    .slice(1)
    .flatMap((parameter) => referencesTo(parameter))
    .some((other) => contains(ours.call, other));
  return takesParameter || ours.call.arguments.length + theirs.call.arguments.length > LONGEST_PIPE
    ? undefined
    : { ours: ours.call, theirs: theirs.call };
}

/** Marks where each argument goes, and takes out what stands for an argument that is not given. */
function fitToArguments(
  draft: FileEditor,
  { code }: Helper,
  call: ts.CallExpression,
  piped: ts.Node | undefined,
): void {
  const uses = code.parameters.flatMap((parameter) => referencesTo(parameter));
  const given = uses.slice(0, call.arguments.length);
  const observer = findAll(code.body, ts.isObjectLiteralExpression).find(
    (node) =>
      callTaking(node) &&
      node.properties.every((entry) => uses.some(({ parent }) => parent === entry)),
  );
  const [handler, ...more] =
    observer?.properties.filter((entry) => given.some(({ parent }) => parent === entry)) ?? [];
  const isPlainCallback = !more.length && (!handler || nameText(handler.name) === 'next');
  if (observer && isPlainCallback) draft.replace(observer, handler ? '\0' : '');

  uses.forEach((use, index) => {
    const value = call.arguments[index];
    if (observer && isPlainCallback && contains(observer, use)) return;
    if (!value) return draft.removeItem(ts.isObjectLiteralElement(use.parent) ? use.parent : use);
    const needsBrackets =
      methodCallOn(use) && (!ts.isLeftHandSideExpression(value) || ts.isOptionalChain(value));
    if (!index && piped) draft.replace(piped, '\0');
    else if (ts.isShorthandPropertyAssignment(use.parent)) draft.replace(use, `${use.text}: \0`);
    else draft.replace(use, needsBrackets ? '(\0)' : '\0');
  });
}
