import ts from 'typescript';
import type { ClassInfo } from '../../classes/class-info';
import { asMethodCall, findAll } from '../../classes/syntax';
import { RXJS_INTEROP } from '../../known/packages';
import { packageCall, streamThrough } from '../../model/streams/stream';
import { cached } from '../../workspace/collections';
import type { Migration } from '../migration';
import type { Site } from './resource';

const sitesByClass = new WeakMap<ClassInfo, Site[]>();

/** What a class already ends through DestroyRef. Migrated streams will end among these. */
export function modernSites({ graph, resolver }: Migration, owner: ClassInfo): readonly Site[] {
  return cached(sitesByClass, owner, () => {
    const calls =
      owner.isOwn && /takeUntilDestroyed|onDestroy\(/.test(owner.file.text)
        ? findAll(owner.node, ts.isCallExpression)
        : [];
    return calls.flatMap((node): Site[] => {
      const site = { node, owner, self: 'this' };
      if (packageCall(graph, node, RXJS_INTEROP, ['takeUntilDestroyed']))
        return [{ ...site, kind: 'operator', stream: streamThrough(node) }];
      const method = asMethodCall(node);
      const [value] =
        method?.name === 'onDestroy' && resolver.typeName(method.receiver) === 'DestroyRef'
          ? node.arguments
          : [];
      return value
        ? [{ ...site, kind: 'kept', entries: [{ form: 'callback', value, streams: [] }] }]
        : [];
    });
  });
}
