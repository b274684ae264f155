import ts from 'typescript';
import { ownerOf } from '../classes/class-info';
import type { Codebase } from '../classes/resolver';
import { selfMemberName, usesOf } from '../classes/self-uses';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  calleeName,
  isBinary,
  isInlineFunction,
  propertyValue,
} from '../classes/syntax';
import { indentAt, styleOf } from '../edit/file-style';
import { dedent, insertBefore } from '../edit/insert';
import { appendItems } from '../edit/lists';
import { insertion } from '../edit/text-edit';
import { RXJS_INTEROP } from '../known/packages';
import { ANY_CALL } from '../model/flow/frame';
import { listeningOf } from '../model/lifetimes/listeners';
import type { Tie } from '../model/lifetimes/ties';
import { type Feed, feedsOf, partsOfFeeds } from '../model/streams/feeds';
import { has } from '../model/streams/operators';
import { Reactions } from '../model/streams/reactions';
import { fileOf } from '../workspace/text-file';
import { Patch } from './leak-patch';
import type { Violation } from './rule';

type Remedy = Pick<Violation, 'fix' | 'suggestion'>;

/** Ends a subscription with `takeUntilDestroyed`. */
export function subscriptionRemedy(
  codebase: Codebase,
  call: ts.CallExpression,
  { instance }: Tie,
): Remedy {
  const subscribe = asAccess(call.expression)?.node;
  const patch = subscribe && Patch.at(codebase, call);
  if (!subscribe || !patch) return {};
  const operator = `${patch.import(RXJS_INTEROP, 'takeUntilDestroyed')}(${patch.isInConstruction ? '' : patch.destroyRef()})`;
  const stream = subscribe.expression;
  const pipe = ts.isCallExpression(stream) ? asMethodCall(stream) : undefined;
  const operators = pipe?.name === 'pipe' ? pipe.call.arguments : undefined;
  if (pipe && operators?.length && operators.length < MAX_TYPED_OPERATORS)
    patch.add(...appendItems(pipe.call, operators, [operator]));
  else {
    const gap = /^\s*/.exec(fileOf(call).text.slice(stream.end, subscribe.end))?.[0] ?? '';
    patch.add(
      insertion(stream.end, `${gap}${subscribe.questionDotToken ? '?' : ''}.pipe(${operator})`),
    );
  }
  return patch.remedy(
    'End it with takeUntilDestroyed.',
    () => !noticesItsEnd(codebase, call, feedsOf(codebase, stream, { self: instance })),
  );
}

/** Beyond this many, `pipe` loses the type of its values. */
const MAX_TYPED_OPERATORS = 9;

/** Whether ending a stream runs code, drops a value that is on its way, or cuts work off. */
function noticesItsEnd(
  codebase: Codebase,
  call: ts.CallExpression,
  feeds: readonly Feed[],
): boolean {
  const losesWork = (part: Feed): boolean =>
    part.kind === 'stage'
      ? !part.operator.traits || has(part.operator, 'defers')
      : ['unknown', 'foreign', 'producer'].includes(part.kind) ||
        (part.kind === 'request' && !part.row?.isRead);
  if (partsOfFeeds(feeds).some(losesWork)) return true;
  const reactions = new Reactions(codebase).unsubscribing(feeds).addedTo(call);
  reactions.observe(call.arguments, ANY_CALL, { complete: true });
  return !!reactions.place;
}

/** Clears an interval in a DestroyRef callback. */
export function timerRemedy(codebase: Codebase, call: ts.CallExpression): Remedy {
  const holder = isBinary(call.parent, ts.SyntaxKind.EqualsToken) ? call.parent : undefined;
  const statement = (holder ?? call).parent;
  const patch =
    calleeName(call) === 'setInterval' && isListed(statement) && Patch.at(codebase, call);
  if (!patch || (holder && selfMemberName(holder.left) === undefined)) return {};
  const id = holder?.left.getText() ?? patch.localName('timer');
  if (!holder) patch.add(insertion(call.getStart(), `const ${id} = `));
  const clear = call.expression.getText().replace(/setInterval$/, 'clearInterval');
  const isOptional = /\bnull\b/.test(
    ownerOf(call)
      .members.get(selfMemberName(holder?.left ?? call) ?? '')
      ?.node.getText() ?? '',
  );
  patch.onDestroyAfter(statement, `${clear}(${id}${isOptional ? ' ?? undefined' : ''})`);
  return patch.remedy('Clear it in a DestroyRef callback.');
}

/** Takes a listener off in a DestroyRef callback. */
export function listenerRemedy(codebase: Codebase, call: ts.CallExpression): Remedy {
  const statement = call.parent;
  const patch = isListed(statement) && Patch.at(codebase, call);
  if (!patch) return {};
  const title = 'Remove it in a DestroyRef callback.';
  const listening = listeningOf(call, 'add');
  if (!listening) {
    patch.add(
      insertion(call.getStart(), `${patch.destroyRef()}.onDestroy(`),
      insertion(call.end, ')'),
    );
    return patch.remedy(title);
  }
  const { target, type, handler, options } = listening;
  const isFixed = (node: ts.Expression | undefined): boolean =>
    !node ||
    ts.isStringLiteralLike(node) ||
    /^(this\.)?_?(window|document)(\.body)?$|^(true|false|\{[\w\s:,]*\})$/.test(node.getText());
  // Out of the call, a parameter with no annotation would have no type.
  const keepsType =
    !isInlineFunction(handler) || handler.parameters.every((parameter) => parameter.type);
  if (!type || ![target, type, options].every(isFixed) || !keepsType) return {};

  const member = ownerOf(call).members.get(selfMemberName(handler) ?? '');
  const isStable =
    !!member?.code && !usesOf(member.owner, member.name).some(({ node }) => assignmentTo(node));
  const name = isStable ? handler.getText() : patch.localName('listener');
  if (!isStable) {
    const { text } = fileOf(call);
    const code = dedent(handler.getText(), indentAt(text, handler.getStart()));
    patch.add(
      insertBefore(statement, `const ${name} = ${code}${styleOf(fileOf(call)).semicolon}`),
      { start: handler.getStart(), end: handler.end, text: name },
    );
  }
  const capture =
    options && ts.isObjectLiteralExpression(options) ? propertyValue(options, 'capture') : options;
  const given = [type.getText(), name, ...(capture ? [capture.getText()] : [])].join(', ');
  patch.onDestroyAfter(
    statement,
    `${target ? `${target.getText()}.` : ''}removeEventListener(${given})`,
  );
  // A moved handler must not hold another leak's edits.
  return patch.remedy(
    title,
    () =>
      isStable || !/\b(subscribe|setInterval|addEventListener|listen)\b/.test(handler.getText()),
  );
}

/** A statement that can be given a neighbour. */
function isListed(node: ts.Node): node is ts.ExpressionStatement {
  return ts.isExpressionStatement(node) && ts.isBlock(node.parent);
}
