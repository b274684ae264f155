import type { ClassInfo, Member } from './class-info';

/** Why an inheritance chain ends at a class that does extend something. */
export interface ChainGap {
  /** `parameter`: a mixin, seen where it is defined. `built-in`: such as Error or HTMLElement. */
  readonly kind: 'unresolved' | 'parameter' | 'built-in';
  readonly reason: string;
}

/** A member, and the link of the chain that declares it. */
export interface Inherited {
  readonly member: Member;
  readonly link: InheritanceChain;
}

/**
 * A class and, through `parent`, its bases: each is one link. A mixin's class has one link for each
 * application, since each has another base. Bases are resolved on demand, so depth costs no stack.
 */
export class InheritanceChain {
  /** For a class known from its declarations: the same class in the package's JavaScript. */
  shipped?: () => InheritanceChain | undefined;

  private base?: InheritanceChain | ChainGap | null;
  private readonly lookups = new Map<string, Inherited | undefined>();

  constructor(
    readonly info: ClassInfo,
    readonly isAppliedMixin: boolean,
    private readonly resolveBase: (
      link: InheritanceChain,
    ) => InheritanceChain | ChainGap | undefined,
  ) {}

  get parent(): InheritanceChain | undefined {
    const base = this.resolved();
    return base instanceof InheritanceChain ? base : undefined;
  }

  /** Set where this class extends something that is not a resolved class. */
  get gap(): ChainGap | undefined {
    const base = this.resolved();
    return base instanceof InheritanceChain ? undefined : (base ?? undefined);
  }

  /** This link and those above it, nearest first. */
  get links(): InheritanceChain[] {
    const links: InheritanceChain[] = [this];
    for (let link = this.parent; link; link = link.parent) links.push(link);
    return links;
  }

  get classes(): ClassInfo[] {
    return this.links.map((link) => link.info);
  }

  get top(): InheritanceChain {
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
    return InheritanceChain.search(this, name);
  }

  private static search(start: InheritanceChain, name: string): Inherited | undefined {
    const passed: InheritanceChain[] = [];
    let found: Inherited | undefined;
    for (let link: InheritanceChain | undefined = start; link && !found; link = link.parent) {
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

  private resolved(): InheritanceChain | ChainGap | null {
    if (this.base === undefined) {
      const base = this.resolveBase(this) ?? null;
      let above: InheritanceChain['base'] = base;
      while (above instanceof InheritanceChain && above !== this) above = above.base;
      this.base =
        above === this ? { kind: 'unresolved', reason: 'The class inherits from itself.' } : base;
    }
    return this.base;
  }
}
