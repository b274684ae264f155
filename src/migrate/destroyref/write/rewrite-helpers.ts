import type ts from 'typescript';
import type { ClassInfo } from '../../../classes/class-info';
import { identifiersNamed } from '../../../classes/references';
import type { ChangeSet } from '../../../edit/change-set';
import { replaceParameter } from '../../../edit/parameters';
import { ANGULAR_CORE, RXJS_INTEROP } from '../../../known/packages';
import { asAccess, contains } from '../../../syntax/nodes';
import { isReference } from '../../../syntax/scope';
import { cached } from '../../../workspace/collections';
import { firstFree } from '../../../workspace/text';
import type { OperatorSite } from '../resource';

/** Rewrites the guards in helpers. `fields` names the DestroyRef of each class. */
export function rewriteHelpers(
  changes: ChangeSet,
  sites: readonly OperatorSite[],
  fields: ReadonlyMap<ClassInfo, string>,
): void {
  const names = new Map<ts.Node, string>();
  const retype = (parameter: ts.ParameterDeclaration): string => {
    const editor = changes.editor(parameter);
    const isInUse = (word: ts.Identifier): boolean =>
      contains(parameter.parent, word) && (isReference(word) || !asAccess(word.parent));
    const name = firstFree(
      ['destroyRef'],
      (text) => !identifiersNamed(editor.file, text).some(isInUse),
    );
    const type = editor.importName({ specifier: ANGULAR_CORE, name: 'DestroyRef' });
    replaceParameter(editor, parameter, name, type);
    return name;
  };
  // Several callers share a guard, and several guards an argument.
  const replacements = new Map<ts.Node, string>();
  for (const { node, owner, self, handOver } of sites) {
    const editor = changes.editor(node);
    const own = `${self}.${fields.get(owner)}`;
    const ref = handOver
      ? cached(names, handOver.parameter, () => retype(handOver.parameter))
      : own;
    const operator = editor.importName({ specifier: RXJS_INTEROP, name: 'takeUntilDestroyed' });
    editor.keepWidth(operator);
    replacements.set(node, `${operator}(${ref})`);
    if (handOver) replacements.set(handOver.argument, own);
  }
  for (const [node, code] of replacements) changes.editor(node).replace(node, code);
}
