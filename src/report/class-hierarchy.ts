import type { ClassPlace, Finding } from '../audit/finding';
import { cached } from '../workspace/collections';

export interface HierarchyNode {
  readonly place: ClassPlace;
  readonly findings: Finding[];
  /** The members of this class that a subclass overrides. */
  readonly hidden: Set<string>;
  readonly children: Set<HierarchyNode>;
  parent?: HierarchyNode;
}

/** Joins the chains of findings into trees, and gives their roots. */
export function hierarchiesOf(findings: readonly Finding[]): HierarchyNode[] {
  const nodes = new Map<string, HierarchyNode>();
  for (const finding of findings) {
    const own = { class: finding.class, file: finding.file, line: finding.line };
    let child: HierarchyNode | undefined;
    for (const place of finding.chain ?? [own]) {
      const node = cached(nodes, `${place.file}\0${place.class}`, (): HierarchyNode => ({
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

function isWithin(node: HierarchyNode | undefined, ancestor: HierarchyNode): boolean {
  while (node && node !== ancestor) node = node.parent;
  return node !== undefined;
}
