import type { ClassInfo } from '../../../classes/class-info';
import { UsageError } from '../../../workspace/usage-error';
import type { Home } from '../../outcome';
import type { Part } from './parts';

/** Where some members are to go, as a plan file says or as an earlier run has settled. */
export interface Choice {
  readonly members: readonly string[];
  readonly home: Home;
  readonly name?: string;
  readonly path?: string;
  /** The file and line of the plan that says so. */
  readonly place?: string;
  /** The class that an earlier run made of these parts of the base. */
  readonly earlier?: { readonly info: ClassInfo; readonly parts: readonly Part[] };
}

export function choiceFor(choices: readonly Choice[], { member }: Part): Choice | undefined {
  return choices.find(({ members }) => member && members.includes(member.name));
}

export function isClassHome(
  home: Home | undefined,
): home is 'service' | 'root-service' | 'directive' {
  return home === 'service' || home === 'root-service' || home === 'directive';
}

export function refuse({ place }: Pick<Choice, 'place'>, cause: string): never {
  throw new UsageError(`${place}: ${cause}\nNothing was changed.`);
}
