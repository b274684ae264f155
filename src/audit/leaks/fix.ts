import ts from 'typescript';
import { ownerOf } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { selfMemberName, usesOf } from '../../classes/self-uses';
import { isInConstruction, appendOperator } from '../../edit/destroy-ref';
import { indentAt, styleOf } from '../../edit/file-style';
import { dedent, insertBefore } from '../../edit/insert';
import { insertion } from '../../edit/text-edit';
import { RXJS_INTEROP } from '../../known/packages';
import { harmOfEnding } from '../../model/leaks/ending-safety';
import { isRefilled } from '../../model/leaks/pile-ups';
import type { LeakPath } from '../../model/leaks/subscriptions';
import { libraryNameOf } from '../../model/references/targets';
import type { Downstream } from '../../model/streams/downstream';
import { subscribedStream } from '../../model/streams/stream';
import { upstreamsOf } from '../../model/streams/upstream';
import {
  assignmentTo,
  calleeName,
  isBinary,
  isInlineFunction,
  propertyValue,
} from '../../syntax/nodes';
import { fileOf } from '../../workspace/text-file';
import { listenerCallOf } from './listeners';
import { LeakPatch, type Remedy } from './patch';

const NOT_A_STATEMENT: Remedy = {
  whyNotFixed: 'the call is not a statement of its own in a block',
};

/** Ends a subscription with `takeUntilDestroyed`. */
export function subscriptionFix(
  codebase: Codebase,
  call: ts.CallExpression,
  { instance }: LeakPath,
): Remedy {
  const stream = subscribedStream(call);
  const patch = LeakPatch.at(codebase, call);
  if (typeof patch === 'string') return { whyNotFixed: patch };
  if (!stream) return { whyNotFixed: 'the stream is not written at this call' };
  if (libraryNameOf(codebase, call.expression)?.holder === 'Location')
    return { whyNotFixed: 'Location is no observable, and has no pipe' };
  const operator = `${patch.import(RXJS_INTEROP, 'takeUntilDestroyed')}(${isInConstruction(call) ? '' : patch.destroyRef()})`;
  patch.add(...appendOperator(stream, operator));
  return patch.remedy('End it with takeUntilDestroyed.', () => {
    const route: Downstream = { operatorSteps: [], consumer: { kind: 'subscribe', node: call } };
    const feeds = upstreamsOf(codebase, stream.observable, { self: instance });
    const harm = harmOfEnding(codebase, instance, route, feeds)?.text;
    return harm && `ending it could ${harm}`;
  });
}

/** Clears an interval in a DestroyRef callback. */
export function timerFix(codebase: Codebase, call: ts.CallExpression): Remedy {
  const holder = isBinary(call.parent, ts.SyntaxKind.EqualsToken) ? call.parent : undefined;
  const statement = (holder ?? call).parent;
  if (calleeName(call) !== 'setInterval')
    return { whyNotFixed: 'the timer gets a new id in each round' };
  if (!isListed(statement)) return NOT_A_STATEMENT;
  if (holder && selfMemberName(holder.left) === undefined)
    return { whyNotFixed: 'the id is kept outside the fields of the class' };
  if (isRefilled(codebase, call, codebase.graph.chainOf(ownerOf(call))))
    return { whyNotFixed: 'the field keeps only the last of several ids' };
  const patch = LeakPatch.at(codebase, call);
  if (typeof patch === 'string') return { whyNotFixed: patch };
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
export function listenerFix(codebase: Codebase, call: ts.CallExpression): Remedy {
  const statement = call.parent;
  if (!isListed(statement)) return NOT_A_STATEMENT;
  const patch = LeakPatch.at(codebase, call);
  if (typeof patch === 'string') return { whyNotFixed: patch };
  const title = 'Remove it in a DestroyRef callback.';
  const listening = listenerCallOf(call, 'add');
  if (!listening) {
    patch.add(
      insertion(call.getStart(), `${patch.destroyRef()}.onDestroy(`),
      insertion(call.end, ')'),
    );
    return patch.remedy(title);
  }
  const { target, type, handler, options, isEmitter } = listening;
  if (isEmitter || !handler) return { whyNotFixed: 'emitters differ in how a listener is removed' };
  const isFixed = (node: ts.Expression | undefined): boolean =>
    !node ||
    ts.isStringLiteralLike(node) ||
    /^(this\.)?_?(window|document)(\.body)?$|^(true|false|\{[\w\s:,]*\})$/.test(node.getText());
  // Out of the call, a parameter with no annotation would have no type.
  const keepsType =
    !isInlineFunction(handler) || handler.parameters.every((parameter) => parameter.type);
  if (!type || ![target, type, options].every(isFixed))
    return { whyNotFixed: 'the target, the event or the options may differ by then' };
  if (!keepsType) return { whyNotFixed: "the handler's parameter needs a type to be moved" };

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
  return patch.remedy(title, () =>
    isStable || !/\b(subscribe|setInterval|addEventListener|listen)\b/.test(handler.getText())
      ? undefined
      : 'the handler, which has to move, may hold another leak',
  );
}

/** A statement that can be given a neighbour. */
function isListed(node: ts.Node): node is ts.ExpressionStatement {
  return ts.isExpressionStatement(node) && ts.isBlock(node.parent);
}
