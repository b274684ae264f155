import type ts from 'typescript';
import type { ClassInfo, Member } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import type { Codebase, TypePath } from '../../classes/resolver';
import { filesWithWord } from '../../classes/word-index';
import type { TemplateUse } from '../templates/facts';
import { isSubscribedByView, directivesBehind } from '../templates/matching';
import {
  componentsIn,
  factsIn,
  mayHoldWord,
  type MemberInTemplate,
  templateSourcesOf,
} from '../templates/template-facts';

// What does a template select a name from? This traces the receiver back to a `#ref`, or to a
// member whose type the resolver can follow from there.
//
//   @for (tab of tabs(); track tab) { {{ tab.title }} }   // from `tabs`: call it, take an item

/** The classes behind a `#ref`, a path from a declaration, or `undefined` for anything. */
type Receiver = ClassInfo[] | { readonly node: ts.Node; readonly path: TypePath } | undefined;

function receiversOf(
  codebase: Codebase,
  owner: ClassInfo,
  { receiver }: TemplateUse,
  seen: readonly TemplateUse[] = [],
): Receiver[] {
  if (typeof receiver === 'object') return valuesOfUse(codebase, owner, receiver, seen);
  return [receiver === 'this' ? [owner] : undefined];
}

function valuesOfUse(
  codebase: Codebase,
  owner: ClassInfo,
  use: TemplateUse,
  seen: readonly TemplateUse[],
): Receiver[] {
  const { name, local, access, pipe } = use;
  if (seen.includes(use) || (pipe && !isSubscribedByView(codebase, use))) return [undefined];
  const then: TypePath = [
    ...(access === 'call' ? [{ take: 'result' } as const] : []),
    ...(pipe ? [{ take: 'content' } as const] : []),
  ];
  const extend = (value: Receiver, steps: TypePath): Receiver =>
    value && !Array.isArray(value) ? { ...value, path: [...value.path, ...steps] } : value;

  if (local?.element) return [directivesBehind(codebase, local)];
  if (local) {
    const values = local.sources
      .flatMap(({ uses }) => uses)
      .filter((source) => source.isPassedOn)
      .flatMap((source) => valuesOfUse(codebase, owner, source, [...seen, use]));
    const steps: TypePath = local.isItem ? [{ take: 'content' }, ...then] : then;
    return values.length ? values.map((value) => extend(value, steps)) : [undefined];
  }
  return receiversOf(codebase, owner, use, seen).flatMap((receiver): Receiver[] => {
    if (!Array.isArray(receiver))
      return [extend(receiver, [name ? { take: 'property', name } : { take: 'content' }, ...then])];
    return receiver.map((info) => {
      const node = codebase.graph.chainOf(info).find(name ?? '')?.member.node.name;
      return node && { node, path: then };
    });
  });
}

export interface TemplateSelection extends MemberInTemplate {
  readonly owner: ClassInfo;
  readonly receiver: Receiver;
}

/** Each `receiver.name` in any template or host binding. */
export const selectionsInTemplates = memoized((codebase, name: string): TemplateSelection[] => {
  const files = new Set(filesWithWord(codebase.graph, name));
  return componentsIn(codebase.graph, (file) => files.has(file)).flatMap((owner) =>
    templateSourcesOf(codebase, owner)
      .filter((source) => mayHoldWord(source, name))
      .flatMap((source): TemplateSelection[] => {
        const { uses, problem } = factsIn(source);
        if (problem) return [{ owner, source, receiver: undefined }];
        return uses
          .filter((use) => use.name === name && use.receiver !== 'this' && use.receiver !== 'local')
          .flatMap((use) =>
            receiversOf(codebase, owner, use).map((receiver) => ({ owner, source, use, receiver })),
          );
      }),
  );
});

/** The workspace's members that a name in the template of `host` may stand for. */
export function membersBehind(codebase: Codebase, host: ClassInfo, use: TemplateUse): Member[] {
  const { graph, resolver } = codebase;
  return receiversOf(codebase, host, use)
    .flatMap((from) =>
      Array.isArray(from) ? from : ((from && resolver.classesOf(from.node, from.path)) ?? []),
    )
    .flatMap((info) => graph.chainsWith(info))
    .flatMap((link) => link.find(use.name ?? '')?.member ?? [])
    .filter(({ owner }) => owner.isOwn);
}
