import type ts from 'typescript';

/** One branch that a path takes, such as a condition being false. */
export interface BranchTaken {
  readonly node: ts.Node;
  readonly way: 'true' | 'false' | 'nullish' | 'case' | 'no-case' | 'empty' | 'throws' | 'returns';
}

/** A set of paths: whether some make the call, and the branches taken by one that does not. */
export interface Paths {
  readonly called: boolean;
  readonly missed?: readonly BranchTaken[];
}

/** How paths leave a piece of code. `true` and `false` are the exits of a condition. */
export type Exit =
  'next' | 'true' | 'false' | 'return' | 'throw' | `${'break' | 'continue'} ${string}`;

/** All paths through a piece of code, by exit. An exit that nothing takes is absent. */
export type Flow = ReadonlyMap<Exit, Paths>;

const TURNS_KEPT = 3;

export function leave(exit: Exit, ...turns: BranchTaken[]): Flow {
  return new Map([[exit, { called: false, missed: turns }]]);
}

export const NOTHING = leave('next');
export const NO_PATH: Flow = new Map();

/** Any one of the flows is taken. */
export function either(...flows: Flow[]): Flow {
  const merged = new Map<Exit, Paths>();
  for (const flow of flows) {
    for (const [exit, paths] of flow) {
      const known = merged.get(exit);
      merged.set(exit, known ? join(known, paths) : paths);
    }
  }
  return merged;
}

/** Paths that leave `flow` by an exit for which `next` gives a flow go on through that flow. */
export function follow(flow: Flow, next: (exit: Exit) => Flow | undefined): Flow {
  return either(
    ...[...flow].map(([exit, before]): Flow => {
      const after = next(exit);
      return new Map(
        after ? [...after].map(([end, paths]) => [end, chain(before, paths)]) : [[exit, before]],
      );
    }),
  );
}

export function route(flow: Flow, routes: Partial<Record<Exit, Flow>>): Flow {
  return follow(flow, (exit) => routes[exit]);
}

export function inOrder(flows: readonly Flow[]): Flow {
  return flows.reduce((flow, next) => (next === NOTHING ? flow : route(flow, { next })), NOTHING);
}

function chain(before: Paths, after: Paths): Paths {
  return {
    called: before.called || after.called,
    missed: before.missed && after.missed && [...before.missed, ...after.missed].slice(-TURNS_KEPT),
  };
}

function join(a: Paths, b: Paths): Paths {
  const called = a.called || b.called;
  if (!a.missed || !b.missed) return { called, missed: a.missed ?? b.missed };
  if (called) return { called, missed: a.called && !b.called ? b.missed : a.missed };
  // Neither path makes the call, so only the branches that they share explain why.
  return { called, missed: a.missed.filter((turn) => b.missed?.includes(turn)) };
}
