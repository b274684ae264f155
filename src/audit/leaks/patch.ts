import ts from 'typescript';
import { injectedToken } from '../../classes/angular';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import { once } from '../../classes/memo';
import { identifiersNamed } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { enclosingMember, thisContainerOf } from '../../classes/self-uses';
import { addFirstField } from '../../edit/class-edits';
import { destroyRefMembersOf, isInConstruction } from '../../edit/destroy-ref';
import { styleOf } from '../../edit/file-style';
import { addImports, existingImport } from '../../edit/imports';
import { insertAfter } from '../../edit/insert';
import { distinctEdits, type TextEdit } from '../../edit/text-edit';
import { ANGULAR_CORE } from '../../known/packages';
import type { EntryPoint } from '../../model/calls/call-edge';
import { entryPointsOf, hasEntryPoint } from '../../model/calls/entry-points';
import {
  isInstantiatedManually,
  instantiationsOf,
} from '../../model/injectors/manual-instantiation';
import { calleeName, enclosingFunction, findAll, withWrappers, asAccess } from '../../syntax/nodes';
import { declaredIn, isReference, lookUp } from '../../syntax/scope';
import { installedVersion, isAtLeast } from '../../workspace/angular-version';
import { firstFree } from '../../workspace/text';
import type { TextFile } from '../../workspace/text-file';
import type { Violation } from '../rule';

export type Remedy = Pick<Violation, 'fix' | 'suggestion' | 'whyNotFixed'>;

const hasDestroyRef = once(({ graph: { workspace } }) => {
  const version = installedVersion(workspace.fs, workspace.root, ANGULAR_CORE);
  return !!version && isAtLeast(version, [16, 0, 2]);
});

/** The edits that tie one leak to its object's DestroyRef. Those that two leaks share come out equal. */
export class LeakPatch {
  private readonly edits: TextEdit[] = [];
  readonly file: TextFile;
  private isPossible = true;

  /** Says why there is none, where Angular is too old or `this` is not the object. */
  static at(codebase: Codebase, call: ts.CallExpression): LeakPatch | string {
    if (!hasDestroyRef(codebase)) return 'DestroyRef needs an installed Angular of 16.0.2 or later';
    const owner = enclosingClass(call);
    const isOnSelf =
      owner &&
      ts.isClassDeclaration(owner.node) &&
      !enclosingFunction(owner.node) &&
      thisContainerOf(call) === enclosingMember(call);
    return isOnSelf
      ? new LeakPatch(codebase, call, owner)
      : 'this code has no `this` of a top-level class to take a DestroyRef from';
  }

  private constructor(
    private readonly codebase: Codebase,
    private readonly call: ts.CallExpression,
    private readonly owner: ClassInfo,
  ) {
    this.file = owner.file;
  }

  add(...edits: TextEdit[]): void {
    this.edits.push(...edits);
  }

  import(specifier: string, name: string): string {
    const { file } = this;
    const known = existingImport(file, { specifier, name });
    if (
      lookUp(known?.replace(/\..*/, '') ?? name, this.call) !==
      (known && declaredIn(file.ast).get(known.replace(/\..*/, '')))
    )
      this.isPossible = false;
    if (!known)
      this.add(...addImports(file, [{ specifier, name, local: name }], new Set(), styleOf(file)));
    return known ?? name;
  }

