import type { ClassInfo, Member } from './class-info';

/** Why an inheritance chain ends at a class that does extend something. */
export interface Gap {
  /** `parameter`: a mixin, seen where it is defined. `built-in`: such as Error or HTMLElement. */
  readonly kind: 'unresolved' | 'parameter' | 'built-in';
  readonly reason: string;
}

/** A member, and the link of the chain that declares it. */
export interface Inherited {
  readonly member: Member;
  readonly link: Lineage;
}

/**
 * A class and, through `parent`, its bases: each is one link. A mixin's class has one link for each
 * application, since each has another base. Bases are resolved on demand, so depth costs no stack.
 */
export class Lineage {
  /** For a class known from its declarations: the same class in the package's JavaScript. */
  shipped?: () => Lineage | undefined;

  private base?: Lineage | Gap | null;
  private readonly lookups = new Map<string, Inherited | undefined>();

  constructor(
    readonly info: ClassInfo,
    readonly isAppliedMixin: boolean,
    private readonly resolveBase: (link: Lineage) => Lineage | Gap | undefined,
  ) {}

  get parent(): Lineage | undefined {
    const base = this.resolved();
    return base instanceof Lineage ? base : undefined;
  }

  /** Set where this class extends something that is not a resolved class. */
  get gap(): Gap | undefined {
    const base = this.resolved();
    return base instanceof Lineage ? undefined : (base ?? undefined);
  }

  /** This link and those above it, nearest first. */
  get links(): Lineage[] {
    const links: Lineage[] = [this];
    for (let link = this.parent; link; link = link.parent) links.push(link);
    return links;
  }

  get classes(): ClassInfo[] {
    return this.links.map((link) => link.info);
  }

  get top(): Lineage {
    return this.links.at(-1) ?? this;
  }

  /** Whether a class is this one, or one of its bases. */
  includes(info: ClassInfo): boolean {
    if (this.info === info) return true;
    let link = this.parent;
    while (link && link.info !== info) link = link.parent;
    return link !== undefined;
  }

  /** The nearest declaration of a member, starting with this class. */
  find(name: string): Inherited | undefined {
    return Lineage.search(this, name);
  }

  private static search(start: Lineage, name: string): Inherited | undefined {
    const passed: Lineage[] = [];
    let found: Inherited | undefined;
    for (let link: Lineage | undefined = start; link && !found; link = link.parent) {
      if (link.lookups.has(name)) {
        found = link.lookups.get(name);
        break;
      }
      passed.push(link);
      const member = link.info.members.get(name);
      if (member) found = { member, link };
      if (found || name.startsWith('#')) break;
    }
    for (const link of passed) link.lookups.set(name, found);
    return found;
  }

  private resolved(): Lineage | Gap | null {
    if (this.base === undefined) {
      const base = this.resolveBase(this) ?? null;
      let above: Lineage['base'] = base;
      while (above instanceof Lineage && above !== this) above = above.base;
      this.base =
        above === this ? { kind: 'unresolved', reason: 'The class inherits from itself.' } : base;
    }
    return this.base;
  }
}
