import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import type { ClassInfo } from '../../classes/class-info';
import { asMethodCall, findAll } from '../../classes/syntax';
import { packageCall, RXJS_INTEROP, streamThrough } from '../../lifecycle/rxjs';
import { cached } from '../../workspace/collections';
import type { Site } from './resource';

const sitesByClass = new WeakMap<ClassInfo, Site[]>();

/** What a class already ends through DestroyRef. Migrated streams will end among these. */
export function modernSites(graph: ClassGraph, owner: ClassInfo): readonly Site[] {
  return cached(sitesByClass, owner, () => {
    const calls =
      owner.isOwn && /takeUntilDestroyed|onDestroy\(/.test(owner.file.text)
        ? findAll(owner.node, ts.isCallExpression)
        : [];
    return calls.flatMap((node): Site[] => {
      const site = { node, owner, self: 'this' };
      if (packageCall(graph, node, RXJS_INTEROP, ['takeUntilDestroyed']))
        return [{ ...site, kind: 'operator', stream: streamThrough(node) }];
      const [value] = asMethodCall(node)?.name === 'onDestroy' ? node.arguments : [];
      return value
        ? [{ ...site, kind: 'kept', entries: [{ form: 'callback', value, streams: [] }] }]
        : [];
    });
  });
}