  /** The object's DestroyRef, in a field that is added if need be. */
  destroyRef(): string {
    const { graph } = this.codebase;
    const { owner } = this;
    const known = destroyRefMembersOf(graph, owner).find(
      (member) => member.owner === owner || member.visibility !== 'private',
    );
    if (known) return `this.${known.name}`;

    // A relative may get a field of its own in the same run, and two private ones must not share a name.
    const depth = graph.chainOf(owner).links.length;
    const mayClash = graph
      .chainOf(owner)
      .classes.slice(1)
      .some(
        ({ isOwn, file }) =>
          isOwn && /\.subscribe\(|setInterval|addEventListener|\.listen\(/.test(file.text),
      );
    const wanted = mayClash
      ? [depth > 2 ? `ownDestroyRef${depth}` : 'ownDestroyRef']
      : ['destroyRef'];
    const name = firstFree(wanted, (candidate) =>
      graph.hierarchyOf(owner).every(({ members }) => !members.has(candidate)),
    );
    const [type, inject] = ['DestroyRef', 'inject'].map((symbol) =>
      this.import(ANGULAR_CORE, symbol),
    );
    const code = `private readonly ${name} = ${inject}(${type})${styleOf(this.file).semicolon}`;
    addFirstField(this, owner, code);
    return `this.${name}`;
  }

  /** A name for a constant beside the call, which the fix of a like call does not take too. */
  localName(stem: string): string {
    const host = enclosingMember(this.call) ?? this.call;
    const like = findAll(host, ts.isCallExpression).filter(
      (other) => calleeName(other) === calleeName(this.call),
    );
    const taken = new Set(
      findAll(host, ts.isIdentifier)
        .filter((name) => isReference(name) || !ts.isPropertyAccessExpression(name.parent))
        .map(({ text }) => text),
    );
    const names = like.map(() => {
      const name = firstFree([stem], (candidate) => !taken.has(candidate));
      taken.add(name);
      return name;
    });
    return names[like.indexOf(this.call)] ?? stem;
  }

  onDestroyAfter(statement: ts.Statement, code: string): void {
    this.add(
      insertAfter(
        statement,
        `${this.destroyRef()}.onDestroy(() => ${code})${styleOf(this.file).semicolon}`,
      ),
    );
  }

  /** A fix where nothing but the leak is shown to change, and else a suggestion. */
  remedy(title: string, whyHarmful = (): string | undefined => undefined): Remedy {
    if (!this.isPossible) return { whyNotFixed: 'a name that it would import is taken' };
    const edits = distinctEdits(this.edits);
    const whyNotFixed = this.whyUnusable(whyHarmful);
    return whyNotFixed ? { whyNotFixed, suggestion: { title, edits } } : { fix: edits };
  }

  /**
   * Why the call may have no working DestroyRef when it runs, or what other harm there is. The search
   * for calls that destroy the object may follow the whole application, so it comes last.
   */
  whyUnusable(whyHarmful?: () => string | undefined): string | undefined {
    const { codebase, call, owner } = this;
    // A DestroyRef refuses callbacks after destruction, and a field is not there before its initialiser.
    const untimely = 'this code may run after destruction, or before the fields are set';
    const isEarly = (node: ts.Node): boolean =>
      enclosingClass(node) !== owner || !enclosingFunction(node);
    const isUnsafe = ({ kind, node }: EntryPoint): boolean =>
      kind === 'construction' ? isEarly(node) : !['view', 'event', 'host-input'].includes(kind);
    const places = isInConstruction(call) ? [] : [call];
    if (hasEntryPoint(codebase, places, isUnsafe)) return untimely;
    if (!this.isBuiltByAngular())
      return 'code may build the class with `new`, where inject() throws';
    return (
      whyHarmful?.() ?? (entryPointsOf(codebase, places).some(isUnsafe) ? untimely : undefined)
    );
  }

  /** `inject()` throws in an object that is made with `new`, as the spec beside a class may do too. */
  private isBuiltByAngular(): boolean {
    const { graph } = this.codebase;
    return [this.owner, ...graph.descendantsOf(this.owner)].every((info) => {
      const { classes } = graph.chainOf(info);
      if (
        classes.some(({ members }) =>
          [...members.values()].some(({ initializer }) => injectedToken(graph, initializer)),
        )
      )
        return true;
      const spec = graph.workspace.file(info.file.path.replace(/\.ts$/, '.spec.ts'));
      const isBuilding = (name: ts.Node): boolean =>
        ts.isNewExpression(withWrappers(asAccess(name.parent)?.node ?? name).parent) ||
        ts.isAsExpression(name.parent);
      if (spec && identifiersNamed(spec, info.name).some(isBuilding)) return false;
      // Code that builds a class through a value cannot know which services its constructor wants.
      const wantsServices = classes.some(
        ({ constructorNode }) => constructorNode?.parameters.length,
      );
      return wantsServices
        ? !instantiationsOf(this.codebase, info).length
        : isInstantiatedManually(this.codebase, info).is === 'no';
    });
  }
}
