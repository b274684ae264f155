import ts from 'typescript';
import { injectedToken } from '../classes/angular';
import type { ClassGraph } from '../classes/class-graph';
import { ownerOf, superCallOf } from '../classes/class-info';
import { escapeRegExp } from '../workspace/text';
import type { FileEditor } from './file-editor';
import { deletion, type TextEdit } from './text-edit';

/**
 * The arguments for a parameter in all `super(…)` calls, if each is a name or an `inject()`, and so
 * can be removed.
 */
export function superArgumentsFor(
  graph: ClassGraph,
  parameter: ts.ParameterDeclaration,
): ts.Expression[] | undefined {
  const owner = ownerOf(parameter);
  const position = parameter.parent.parameters.indexOf(parameter);
  const passed = graph
    .linksBelow(owner)
    .filter(
      ({ info, parent }) =>
        info.constructorNode && parent?.classes.find((base) => base.constructorNode) === owner,
    )
    .map(({ info }) => {
      const given = superCallOf(info)?.arguments.slice(0, position + 1) ?? [];
      const argument = given[position];
      const isPlain = argument && (ts.isIdentifier(argument) || injectedToken(graph, argument));
      return isPlain && !given.some(ts.isSpreadElement) ? argument : undefined;
    });
  return passed.every((argument) => argument !== undefined) ? passed : undefined;
}

/** Removes a parameter, with its lines in the doc comment. */
export function removeParameter(editor: FileEditor, parameter: ts.ParameterDeclaration): void {
  editor.removeItem(parameter);
  editor.add(...docTagsOf(editor, parameter));
}

/** Gives a parameter another name and type. Its description no longer holds, and so goes. */
export function replaceParameter(
  editor: FileEditor,
  parameter: ts.ParameterDeclaration,
  name: string,
  type: string,
): void {
  editor.replace(parameter, `${name}: ${type}`);
  editor.add(...docTagsOf(editor, parameter));
}

/** The deletions of a parameter's lines in the doc comment. */
function docTagsOf({ file: { text } }: FileEditor, parameter: ts.ParameterDeclaration): TextEdit[] {
  const name = escapeRegExp(parameter.name.getText());
  const tag = new RegExp(
    String.raw`^[ \t]*\*[ \t]*@param\s+(?:\{.*\}\s*)?${name}(?![\w$])(?:(?!\*/).)*\r?\n(?:[ \t]*\*[ \t]+[^@\s](?:(?!\*/).)*\r?\n)*`,
    'm',
  );
  return (ts.getLeadingCommentRanges(text, parameter.parent.pos) ?? []).flatMap(({ pos, end }) => {
    const match = tag.exec(text.slice(pos, end));
    return match ? deletion(pos + match.index, pos + match.index + match[0].length) : [];
  });
}
