import ts from 'typescript';
import { angularDecorator, injectedToken } from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import { type ClassInfo, superCallOf } from '../../../classes/class-info';
import { addInterfaces, addMembers } from '../../../edit/class-edits';
import type { FileEditor } from '../../../edit/file-editor';
import { indentAt, newlineAt } from '../../../edit/file-style';
import { insertAfter } from '../../../edit/insert';
import { deletion, insertion } from '../../../edit/text-edit';
import { hookInterface } from '../../../known/hooks';
import { ANGULAR_CORE } from '../../../known/packages';
import { append, unique } from '../../../workspace/collections';
import { methodText } from './function-target';
import { addToMetadata } from './metadata';

/** What one subclass gains. It is added last, since its place depends on what was removed. */
export class Additions {
  readonly fields: string[] = [];
  /** For the constructor, in the place of the base's. */
  readonly statements: string[] = [];
  readonly methods: string[] = [];
  readonly interfaces: string[] = [];
  /** The names of the members, which subclasses may go on overriding. */
  readonly names = new Set<string>();
  /** The compiler refuses hooks and queries on a class with no decorator. */
  needsDecorator = false;

  private readonly lists = new Map<string, string[]>();

  constructor(private readonly info: ClassInfo) {}

  /** Notes that one of the methods is a hook. */
  addHook(name: string, editor: FileEditor): void {
    this.names.add(name);
    this.interfaces.push(editor.importName({ specifier: ANGULAR_CORE, name: hookInterface(name) }));
    this.needsDecorator = true;
  }

  /** Adds an entry to a list of the class's decorator. */
  list(key: string, entry: string): void {
    append(this.lists, key, entry);
  }

  addTo(graph: ClassGraph, editor: FileEditor, decoratorName: string | undefined): void {
    const { info, fields, statements, methods } = this;
    const { node, file } = info;
    const call = superCallOf(info)?.parent;
    if (call && statements.length) {
      if (editor.isRemoved(call)) editor.replaceRemoved(call, statements.join('\n'));
      else editor.add(insertAfter(call, statements.join('\n')));
    }
    if (!call && statements.length)
      methods.unshift(methodText(editor, 'constructor()', statements));
    // Injected fields stand together, and apart from the others.
    const next = node.members.find(
      (member) => ts.isPropertyDeclaration(member) && !editor.isRemoved(member),
    );
    const isApart =
      next && ts.isPropertyDeclaration(next) && !injectedToken(graph, next.initializer);
    addMembers(editor, info, fields.join('\n') || undefined, methods, isApart);
    addInterfaces(editor, info, unique(this.interfaces));
    const brace = node.members.pos - 1;
    const isHeaderEdited = info.extendsClause?.types.some((type) => editor.isRemoved(type));
    if (isHeaderEdited && file.text[brace - 1]?.trim()) editor.add(insertion(brace, ' '));
    const decorator = angularDecorator(graph, info);
    if (decorator) addToMetadata(editor, decorator, this.lists);
    const name =
      this.needsDecorator &&
      !decorator &&
      decoratorName &&
      editor.importName({ specifier: ANGULAR_CORE, name: decoratorName });
    if (name)
      editor.add(
        insertion(
          node.getStart(),
          `@${name}()${newlineAt(file.text, node.getStart())}${indentAt(file.text, node.getStart())}`,
        ),
      );

    const isEmptied =
      node.members.length > 0 && node.members.every((member) => editor.isRemoved(member));
    const hasComments = /\/[/*]/.test(file.text.slice(node.members.pos, node.end));
    if (isEmptied && !fields.length && !methods.length && !hasComments)
      editor.add(deletion(node.members.pos, node.end - 1));
  }
}
