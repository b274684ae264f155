import ts from 'typescript';
import { contractOf, declarationsFrom } from '../../classes/contracts';
import { usesOf } from '../../classes/self-uses';
import { commentsOf } from '../../edit/comments';
import { styleOf } from '../../edit/file-style';
import { insertBefore, insertFirst, insertLast } from '../../edit/insert';
import type { TextEdit } from '../../edit/text-edit';
import { isTeardown } from '../../known/hooks';
import { doesNothing, findImmediate, hasModifier } from '../../syntax/nodes';
import { lineOf } from '../../workspace/text-file';
import { isAsync } from './async-methods';
import type { Harm } from './harm';
import type { MistakenCall } from './mistaken-calls';
import type { Override } from './overrides';

export interface SuperFix {
  readonly advice: string;
  /** Absent where the call cannot be inserted safely. The advice then says why. */
  readonly edit?: TextEdit;
}

const SPEAKS_OF_THE_BASE =
  /\b(super(class)?|base|parent('s| class)|inherited|deliberate(ly)?|intentional(ly)?|on purpose)\b(?!-call)/i;

export function planSuperFix(
  override: Override,
  harm: Harm,
  mixUp: MistakenCall | undefined,
): SuperFix {
  const { instance, link, member, code, base, position } = override;
  const { body } = code;
  const plainCall = `super.${member.name}()`;
  const byHand = (advice: string, why: string): SuperFix => ({
    advice: `${advice} --fix leaves it, as ${why}.`,
  });

  if (mixUp) return byHand(mixUp.advice, 'it only adds calls, and changes none');
  if (link !== instance)
    return byHand(
      `Call super.${member.name}?.() in the mixin ${link.info.name}.`,
      'other classes may apply that mixin',
    );
  if (
    declarationsFrom(link.parent, member.name).some(
      (inherited) => contractOf(inherited.member).isFinal,
    )
  ) {
    return byHand('Remove the override.', 'the method is @final');
  }
  if (!ts.isBlock(body) || ts.isFunctionExpression(code) || code.asteriskToken)
    return byHand(`Call ${plainCall}.`, 'the override is no plain method with a block');
  const isEmpty = body.statements.every(
    (statement) => doesNothing(statement) || /^void 0;?$/.test(statement.getText()),
  );
  if (isEmpty || commentsOf(member.node).some(({ text }) => SPEAKS_OF_THE_BASE.test(text))) {
    return byHand(
      `Call ${plainCall}, or say why not in a lifeguard-ignore comment.`,
      'this looks deliberate',
    );
  }
  const elsewhere = usesOf(member.owner, member.name).find(
    ({ viaSuper, host }) => viaSuper && host !== member.node,
  );
  if (elsewhere)
    return byHand(
      `Move the call of ${plainCall} here, if it is not meant to run later.`,
      `line ${lineOf(elsewhere.node)} makes it already`,
    );
  if (harm.repeatsBase) {
    return byHand(
      `Replace the statements that repeat the base with ${plainCall}.`,
      'only adding the call would run them twice',
    );
  }
  if (position === 'return')
    return byHand(`Return the result of ${plainCall}.`, 'that changes what the method returns');
  const passed = passedArguments(override);
  if (!passed)
    return byHand(
      `Take the parameters of ${base.link.info.name}.${member.name} and pass them to super.${member.name}.`,
      'the parameters may not fit',
    );
  const waits = isAsync(base);
  if (waits && !hasModifier(code, ts.SyntaxKind.AsyncKeyword))
    return byHand(
      `Make the method async and await ${plainCall}.`,
      'that changes what the method returns',
    );

  const optional =
    'questionToken' in base.member.node && base.member.node.questionToken ? '?.' : '';
  const call = `${waits ? 'await ' : ''}super.${member.name}${optional}(${passed.join(', ')})`;
  const statement = call + styleOf(member.owner.file).semicolon;
  if ((position ?? (isTeardown(member.name) ? 'last' : 'first')) === 'first') {
    return { advice: `Call ${call} first.`, edit: insertFirst(body, statement) };
  }
  if (!waits && !position && findImmediate(body, ts.isAwaitExpression).length)
    return byHand(
      `Call ${call} before the first await.`,
      'a call at the end would put teardown off',
    );
  const [exit, ...moreExits] = findImmediate(body, ts.isReturnStatement);
  if (!exit) return { advice: `Call ${call} last.`, edit: insertLast(body, statement) };
  return !moreExits.length && !exit.expression && exit === body.statements.at(-1)
    ? { advice: `Call ${call} last.`, edit: insertBefore(exit, statement) }
    : byHand(`Call ${call} on every path, or in a finally block.`, 'the method can return early');
}

/** The override's parameters, if they are sure to fit the base's. */
function passedArguments({ code, base }: Override): string[] | undefined {
  const { node, nodes } = base.member;
  if (!ts.isMethodDeclaration(node) || nodes.length > 1) return undefined;
  const isOptional = (parameter: ts.ParameterDeclaration): boolean =>
    !!(parameter.questionToken ?? parameter.initializer ?? parameter.dotDotDotToken);
  const typeOf = ({ type, initializer }: ts.ParameterDeclaration): string =>
    type?.getText().replace(/\s+|\b\w+\./g, '') ??
    (initializer ? `like ${initializer.kind}` : 'any');
  const isGeneric = (parameter: ts.ParameterDeclaration): boolean =>
    !!base.link.info.node.typeParameters?.some(({ name }) => name.text === typeOf(parameter));

  const typeParametersOf = ({ typeParameters }: ts.SignatureDeclaration): string =>
    typeParameters?.map((type) => type.getText()).join() ?? '';
  if (
    typeParametersOf(node) !== typeParametersOf(code) ||
    [node, code].some(({ parameters }) => parameters[0]?.name.getText() === 'this')
  )
    return undefined;

  const passed: string[] = [];
  for (const [index, wanted] of node.parameters.entries()) {
    const given = code.parameters[index];
    if (!given) return isOptional(wanted) ? passed : undefined;
    const types = [typeOf(given), typeOf(wanted)];
    const fits =
      ts.isIdentifier(given.name) &&
      !given.dotDotDotToken === !wanted.dotDotDotToken &&
      (!given.questionToken || isOptional(wanted)) &&
      (types[0] === types[1] || types.includes('any') || isGeneric(wanted));
    if (!fits) return undefined;
    passed.push((given.dotDotDotToken ? '...' : '') + given.name.getText());
  }
  return passed;
}
