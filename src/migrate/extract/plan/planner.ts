import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo } from '../../../classes/class-info';
import { loadFromWorkspace } from '../../../typed/angular-packages';
import type { AngularCompiler } from '../../../typed/template-reads';
import type { Migration } from '../../migration';
import type { Failures } from '../../run';
import { BindingReader } from './binding-reads';

export type Scope = 'providers' | 'viewProviders';

/** All that planning needs of the workspace. */
export interface Planner {
  readonly graph: ClassGraph;
  readonly migration: Migration;
  readonly bindings: BindingReader;
  /** The errors that an earlier attempt gave a class, by its `keyOf`. */
  readonly failures: Failures<string>;
  /** Set if the user chose the members of one service: the list that is to provide it. */
  readonly chosenScope?: Scope;
}

/** Makes the planner for one state of the workspace. */
export type PlannerOf = (migration: Migration, failures?: Failures<string>) => Planner;

export async function loadPlanners(root: string, chosenScope?: Scope): Promise<PlannerOf> {
  const { module: compiler } = await loadFromWorkspace<AngularCompiler>(root, '@angular/compiler');
  return (migration, failures = new Map()) => {
    const { graph } = migration;
    return {
      graph,
      migration,
      bindings: new BindingReader(graph, compiler),
      failures,
      chosenScope,
    };
  };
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
