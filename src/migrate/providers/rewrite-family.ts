import ts from 'typescript';
import { angularDecorator } from '../../classes/angular';
import type { ClassInfo } from '../../classes/class-info';
import { importBehind } from '../../classes/imports';
import { referencesToClass } from '../../classes/references';
import { contains } from '../../classes/syntax';
import { ChangeSet } from '../../edit/change-set';
import {
  addInterfaces,
  addMembers,
  closeEmptyConstructor,
  removeIdleConstructor,
} from '../../edit/class-edits';
import { newlineAt } from '../../edit/file-style';
import { insertion } from '../../edit/text-edit';
import { hookInterface } from '../../known/hooks';
import { ANGULAR_CORE } from '../../known/packages';
import { isRelative } from '../../workspace/module-resolver';
import { directoryOf, moduleNameOf, relativePath } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import type { Migration } from '../migration';
import { isListing, removeDeclaration } from '../remove-declaration';
import { isStaticUse } from './class-obstacles';
import { Forwarders } from '../homes/forwarders';
import { detachFromBase, removeFromBase } from './leave-base';
import { addToMetadata } from '../homes/metadata';
import type { Move } from './move';
import type { Names } from '../homes/names';
import { rewriteUses } from '../homes/rewrite-uses';
import { isGeneric, writeService } from '../homes/class-home';

/** Makes all the edits of a move. Removals come first, since additions are placed around them. */
export class FamilyWriter {
  private readonly changes = new ChangeSet();
  private readonly family: readonly ClassInfo[];
  private servicePath: string;

  constructor(
    private readonly migration: Migration,
    private readonly move: Move,
    private readonly names: Names,
  ) {
    const { base, isWhole } = move.selection;
    this.family = [...(isWhole ? [] : [base]), ...migration.graph.descendantsOf(base)].filter(
      ({ file }) => migration.mayEdit(file),
    );
    this.servicePath = names.path;
  }

  write(): { changes: ChangeSet; servicePath: string } {
    const { migration, changes, move, names } = this;
    const { graph } = migration;
    const { base, isWhole } = move.selection;
    if (isWhole) detachFromBase(migration, changes, move, names.field);
    else removeFromBase(migration, changes, move);
    this.servicePath = writeService(changes, move, names);
    if (isWhole) {
      const references = referencesToClass(graph, base);
      for (const node of references.filter(
        (use) => isStaticUse(base, use) && !contains(base.node, use),
      )) {
        changes.editor(node).replace(
          node,
          this.serviceIn({
            file: fileOf(node),
            baseExpression: ts.isIdentifier(node) ? node : undefined,
          }),
        );
      }
      const listings = references.filter((node) => isListing(graph, node));
      removeDeclaration(
        migration,
        changes,
        base.node as ts.Statement,
        listings,
        this.servicePath !== base.file.path,
      );
    }
    rewriteUses(changes, move.uses, names.field);
    for (const info of this.family) {
      const isTakingArguments = graph
        .lineageOf(info)
        .classes.slice(1)
        .some(
          ({ isOwn, constructorNode }) =>
            !isOwn || constructorNode?.parameters.some((node) => !changes.isRemoved(node)),
        );
      removeIdleConstructor(changes.editor(info.file), info, isTakingArguments);
      closeEmptyConstructor(changes.editor(info.file), info);
    }
    this.family.forEach((info) => this.addMembersTo(info));
    for (const info of move.providers) {
      const decorator = angularDecorator(graph, info);
      if (decorator)
        addToMetadata(changes.editor(info.file), decorator, move.scope, this.serviceIn(info));
    }
    return { changes, servicePath: this.servicePath };
  }

