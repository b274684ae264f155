import ts from 'typescript';
import { FamilyMember } from '../../../classes/family-member';
import { ClassifiedUse, emits, subjectKindsOf } from '../../../model/lifetimes/notifiers';
import { Releasing } from '../../../model/lifetimes/releases';
import { ReleaseCallers, callersOfRelease } from '../../../model/lifetimes/triggers';
import { Migration } from '../../migration';
import { Contribution } from '../resource';

/**
 * A notifier that also ends its streams early, as when they are restarted, keeps that job. Its
 * guards stay, `takeUntilDestroyed` follows each, and only the teardown's releases go.
 */
export function firedEarlyToo(
  migration: Migration,
  field: FamilyMember,
  uses: readonly ClassifiedUse[],
  { sites, obstacles }: Contribution,
  isAsyncSubject: boolean,
): Contribution | undefined {
  const { graph } = migration;
  const releases = uses.flatMap(({ role }) => (role.kind === 'release' ? [role] : []));
  const creations = uses.flatMap(({ role }) => (role.kind === 'create' ? [role.assignment] : []));
  const callers = ({ node }: Releasing): ReleaseCallers => callersOfRelease(migration, node);
  const early = releases.filter((release) => !callers(release).isTeardown);
  const final = releases.filter((release) => callers(release).isTeardown);
  /** The early releases that stand right before a statement, in their order. */
  const runBefore = (statement: ts.Node): Releasing[] => {
    const siblings: readonly ts.Node[] = ts.isBlock(statement.parent)
      ? statement.parent.statements
      : [];
    const previous = siblings[siblings.indexOf(statement) - 1];
    const release = early.find((each) => each.statement === previous);
    return release ? [...runBefore(release.statement), release] : [];
  };
  const renewals = creations.map(({ parent }) => runBefore(parent));
  // No stream may be left on a subject that teardown no longer reaches, or that has completed.
  const keepsItsStreams =
    renewals.every(([first]) => first?.releases[0]?.action === 'emit') &&
    early.every(
      (release) =>
        release.releases.every(
          ({ action, element }) => action === 'emit' && element === undefined,
        ) || renewals.flat().includes(release),
    );
  const explained = new Set<ts.Node>([...early.map(({ node }) => node), ...creations]);
  const isEligible =
    !isAsyncSubject &&
    early.length > 0 &&
    final.some((release) => emits(release.releases)) &&
    keepsItsStreams &&
    obstacles.every(({ node }) => explained.has(node)) &&
    // In a family, the classes that never fire it early are better off without it.
    !graph.descendantsOf(field.root).length &&
    field.declarations.every(
      ({ initializer }) => subjectKindsOf(graph, initializer).length === 1,
    ) &&
    sites.every(
      // A stream that is subscribed to later may by then wait for a subject that has been replaced.
      (site) =>
        site.kind === 'operator' && !site.obstacle && (!creations.length || site.stream?.subscribe),
    );
  return isEligible
    ? {
        sites: sites.map((site) => ({ ...site, operand: undefined, isStillNeeded: true })),
        parts: final.map(({ node }) => node),
        obstacles: [],
      }
    : undefined;
}
