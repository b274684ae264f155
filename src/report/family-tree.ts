import type { ClassPlace, Finding } from '../audit/finding';
import { cached } from '../workspace/collections';

export interface FamilyNode {
  readonly place: ClassPlace;
  readonly findings: Finding[];
  /** The members of this class that a subclass overrides. */
  readonly hidden: Set<string>;
  readonly children: Set<FamilyNode>;
  parent?: FamilyNode;
}

/** Joins the chains of findings into trees, and gives their roots. */
export function familiesOf(findings: readonly Finding[]): FamilyNode[] {
  const nodes = new Map<string, FamilyNode>();
  for (const finding of findings) {
    const own = { class: finding.class, file: finding.file, line: finding.line };
    let child: FamilyNode | undefined;
    for (const place of finding.chain ?? [own]) {
      const node = cached(nodes, `${place.file}\0${place.class}`, (): FamilyNode => ({
        place,
        findings: [],
        hidden: new Set(),
        children: new Set(),
      }));
      if (!child) node.findings.push(finding);
      // A mixin applied to several bases is drawn under the first.
      else if (!child.parent && !isWithin(node, child)) {
        child.parent = node;
        node.children.add(child);
      }
      child = node;
    }
    if (finding.base) child?.hidden.add(finding.method);
  }
  return [...nodes.values()].filter(({ parent }) => !parent);
}

function isWithin(node: FamilyNode | undefined, ancestor: FamilyNode): boolean {
  while (node && node !== ancestor) node = node.parent;
  return node !== undefined;
}