  private addMembersTo(info: ClassInfo): void {
    const { move, names } = this;
    const { graph } = this.migration;
    const editor = this.changes.editor(info.file);
    const forwarders = new Forwarders(
      editor,
      names.field,
      () => this.serviceIn(info) + this.typeArgumentsIn(info),
    );
    const hooks = move.uses.heirs.includes(info)
      ? move.hooks.filter(
          ({ hook, kind }) =>
            kind === 'forwarded' && (hook.owner === info || !info.members.has(hook.name)),
        )
      : [];
    const above = graph.lineageOf(info).classes.slice(1);
    const accessors = (move.uses.accessors.get(info) ?? []).filter(
      (member) => !above.some((other) => move.uses.accessors.get(other)?.includes(member)),
    );
    const methods = [
      ...hooks
        .filter(({ hook }) => hook.owner !== info)
        .map(({ hook, name }) => forwarders.hook(hook, name)),
      ...accessors.flatMap((member) => forwarders.accessor(member)),
    ];
    for (const { hook, name } of hooks)
      if (hook.owner === info) editor.supplant(hook.node, forwarders.hook(hook, name));
    addMembers(editor, info, move.holders.includes(info) ? this.fieldIn(info) : undefined, methods);

    const core = (name: string): string => editor.importName({ specifier: ANGULAR_CORE, name });
    if (info !== move.selection.base)
      addInterfaces(
        editor,
        info,
        hooks.map(({ hook }) => core(hookInterface(hook.name))),
      );
    // The compiler refuses a hook on a class with no decorator.
    if (hooks.length && !angularDecorator(graph, info))
      editor.add(
        insertion(
          info.node.getStart(),
          `@${core('Directive')}()${newlineAt(info.file.text, info.node.pos)}`,
        ),
      );
  }

  private fieldIn(info: ClassInfo): string {
    const { uses } = this.move;
    const editor = this.changes.editor(info.file);
    const below = this.migration.graph.descendantsOf(info);
    const isPublic = uses.followed.some(({ classes }) =>
      classes.some((other) => other === info || below.includes(other)),
    );
    const isPrivate =
      !uses.inBindings.has(info) &&
      !below.length &&
      (uses.inCode.some(({ owner }) => owner === info) ||
        this.move.hooks.some(({ kind }) => kind === 'forwarded'));
    const service = this.serviceIn(info);
    const types = this.typeArgumentsIn(info);
    const inject = editor.importName({ specifier: ANGULAR_CORE, name: 'inject' });
    return `${isPublic ? '' : isPrivate ? 'private ' : 'protected '}readonly ${this.names.field} = ${inject}${types && `<${service}${types}>`}(${service})${editor.style.semicolon}`;
  }

  private typeArgumentsIn(info: ClassInfo): string {
    const { base } = this.move.selection;
    if (!isGeneric(this.move)) return '';
    const isDirect = this.migration.graph.lineageOf(info).parent?.info === base;
    const types =
      info === base
        ? base.node.typeParameters?.map(({ name }) => name)
        : isDirect
          ? info.extendsClause?.types[0]?.typeArguments
          : undefined;
    return types ? `<${types.map((type) => type.getText()).join(', ')}>` : '';
  }

  /** Imports the service in the way that the file imported the base, where it did so by its path. */
  private serviceIn({ file, baseExpression }: Pick<ClassInfo, 'file' | 'baseExpression'>): string {
    const { servicePath, names } = this;
    if (file.path === servicePath) return names.service;
    const known = baseExpression && importBehind(baseExpression)?.specifier;
    const baseFile = this.move.selection.base.file;
    const [from, to] = [baseFile.path, servicePath].map(moduleNameOf);
    const ending = known?.endsWith('.js') ? '.js' : '';
    const isByPath =
      known?.endsWith(`/${from}${ending}`) &&
      this.migration.workspace.resolve(known, file) === baseFile.path;
    const swapped = known && isByPath ? known.replace(/[^/]+$/, `${to}${ending}`) : undefined;
    const relative = relativePath(directoryOf(file.path), servicePath).replace(
      /\.[cm]?tsx?$/,
      ending,
    );
    const specifier = swapped ?? (isRelative(relative) ? relative : `./${relative}`);
    return this.changes.editor(file).importName({ specifier, name: names.service });
  }
}
