import { unique } from '../../../workspace/collections';
import type { Part } from './parts';

/** Disjoint sets of parts. */
export class Groups {
  private readonly groups: Map<Part, Part[]>;

  constructor(parts: readonly Part[]) {
    this.groups = new Map(parts.map((part) => [part, [part]]));
  }

  get parts(): Part[] {
    return [...this.groups.keys()];
  }

  has(part: Part): boolean {
    return this.groups.has(part);
  }

  of(part: Part): Part[] | undefined {
    return this.groups.get(part);
  }

  add(part: Part, beside: Part | undefined): void {
    this.groups.set(part, [part]);
    this.join(part, beside);
  }

  /** A part that is in no group is left as it is. */
  join(a: Part, b: Part | undefined): void {
    const [first, second] = [this.of(a), b && this.of(b)];
    if (!first || !second || first === second) return;
    const joined = [...first, ...second].sort((x, y) => x.order - y.order);
    for (const part of joined) this.groups.set(part, joined);
  }

  all(): Part[][] {
    return unique(this.groups.values());
  }
}
