import ts from 'typescript';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo, Member } from '../../../classes/class-info';
import {
  bindingsOf,
  bindingsOfMetadata,
  type HostBindings,
  mergedBindings,
} from '../../../classes/host-bindings';
import { findImmediate } from '../../../classes/syntax';
import { closure } from '../../../workspace/collections';
import type { Selection } from '../../homes/selection';
import { hasTextOverLines } from '../../homes/transplant';
import { ownStatementsOf, type Part } from './parts';

/** `heirs`: a declaration in each heir that uses it. `inject`: the same, for a dependency. */
export type Home = 'inject' | 'function' | 'heirs' | 'service' | 'directive';

/** Parts of a base that belong together, and where they can go. */
export class Concern {
  readonly needs = new Set<Concern>();

  constructor(
    readonly parts: readonly Part[],
    readonly home: Home,
    /** For a function: the members that it takes as arguments. */
    readonly given: readonly Part[] = [],
  ) {}

  get hooks(): Part[] {
    return this.parts.filter(({ isHook }) => isHook);
  }

  get isClass(): boolean {
    return this.home === 'service' || this.home === 'directive';
  }

  /** Its parts, and the dependencies that they need. */
  get withDependencies(): Part[] {
    const concerns = closure<Concern>([this], ({ needs }) =>
      [...needs].filter(({ home }) => home === 'inject'),
    );
    return [...concerns].flatMap(({ parts }) => parts).sort((a, b) => a.order - b.order);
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

/** Whether the text of some parts means the same in an heir. */
export function canBeCopied(parts: readonly Part[]): boolean {
  return parts.every(({ member, parameter, isStatic, isHook, code, inherited, neededBy }) => {
    if (
      isStatic ||
      code.some(hasTextOverLines) ||
      inherited.some(({ viaSuper }) => viaSuper && isHook)
    )
      return false;
    return !!member || (!!parameter && neededBy.size <= 1);
  });
}

/** Whether the statements of a hook can stand among those of an heir's own. */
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
  return !(binds || leaves.length || code.parameters.length || hook.neededBy.size);
}

/** A concern as the class homes take it. */
export function selectionOf(base: ClassInfo, { parts, withDependencies }: Concern): Selection {
  const membersOf = (some: readonly Part[]): Set<Member> =>
    new Set(some.flatMap(({ member }) => member ?? []));
  return {
    base,
    isWhole: false,
    moved: membersOf(parts),
    copied: membersOf(withDependencies.filter((part) => !parts.includes(part))),
    parameters: withDependencies.flatMap(({ parameter }) => parameter ?? []),
    statements: withDependencies.flatMap(({ statement }) => statement ?? []),
  };
}
