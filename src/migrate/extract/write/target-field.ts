import type { ClassInfo, Member } from '../../../classes/class-info';
import { ANGULAR_CORE } from '../../../known/packages';
import type { Uses } from '../plan/uses';
import { Forwarders } from './forwarders';
import { rewriteUses } from './rewrite-uses';
import type { SubclassEdits } from './subclass-edits';

/** How the classes of a hierarchy reach a service or a host directive: through one field. */
export interface TargetField {
  readonly field: string;
  readonly uses: Pick<Uses, 'inCode' | 'inTypes' | 'inBindings' | 'followed'>;
  /** The members that a class must go on offering under their old names. */
  readonly accessors: readonly (readonly [ClassInfo, Member])[];
  /** The classes that declare the field. None of them extends another. */
  readonly holders: readonly ClassInfo[];
  /** The name of the target in the file of a class, and the same with its type arguments. */
  readonly nameIn: (info: ClassInfo) => string;
  readonly typeIn: (info: ClassInfo) => string;
  /** Whether the code of a holder will read the field. The compiler may refuse a private one that none does. */
  readonly isReadBy: (info: ClassInfo) => boolean;
  /** Its value, if not that of `inject()`. */
  readonly valueIn?: (info: ClassInfo) => string;
  /** It can be given its value only in the constructor. */
  readonly isLate?: boolean;
}

/** Declares the field, and points the uses of the moved members at it. */
export function writeTargetField(edits: SubclassEdits, target: TargetField): void {
  const { changes, migration } = edits;
  const { field, uses } = target;
  for (const [info, member] of target.accessors) {
    const forwarders = new Forwarders(changes.editor(info.file), field, () => target.typeIn(info));
    edits.of(info).methods.push(...forwarders.accessor(member));
    edits.of(info).names.add(member.name);
  }
  rewriteUses(changes, uses, field);

  for (const info of target.holders) {
    const below = migration.graph.descendantsOf(info);
    const isPublic = uses.followed.some(({ classes }) =>
      classes.some((other) => other === info || below.includes(other)),
    );
    const isPrivate = !uses.inBindings.has(info) && !below.length && target.isReadBy(info);
    const head = `${isPublic ? '' : isPrivate ? 'private ' : 'protected '}readonly ${field}`;

    const editor = changes.editor(info.file);
    const { semicolon } = editor.style;
    const [name, type] = [target.nameIn(info), target.typeIn(info)];
    const value =
      target.valueIn?.(info) ??
      `${editor.importName({ specifier: ANGULAR_CORE, name: 'inject' })}${type === name ? '' : `<${type}>`}(${name})`;
    const { fields, statements } = edits.of(info);
    fields.push(target.isLate ? `${head}: ${type}${semicolon}` : `${head} = ${value}${semicolon}`);
    if (target.isLate) statements.push(`this.${field} = ${value}${semicolon}`);
  }
}
