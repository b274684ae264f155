import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import {
  bindingsOf,
  bindingsOfMetadata,
  type HostBindings,
  mergedBindings,
} from '../../../model/templates/host-bindings';
import { findAll, findImmediate } from '../../../syntax/nodes';
import { closure } from '../../../workspace/collections';
import {
  hasTextOverLines,
  isReassignable,
  siblingsUsedBy,
  topDeclarationOf,
  isHiddenInItsFile,
} from '../write/new-files';
import type { Choice } from './choices';
import type { Forwarding } from './forwarders';
import { ownStatementsOf, type Part } from './parts';

/** The values are those of the JSON report. `heirs`: a declaration in each subclass that uses it. `inject`: the same, for a dependency. */
export type TargetKind = 'inject' | 'function' | 'heirs' | 'service' | 'root-service' | 'directive';

interface Details {
  /** For a function: the members that it takes as arguments. */
  readonly given?: readonly Part[];
  /** For a function that only passes its uses on: where to. Nothing is written for it. */
  readonly callee?: Forwarding['callee'];
  /** It is the base itself under a new name, with the interfaces and comments of the base. */
  readonly isWhole?: boolean;
  readonly choice?: Choice;
}

/** Parts of a base that belong together, and where they can go. */
export class MemberGroup {
  readonly needs = new Set<MemberGroup>();
  readonly given: readonly Part[] = [];
  readonly callee?: Forwarding['callee'];
  readonly isWhole: boolean = false;
  readonly choice?: Choice;

  constructor(
    readonly parts: readonly Part[],
    readonly target: TargetKind,
    details: Details = {},
  ) {
    Object.assign(this, details);
  }

  get hooks(): Part[] {
    return this.parts.filter(({ isHook }) => isHook);
  }

  get memberNames(): string[] {
    return this.parts.flatMap(({ member, isStatic }) => (member && !isStatic ? [member.name] : []));
  }

  get isService(): boolean {
    return this.target === 'service' || this.target === 'root-service';
  }

  get isClass(): boolean {
    return this.isService || this.target === 'directive';
  }

  /** It has a class or a function written for it, unless an earlier run has done that. */
  get hasTarget(): boolean {
    return this.isClass || (this.target === 'function' && !this.callee);
  }

  /** The code of its parts and of their dependencies. */
  get code(): ts.Node[] {
    return this.withDependencies.flatMap(({ code }) => code);
  }

  get parameters(): ts.ParameterDeclaration[] {
    return this.withDependencies.flatMap(({ parameter }) => parameter ?? []);
  }

  /** Its parts, and the dependencies that they need, also to hand them to a function. */
  get withDependencies(): Part[] {
    const groups = closure<MemberGroup>([this], ({ needs }) =>
      [...needs]
        .flatMap((other) => (other.given.length ? [...other.needs] : [other]))
        .filter(({ target }) => target === 'inject'),
    );
    return [...groups].flatMap(({ parts }) => parts).sort((a, b) => a.order - b.order);
  }
}

export function bindingsOfPart(
  graph: ClassGraph,
  { member, metadata, isStatic }: Part,
): HostBindings {
  return mergedBindings(
    metadata
      ? [bindingsOfMetadata(metadata)]
      : member && !isStatic
        ? [bindingsOf(graph, member)]
        : [],
  );
}

/** Whether the text of some parts means the same in a subclass. */
export function canBeCopied(parts: readonly Part[]): boolean {
  return parts.every(({ member, parameter, isStatic, isHook, code, inherited, neededBy }) => {
    if (
      isStatic ||
      code.some(hasTextOverLines) ||
      code.some(usesFileVariable) ||
      inherited.some(({ viaSuper }) => viaSuper && isHook)
    )
      return false;
    return !!member || (!!parameter && neededBy.size <= 1);
  });
}

/** Another file could not assign it. */
function usesFileVariable(code: ts.Node): boolean {
  return siblingsUsedBy(code).some(isReassignable);
}

/** Whether the statements of a hook can stand among those of a subclass's own. */
export function canBeInlined(hook: Part): boolean {
  const code = hook.member?.code;
  const statements = ownStatementsOf(hook);
  if (!code || !statements.length) return true;
  const binds = statements.some(
    (node) => ts.isVariableStatement(node) || ts.isFunctionDeclaration(node),
  );
  const leaves = findImmediate(
    code.body,
    (node) => ts.isReturnStatement(node) || ts.isAwaitExpression(node),
  );
  const isHidden = findAll(code.body, ts.isIdentifier)
    .filter(topDeclarationOf)
    .some(isHiddenInItsFile);
  return !(binds || isHidden || leaves.length || code.parameters.length || hook.neededBy.size);
}
