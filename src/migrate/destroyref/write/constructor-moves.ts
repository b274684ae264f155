import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, ownerOf } from '../../../classes/class-info';
import type { Codebase } from '../../../classes/resolver';
import { isSelf, memberAround, selfMemberName } from '../../../classes/self-uses';
import { addToConstructor } from '../../../edit/class-edits';
import { commentsOf } from '../../../edit/comments';
import { ALL_COMMENTS, FileEditor } from '../../../edit/file-editor';
import { indentAt } from '../../../edit/file-style';
import { dedent, reindent } from '../../../edit/insert';
import { applyEdits, replacement } from '../../../edit/text-edit';
import { ON_DESTROY } from '../../../known/hooks';
import { RUNS_FUNCTION } from '../../../model/teardown/release-reader';
import { releasesIn } from '../../../model/teardown/releases';
import { asMethodCall, expressionOf, findAll, isInstanceField } from '../../../syntax/nodes';
import { isReference } from '../../../syntax/scope';
import { movableFields } from '../patterns/field-order';
import type { Site } from '../resource';
import { isProse, isAboutTeardown } from './remove-parts';
import type { SiteWriter } from './rewrite-sites';

/**
 * Moves into the constructor the subscriptions of fields that are removed, and the releases that
 * leave the hook. Call it after the sites are rewritten. Returns whether it added anything.
 */
export function moveToConstructor(
  codebase: Codebase,
  writer: SiteWriter,
  owner: ClassInfo,
  sites: readonly Site[],
  releases: readonly ts.Statement[],
): boolean {
  const { editor } = writer;
  const fields = new Map(
    sites.flatMap((site) =>
      site.kind === 'kept' && ts.isPropertyDeclaration(site.node)
        ? [[site.node, site] as const]
        : [],
    ),
  );
  const movable = fields.size
    ? movableFields(codebase, owner, new Set(fields.keys()), (node) => editor.isRemoved(node))
    : new Set();
  const moving = [...fields]
    .filter(([node]) => movable.has(node))
    .sort(([a], [b]) => a.pos - b.pos);
  const code = [
    ...moving.flatMap(([node, site]) => writer.statementsFor(site, node)),
    ...(releases.length ? [callbackFor(codebase.graph, writer, releases)] : []),
  ];
  for (const [node] of moving) editor.remove(node, ALL_COMMENTS);
  const anchor =
    moving.at(-1)?.[0] ?? owner.node.members.findLast(isInstanceField) ?? owner.node.members[0];
  if (code.length && anchor) addToConstructor(editor, owner, code.join('\n'), anchor);
  return code.length > 0;
}

const ONE_LINE_LENGTH = 40;

/** The text of some code, with `this` in the place of a constant that stays behind in its method. */
function withThis(code: ts.Node): string {
  const start = code.getStart();
  const edits = findAll(code, ts.isIdentifier)
    .filter((word) => isReference(word) && isSelf(word))
    .map((word) => replacement(word.getStart() - start, word.end - start, 'this'));
  return applyEdits(code.getText(), edits);
}

/** Adds `?.` where a field may be unset: an error here would make Angular skip the other DestroyRef callbacks. */
function tolerant(graph: ClassGraph, statement: ts.Statement, shown: ts.Node): string {
  const call = asMethodCall(expressionOf(statement) ?? statement);
  const name = call?.name === 'unsubscribe' ? selfMemberName(call.receiver) : undefined;
  const field = name && graph.chainOf(ownerOf(statement)).find(name)?.member;
  const code = withThis(shown);
  return field && field.kind === 'field' && !field.initializer
    ? code.replace(/[!?]?\.(?=\s*unsubscribe\b)/, '?.')
    : code;
}

/** A statement as one expression, such as `this.sub?.unsubscribe()` for an `if` around that call. */
function shortFormOf(graph: ClassGraph, statement: ts.Statement): string | undefined {
  if (ts.isExpressionStatement(statement)) return tolerant(graph, statement, statement.expression);
  const [only, ...more] = releasesIn(graph, statement) ?? [];
  const isGuardedCall =
    !!only &&
    ['unsubscribe()', RUNS_FUNCTION].includes(only.call ?? '') &&
    only.element === undefined &&
    !more.length;
  return isGuardedCall && selfMemberName(only.source)
    ? `${withThis(only.source)}?.${only.call}`
    : undefined;
}

/** Removes a statement that moves, and returns the comments to move with it: prose that is not about teardown. */
function takeRemarks(editor: FileEditor, statement: ts.Statement): string[] {
  const start = statement.getStart();
  editor.remove(statement, (comment) => isProse(comment) || isAboutTeardown(comment));
  return commentsOf(statement)
    .filter(
      ({ pos, text }) =>
        (pos < start || pos >= statement.end) && isProse(text) && !isAboutTeardown(text),
    )
    .map(({ text }) => dedent(text, indentAt(editor.file.text, start)));
}

function callbackFor(
  graph: ClassGraph,
  { editor, field }: SiteWriter,
  releases: readonly ts.Statement[],
): string {
  const { file, style } = editor;
  // The statements of ngOnDestroy itself come last, as one of them may return early.
  const rank = (node: ts.Node): number => Number(memberAround(node)?.name === ON_DESTROY);
  const sorted = [...releases].sort((a, b) => rank(a) - rank(b) || a.pos - b.pos);
  const call = sorted[0] && sorted.length === 1 ? shortFormOf(graph, sorted[0]) : undefined;
  const lines = sorted.flatMap((statement) => [
    ...takeRemarks(editor, statement),
    dedent(tolerant(graph, statement, statement), indentAt(file.text, statement.getStart())),
  ]);
  const body =
    call && lines.length === 1 && call.length <= ONE_LINE_LENGTH && !/[\n,]/.test(call)
      ? call
      : `{${reindent(`\n${lines.join('\n')}`, style.indent, '\n')}\n}`;
  return `this.${field}.onDestroy(() => ${body})${style.semicolon}`;
}
