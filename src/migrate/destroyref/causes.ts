// Why do the skipped sites stay, line by line? A verdict names only its first obstacle, and others
// may wait behind it. So the sites are judged once more with every doubt accepted. One that still
// stays has a proof against it, which is then its one cause. Any other waits on all the doubts that
// this second judgement had to accept, and on those of the sites that have to migrate with it.

import type ts from 'typescript';
import { cached, compareText, groupBy, unique } from '../../workspace/collections';
import { causeName, doubtsOf, QUESTIONS } from '../assumptions';
import type { Migration } from '../migration';
import { type Cause, type Obstacle, quoteOf } from '../outcome';
import { reasonText } from '../reasons';
import type { Decision } from './checks/decision';
import type { SiteVerdict } from './checks/judge';
import type { UnrecognisedTeardown } from './checks/unrecognised-teardown';
import { placesOf, setsField, type Site } from './resource';

/** A place of the summary's count, and all that it waits on or rests on. */
interface Dependant {
  readonly owner: Site['owner'];
  readonly node: ts.Node;
  readonly sites: number;
  readonly obstacles: readonly Obstacle[];
}

/** A cause, with the code that it is about. */
export interface Traced {
  readonly cause: Cause;
  readonly node: ts.Node;
  readonly dependants: readonly Dependant[];
}

function dependantOf(site: Site, obstacles: readonly Obstacle[]): Dependant {
  return { owner: site.owner, node: site.node, sites: placesOf([site]), obstacles };
}

/** The sites that migrate only on an assumption. */
export function assumingSites(verdicts: readonly SiteVerdict[]): Dependant[] {
  return verdicts.flatMap(({ sites, obstacle, assumed }) =>
    obstacle ? [] : sites.map((site) => dependantOf(site, assumed.get(site) ?? [])),
  );
}

/** `judgeAgain` accepts every doubt. */
export function heldSites(
  { graph }: Migration,
  verdicts: readonly SiteVerdict[],
  unrecognised: readonly UnrecognisedTeardown[],
  judgeAgain: () => Decision,
): Dependant[] {
  const mayFall = ({ obstacle, resource }: SiteVerdict): boolean =>
    !!obstacle && (doubtsOf(obstacle).length > 0 || !!resource.moved);
  const { judge, verdicts: hopeful = [] } = verdicts.some(mayFall) ? judgeAgain() : {};
  const byNode = new Map(hopeful.flatMap((each) => each.sites.map((site) => [site.node, each])));
  const byRelease = groupBy(hopeful, ({ resource }) => resource.moved ?? resource);

  const obstaclesOf = (site: Site, verdict: SiteVerdict, first: Obstacle): Obstacle[] => {
    const again = mayFall(verdict) ? byNode.get(site.node) : undefined;
    if (!again) return [{ ...first, doubts: undefined }];
    if (again.obstacle) return [again.obstacle];
    // These sites migrate only together with all the others of their container.
    const { container, moved } = again.resource;
    const isTied = container && (moved ?? setsField(site));
    const doubts = (isTied ? (byRelease.get(moved ?? again.resource) ?? []) : [again])
      .flatMap(({ assumed }) => [...assumed])
      .flatMap(([{ node }, obstacles]) => (isTied || node === site.node ? obstacles : []));
    return verdict.resource.moved && doubts.length ? doubts : [first, ...doubts];
  };
  const held = verdicts.flatMap((verdict) => {
    const { sites, obstacle } = verdict;
    return obstacle && obstacle.reason !== 'outside-scope'
      ? sites.map((site) => dependantOf(site, obstaclesOf(site, verdict, obstacle)))
      : [];
  });

  // A site that stays ends before the others of its object, and they may notice that.
  const open = held.filter(({ obstacles }) => obstacles.every((each) => doubtsOf(each).length));
  const withSiblings = (dependant: Dependant): Dependant => {
    const { owner, node, obstacles } = dependant;
    const own = new Set(obstacles.flatMap(doubtsOf));
    const isBeyond = (each: Obstacle): boolean => doubtsOf(each).some((doubt) => !own.has(doubt));
    const siblings = open.filter(
      (other) =>
        (graph.chainOf(owner).includes(other.owner) ||
          graph.chainOf(other.owner).includes(owner)) &&
        other.obstacles.some(isBeyond),
    );
    const staying = new Map(
      siblings.flatMap((other) => other.obstacles.map((each) => [other.node, each])),
    );
    const alone = staying.size ? judge?.judgeBeside(node, hopeful, staying) : undefined;
    return alone?.obstacle || [...(alone?.assumed.values() ?? [])].flat().some(isBeyond)
      ? { ...dependant, obstacles: [dependant, ...siblings].flatMap((each) => each.obstacles) }
      : dependant;
  };
  return [
    ...held.map((each) => (open.includes(each) ? withSiblings(each) : each)),
    ...unrecognised.map(({ owner, obstacle }) => ({
      owner,
      node: obstacle.node,
      sites: 1,
      obstacles: [{ ...obstacle, doubts: undefined }],
    })),
  ];
}

/** The causes behind some places, the largest first. */
export function causesOf(
  { workspace }: Migration,
  dependants: readonly Dependant[],
  accepted: ReadonlySet<string> = new Set(),
): Traced[] {
  const found = new Map<string, { obstacle: Obstacle; name?: string; held: Set<Dependant> }>();
  const idsOf = new Map<Dependant, string[]>();
  for (const dependant of dependants) {
    const lines = dependant.obstacles.flatMap((obstacle): [Obstacle, string?][] =>
      doubtsOf(obstacle).length
        ? doubtsOf(obstacle).map((node) => [
            { ...obstacle, node },
            causeName(workspace, obstacle.reason, node),
          ])
        : [[obstacle]],
    );
    const ids = lines
      .filter(([, name]) => !name || !accepted.has(name))
      .map(([obstacle, name]) => {
        const { file, line } = workspace.placeOf(obstacle.node);
        const id = name ?? `${obstacle.reason} ${file}:${line}`;
        cached(found, id, () => ({ obstacle, name, held: new Set<Dependant>() })).held.add(
          dependant,
        );
        return id;
      });
    idsOf.set(dependant, unique(ids));
  }
  return [...found]
    .map(([id, { obstacle, name, held }]) => {
      const { reason, node } = obstacle;
      const { file, line } = workspace.placeOf(node);
      const { summary: message, advice } = reasonText(reason);
      const places = [...held].map((each) => {
        const { file, line } = workspace.placeOf(each.node);
        const { owner, sites } = each;
        return { class: owner.name, file, line, sites, causes: idsOf.get(each) ?? [] };
      });
      const sites = places.reduce((sum, place) => sum + place.sites, 0);
      const asked = name ? { name, ...QUESTIONS[reason] } : {};
      const code = quoteOf(obstacle);
      const cause = { id, reason, file, line, code, message, advice, ...asked, sites, places };
      return { cause, node, dependants: [...held] };
    })
    .filter(({ cause }) => cause.sites)
    .sort(
      (a, b) =>
        b.cause.sites - a.cause.sites ||
        compareText(a.cause.file, b.cause.file) ||
        a.cause.line - b.cause.line,
    );
}
