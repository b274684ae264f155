import type ts from 'typescript';
import { injectedToken, isBinding } from '../../../classes/angular';
import { bindingsOf } from '../../../classes/host-bindings';
import { decoratorsOf, nameText, unwrap } from '../../../classes/syntax';
import { parameterBehind } from '../../homes/constructor-arguments';
import type { Anatomy } from './anatomy';
import type { Part } from './parts';
import { mayStandAlone, statelessAmong } from './stateless';

/** Where inputs and the other bindings are to go. */
export type BindingHome = 'directive' | 'heirs';

/** Parts that hold no state of the base's, so that any number of concerns can share them. */
export interface LightParts {
  readonly bindingsGoTo: BindingHome;
  /** Injected, and never given another value. */
  readonly dependencies: ReadonlySet<Part>;
  /** Declared by the base, but given their values by the heirs. */
  readonly heirMembers: ReadonlySet<Part>;
  /** Functions and constants, each with the members that it must be given as arguments. */
  readonly stateless: ReadonlyMap<Part, readonly Part[]>;
}

export function lightPartsOf(
  anatomy: Anatomy,
  isInjected: (parameter: ts.ParameterDeclaration) => boolean,
  bindingsGoTo: BindingHome,
): LightParts {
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
            part.lookups.some(({ call }) => call === unwrap(value)));
    const isTheSameInHeirs = (): boolean =>
      !anatomy.isWrittenOutside(part) && !anatomy.overridesOf(part).length;
    if (isAskedFor && (!neededBy.size || isTheSameInHeirs())) dependencies.add(part);
  }

  const heirMembers = new Set(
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

  const candidates = plain.filter(
    (part) => !dependencies.has(part) && !heirMembers.has(part) && mayStandAlone(anatomy, part),
  );
  // A field with a value of its own is state after all, if code with state reads it.
  for (;;) {
    const stateless = statelessAmong(anatomy, candidates, { dependencies, heirMembers });
    const state = [...heirMembers].find(
      (part) =>
        !part.member?.isAbstract &&
        !isOwnInput(part) &&
        [...part.neededBy].some((user) => !stateless.has(user)),
    );
    if (!state) return { bindingsGoTo, dependencies, heirMembers, stateless };
    heirMembers.delete(state);
  }
}
