import ts from 'typescript';
import { angularDecorator, isRootService, isService } from '../../classes/angular';
import { type ClassInfo, enclosingClass, type Member } from '../../classes/class-info';
import { referencesTo } from '../../classes/scope';
import { hostOf, memberAround, usesOf } from '../../classes/self-uses';
import { callOf, contains, enclosingFunction, methodCallOn } from '../../classes/syntax';
import { awaitsBefore, timingOf } from '../../model/streams/callbacks';
import { downstreamOf } from '../../model/streams/downstream';
import type { Stream } from '../../model/streams/stream';
import { cached } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import type { Migration } from '../migration';
import { type Site, streamsOf } from './resource';

/** Something that can lead to a site being run. `node` is the place, in the class `owner`. */
export type Origin = { readonly node: ts.Node; readonly owner: ClassInfo } & (
  | { readonly kind: 'member'; readonly member: Member }
  | { readonly kind: 'construction' | 'later' }
  | { readonly kind: 'stream'; readonly stream: Stream }
);

const originsBySite = new WeakMap<Site, Origin[]>();

/** Follows callbacks and callers outwards from each place where a site's streams are subscribed. */
export function originsOf({ graph, outsideUses }: Migration, site: Site): readonly Origin[] {
  return cached(originsBySite, site, () => {
    const origins: Origin[] = [];
    const relatives = new Set(graph.relativesOf(site.owner));
    const later = streamsOf(site).flatMap((stream) => downstreamOf(graph, stream));
    const places = new Set<ts.Node>([site.node, ...later.map(({ observable }) => observable)]);

    const visitUse = (use: ts.Node, owner: ClassInfo): void => {
      if (callOf(use)) return void places.add(use);
      const bind = methodCallOn(use);
      if (bind?.name === 'call' || bind?.name === 'apply') return void places.add(use);
      visitCallback(bind?.name === 'bind' ? bind.call : use, owner);
    };
    const seen = new Set<ts.Node>();
    const visitCallback = (node: ts.Node, owner: ClassInfo): void => {
      if (seen.has(node)) return;
      seen.add(node);
      const local = ts.isFunctionDeclaration(node)
        ? node
        : ts.isVariableDeclaration(node.parent)
          ? node.parent
          : undefined;
      if (local) return referencesTo(local).forEach((use) => visitUse(use, owner));
      const timing = timingOf(node);
      if (timing.kind === 'stream')
        origins.push({ kind: 'stream', node, owner, stream: timing.stream });
      else if (timing.kind === 'later' || timing.kind === 'unknown')
        origins.push({ kind: 'later', node, owner });
      places.add(node);
    };

    for (const node of places) {
      const [host, owner, code, member] = [
        hostOf(node),
        enclosingClass(node),
        enclosingFunction(node),
        memberAround(node),
      ];
      if (!host || !owner) continue;
      const isInFunction = code && contains(host, code);
      const [wait] = isInFunction ? awaitsBefore(code, node) : [];
      if (wait) origins.push({ kind: 'later', node: wait, owner });
      if (isInFunction && code !== host && code !== member?.code) visitCallback(code, owner);
      else if (!isInFunction || !member) origins.push({ kind: 'construction', node, owner });
      else {
        origins.push({ kind: 'member', node, owner, member });
        const callers = member.visibility === 'private' ? [owner] : graph.relativesOf(owner);
        for (const use of callers.flatMap((info) => usesOf(info, member.name))) {
          if (member.kind === 'accessor') places.add(use.node);
          else visitUse(use.node, use.owner);
        }
        // A component's service dies with it, and its callers are in other classes.
        const decorator = angularDecorator(graph, owner);
        const isScoped =
          member.visibility === 'public' && isService(decorator) && !isRootService(decorator);
        for (const use of isScoped && relatives.has(owner)
          ? outsideUses.of(owner, member.name)
          : []) {
          if (use.isCertain && callOf(use.node) && !isSpec(fileOf(use.node).path))
            places.add(use.node);
        }
      }
    }
    return origins.map((origin) =>
      relatives.has(origin.owner) ? origin : { ...origin, owner: site.owner },
    );
  });
}
