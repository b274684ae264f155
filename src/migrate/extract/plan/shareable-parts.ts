/**
 * Which parts hold no state of the base, so that several member groups can each use them? It picks
 * out the dependencies that are never reassigned, the fields whose values the subclasses give, and
 * the code that needs only those. A part that is in doubt counts as state.
 *
 *     router = inject(Router);  // shareable: every target can inject it again
 */
import ts from 'typescript';
import { injectedToken, isBinding } from '../../../classes/angular';
import { bindingsOf } from '../../../model/templates/host-bindings';
import { decoratorsOf, nameText, unwrap } from '../../../syntax/nodes';
import type { Home } from '../../outcome';
import { parameterBehind } from '../write/constructor-arguments';
import type { Anatomy } from './anatomy';
import { type Choice, choiceFor, isClassHome } from './choices';
import { type Forwarding, forwardingOf } from './forwarders';
import type { Part } from './parts';
import { rootHelpersAmong } from './root-helpers';
import { mayStandAlone, statelessAmong } from './stateless';

/** Where inputs and the other bindings are to go. */
export type BindingTarget = 'directive' | 'heirs';

/** Parts that hold no state of the base's, so that any number of member groups can share them. */
export interface ShareableParts {
  readonly bindingsGoTo: BindingTarget;
  /** Injected or copied from a setting, and never given another value. */
  readonly dependencies: ReadonlySet<Part>;
  readonly forwarders: ReadonlyMap<Part, Forwarding>;
  /** Code that needs nothing but root services, settings and functions. */
  readonly rootHelpers: ReadonlySet<Part>;
  /** Declared by the base, but given their values by the subclasses. */
  readonly subclassMembers: ReadonlySet<Part>;
  /** Functions and constants, each with the members that it must be given as arguments. */
  readonly stateless: ReadonlyMap<Part, readonly Part[]>;
}

export function shareablePartsOf(
  anatomy: Anatomy,
  isInjected: (parameter: ts.ParameterDeclaration) => boolean,
  bindingsGoTo: BindingTarget,
  choices: readonly Choice[],
): ShareableParts {
  const { graph, parts } = anatomy;
  const isOwnInput = ({ member }: Part): boolean =>
    bindingsGoTo === 'heirs' &&
    member?.kind === 'field' &&
    bindingsOf(graph, member).inputs.length > 0;
  const plain = parts.filter(
    (part) =>
      !(part.member && isBinding(graph, part.member)) &&
      ![...part.neededBy].some(({ metadata }) => metadata && nameText(metadata.name) !== 'host') &&
      (!!part.parameter || !part.member?.nodes.some((node) => decoratorsOf(node).length)) &&
      !anatomy.isWrittenByBase(part),
  );

  const dependencies = new Set<Part>();
  for (const part of plain) {
    const { parameter, value, needs, neededBy, isStatic } = part;
    const passed = parameterBehind(value);
    const isAskedFor = parameter
      ? isInjected(parameter)
      : passed
        ? [...needs].every((other) => dependencies.has(other))
        : !!value &&
          !isStatic &&
          !needs.size &&
          (!!injectedToken(graph, value) ||
            anatomy.isSetting(part) ||
            part.lookups.some(({ call }) => call === unwrap(value)));
    const isTheSameInSubclasses = (): boolean =>
      !anatomy.isWrittenOutside(part) && !anatomy.overridesOf(part).length;
    if (isAskedFor && (!neededBy.size || isTheSameInSubclasses())) dependencies.add(part);
  }

  const subclassMembers = new Set(
    [
      ...plain,
      ...parts.filter((part) => isOwnInput(part) && !anatomy.isWrittenByBase(part)),
    ].filter((part) => {
      const { member, needs } = part;
      const isData =
        member?.kind === 'field' ? !member.code : member?.kind === 'accessor' && member.isAbstract;
      const isTheirs =
        member?.isAbstract ||
        ((isOwnInput(part) || anatomy.redeclarationsOf(part).length > 0) &&
          anatomy.isTimeless(part));
      return isData && isTheirs && !part.parameter && !needs.size && !dependencies.has(part);
    }),
  );

  const unshared = plain.filter((part) => !dependencies.has(part) && !subclassMembers.has(part));
  const candidates = unshared.filter((part) => mayStandAlone(anatomy, part));
  const homeOf = (part: Part): Home | undefined => choiceFor(choices, part)?.home;
  const forwarders = new Map(
    candidates.flatMap((part): [Part, Forwarding][] => {
      const forwarding = forwardingOf(anatomy, part, dependencies);
      const isWanted =
        homeOf(part) !== 'function' || (forwarding && ts.isIdentifier(forwarding.callee));
      return forwarding && isWanted ? [[part, forwarding]] : [];
    }),
  );
  const free = candidates.filter((part) => {
    const isDone = forwarders.has(part) && isWritten(anatomy, choiceFor(choices, part));
    return isDone || !(isClassHome(homeOf(part)) || homeOf(part) === 'heirs');
  });
  const takesDependencies = (part: Part): boolean => homeOf(part) === 'function';
  // A field with a value of its own is state after all, if code with state reads it.
  for (;;) {
    const shared = { dependencies, subclassMembers, forwarders };
    const stateless = statelessAmong(anatomy, free, shared, takesDependencies);
    const state = [...subclassMembers].find(
      (part) =>
        !part.member?.isAbstract &&
        !isOwnInput(part) &&
        [...part.neededBy].some((user) => !stateless.has(user)),
    );
    if (!state) {
      const rest = unshared.filter(
        (part) => !stateless.has(part) && mayStandAlone(anatomy, part, true),
      );
      const rootHelpers = rootHelpersAmong(anatomy, rest, dependencies, stateless);
      return { ...shared, bindingsGoTo, stateless, rootHelpers };
    }
    subclassMembers.delete(state);
  }
}

function isWritten({ migration }: Anatomy, choice: Choice | undefined): boolean {
  const { path, name, home } = choice ?? {};
  return path ? migration.workspace.fs.isFile(path) : !name && home === 'root-service';
}
