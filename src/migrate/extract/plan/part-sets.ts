import { unique } from '../../../workspace/collections';
import type { Part } from './parts';

/** Disjoint sets of parts. */
export class PartSets {
  private readonly sets: Map<Part, Part[]>;

  constructor(parts: readonly Part[]) {
    this.sets = new Map(parts.map((part) => [part, [part]]));
  }

  get parts(): Part[] {
    return [...this.sets.keys()];
  }

  has(part: Part): boolean {
    return this.sets.has(part);
  }

  of(part: Part): Part[] | undefined {
    return this.sets.get(part);
  }

  add(part: Part, beside: Part | undefined): void {
    if (!this.has(part)) this.sets.set(part, [part]);
    this.join(part, beside);
  }

  /** A part that is in no group is left as it is. */
  join(a: Part, b: Part | undefined): void {
    const [first, second] = [this.of(a), b && this.of(b)];
    if (!first || !second || first === second) return;
    const joined = [...first, ...second].sort((x, y) => x.order - y.order);
    for (const part of joined) this.sets.set(part, joined);
  }

  all(): Part[][] {
    return unique(this.sets.values());
  }
}
