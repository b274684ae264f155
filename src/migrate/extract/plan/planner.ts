import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo } from '../../../classes/class-info';
import type { Migration } from '../../migration';
import type { Failures } from '../../run';
import type { Choice } from './choices';

export type Scope = 'providers' | 'viewProviders';

/** All that planning needs of the workspace. */
export interface Planner {
  readonly graph: ClassGraph;
  readonly migration: Migration;
  /** The errors that an earlier attempt gave a class, by its `keyOf`. */
  readonly failures: Failures<string>;
  /** Set if the user chose the members of one service: the list that is to provide it. */
  readonly chosenScope?: Scope;
  /** The keys of the bases that the user named. */
  readonly named?: ReadonlySet<string>;
  /** What a plan file says of each base, by its `keyOf`. */
  readonly choices?: ReadonlyMap<string, readonly Choice[]>;
}

export function plannerOf(
  migration: Migration,
  failures: Failures<string> = new Map(),
  chosenScope?: Scope,
): Planner {
  return { graph: migration.graph, migration, failures, chosenScope };
}

/** Names a class from one state of the workspace to the next. */
export function keyOf({ file, name }: ClassInfo): string {
  return `${file.path}#${name}`;
}

export function pathIn(key: string): string {
  return key.slice(0, key.lastIndexOf('#'));
}

export function nameIn(key: string): string {
  return key.slice(key.lastIndexOf('#') + 1);
}
