import ts from 'typescript';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import type { Lineage } from '../../classes/lineage';
import { referencesToClass } from '../../classes/references';
import type { Codebase } from '../../classes/resolver';
import { callTaking, nameText } from '../../classes/syntax';
import { isSpec } from '../../workspace/paths';
import { fileOf } from '../../workspace/text-file';
import { type Effects, effectsOfReactions, NO_EFFECTS, together } from '../effects/effects';
import { destinationsOf } from '../flow/destinations';
import { memoized } from '../flow/memo';
import { Reactions } from '../streams/reactions';
import { routesOf } from '../streams/routes';
import { instancesOf } from './instances';
import { destroyServiceOf } from './notifiers';
import { companionsOf } from './providers';

/** What one injection of a destroy service sets off when that fires. */
interface Listening {
  readonly effects: Effects;
  /** The class that has an instance of its own. Any other code may get that of any host. */
  readonly host: ClassInfo | undefined;
}

/**
 * What the destroy services of some hosts set off. Each host has its own instance, so the streams
 * of other hosts hear nothing. `undefined` for another class, and where its users are not all known.
 */
export function firingOf(
  codebase: Codebase,
  service: Lineage,
  hosts: readonly Lineage[],
): Effects | undefined {
  const all = listeningsOf(codebase, service);
  const heard = all?.filter(({ host }) => !host || hosts.some((link) => link.includes(host)));
  return heard && together(heard.map(({ effects }) => effects));
}

const listeningsOf = memoized((codebase, link: Lineage): Listening[] | undefined => {
  const { graph } = codebase;
  const service = destroyServiceOf(graph, link.info.node);
  if (!service || graph.descendantsOf(link.info).length) return undefined;
  const references = referencesToClass(graph, link.info).filter(
    (node) => !isSpec(fileOf(node).path),
  );
  if (references.some(isOfferedOtherwise)) return undefined;
  return references
    .flatMap((node) => injectionAt(node) ?? [])
    .map((injection): Listening => {
      const owner = enclosingClass(injection);
      const hasItsOwn =
        owner &&
        !/skipSelf/i.test(owner.file.text) &&
        instancesOf(graph, owner).every((host) => companionsOf(codebase, host).includes(link));
      return {
        effects: effectsOfFiring(codebase, injection, service.members),
        host: hasItsOwn ? owner : undefined,
      };
    })
    .filter(({ effects }) => effects !== NO_EFFECTS);
});

/** As in `useExisting` or `deps`, which bring it to code that does not name it. */
function isOfferedOtherwise(reference: ts.Node): boolean {
  const key = nameText(ts.findAncestor(reference, ts.isPropertyAssignment)?.name) ?? '';
  return /^(use[A-Z]|deps$)/.test(key);
}

function injectionAt(reference: ts.Node): ts.Node | undefined {
  const parameter = ts.findAncestor(reference, ts.isParameter);
  return parameter && ts.isConstructorDeclaration(parameter.parent)
    ? parameter
    : callTaking(reference);
}

/** `members` hold the notifier, unless the service is one itself. */
function effectsOfFiring(
  codebase: Codebase,
  injection: ts.Node,
  members: readonly string[],
): Effects {
  const reactions = new Reactions(codebase);
  const uses = members.length ? destinationsOf(codebase, injection) : [];
  const lost = uses.find(({ kind }) => kind !== 'member');
  if (lost) return { ...NO_EFFECTS, unknown: lost.node };
  const notifiers = members.length
    ? uses.filter((use) => 'name' in use && members.includes(use.name)).map(({ node }) => node)
    : [injection];
  for (const route of notifiers.flatMap((node) => routesOf(codebase, node))) {
    reactions.along(route, { next: true, complete: true });
    if (!route.passages.some(({ isJoined }) => isJoined)) reactions.leaving(route);
  }
  return effectsOfReactions(codebase, reactions, { home: enclosingClass(injection) });
}
