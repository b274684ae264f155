import type ts from 'typescript';
import { angularDecorator } from '../../classes/angular';
import type { ClassInfo } from '../../classes/class-info';
import { referencesToClass } from '../../classes/references';
import { selfUses } from '../../classes/self-uses';
import { staticUses } from '../../classes/statics';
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
import { fileOf } from '../../workspace/text-file';
import { isGeneric } from '../homes/class-home';
import { Forwarders } from '../homes/forwarders';
import { addToMetadata } from '../homes/metadata';
import type { Names } from '../homes/names';
import { rewriteUses } from '../homes/rewrite-uses';
import { HomeImports } from '../homes/specifiers';
import type { Migration } from '../migration';
import { isListing, removeDeclaration } from '../remove-declaration';
import { detachFromBase, removeFromBase } from './leave-base';
import type { Move } from './move';
import { writeService } from './write-service';

/** Makes all the edits of a move. Removals come first, since additions are placed around them. */
export class FamilyWriter {
  private readonly changes = new ChangeSet();
  private readonly family: readonly ClassInfo[];
  private readonly imports: HomeImports;
  private readonly heirs: ReadonlySet<ClassInfo>;
  private readonly holders: ReadonlySet<ClassInfo>;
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
    this.imports = new HomeImports(migration, this.changes, base);
    this.heirs = new Set(move.uses.heirs);
    this.holders = new Set(move.holders);
    this.servicePath = names.path;
  }

  write(): { changes: ChangeSet; servicePath: string } {
    const { migration, changes, move, names } = this;
    const { graph } = migration;
    const { base, isWhole } = move.selection;
    if (isWhole) detachFromBase(migration, changes, move, names.field);
    else removeFromBase(migration, changes, move);
    this.servicePath = writeService(migration, changes, move, names);
    for (const { expression } of isWhole ? staticUses(graph, base) : []) {
      if (!contains(base.node, expression))
        changes
          .editor(expression)
          .replace(expression, this.serviceIn({ file: fileOf(expression) }));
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
        addToMetadata(
          changes.editor(info.file),
          decorator,
          new Map([[move.scope, [this.serviceIn(info)]]]),
        );
    }
    const listings = referencesToClass(graph, base).filter((node) => isListing(graph, node));
    if (isWhole) removeDeclaration(migration, changes, base.node as ts.Statement, listings);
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
    const hooks = this.heirs.has(info)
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
    addMembers(editor, info, this.holders.has(info) ? this.fieldIn(info) : undefined, methods);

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
      (selfUses(info).all.some(({ name }) =>
        [...uses.members].some((member) => member.name === name && !info.members.has(name)),
      ) ||
        this.move.hooks.some(({ kind }) => kind === 'forwarded'));
    const service = this.serviceIn(info);
    const types = this.typeArgumentsIn(info);
    const inject = editor.importName({ specifier: ANGULAR_CORE, name: 'inject' });
    return `${isPublic ? '' : isPrivate ? 'private ' : 'protected '}readonly ${this.names.field} = ${inject}${types && `<${service}${types}>`}(${service})${editor.style.semicolon}`;
  }

  private typeArgumentsIn(info: ClassInfo): string {
    const { base } = this.move.selection;
    if (!isGeneric(this.move.selection)) return '';
    const isDirect = this.migration.graph.lineageOf(info).parent?.info === base;
    const types =
      info === base
        ? base.node.typeParameters?.map(({ name }) => name)
        : isDirect
          ? info.extendsClause?.types[0]?.typeArguments
          : undefined;
    return types ? `<${types.map((type) => type.getText()).join(', ')}>` : '';
  }

  private serviceIn({ file }: Pick<ClassInfo, 'file'>): string {
    return this.imports.nameIn(file, this.names.service, this.servicePath);
  }
}
