// Prints the facts behind the verdicts that the variable NG_LIFEGUARD_DEBUG picks: those of a class,
// or that of the site whose statement is at `file:line`.

import ts from 'typescript';
import type { Effects } from '../../model/effects/effects';
import { quoted } from '../../model/leaks/ending-safety';
import { sourcesOf } from '../../model/streams/upstream';
import { lineOf } from '../../workspace/text-file';
import type { Migration } from '../migration';
import type { SiteVerdict } from './checks/judge';
import type { Site } from './resource';
import { factsOf } from './site-facts';

export function explainVerdicts(migration: Migration, verdicts: readonly SiteVerdict[]): void {
  const wanted = process.env['NG_LIFEGUARD_DEBUG'];
  if (!wanted) return;
  const [, path, line] = /^(.+):(\d+)$/.exec(wanted) ?? [];
  const isWanted = ({ node, owner }: Site): boolean => {
    if (!path) return wanted.split(',').includes(owner.name);
    const code =
      ts.findAncestor(node, (outer) => ts.isStatement(outer) || ts.isClassElement(outer)) ?? node;
    const last = owner.file.ast.getLineAndCharacterOfPosition(code.end).line + 1;
    return (
      `/${owner.file.path}`.endsWith(`/${path}`) &&
      lineOf(code) <= Number(line) &&
      Number(line) <= last
    );
  };
  const lines = verdicts.flatMap((verdict) =>
    verdict.sites.filter(isWanted).flatMap((site) => factsBehind(migration, site, verdict)),
  );
  console.error(
    lines.join('\n') ||
      `NG_LIFEGUARD_DEBUG: ${wanted} has no subscription that is tied to teardown.`,
  );
}

function factsBehind(migration: Migration, site: Site, verdict: SiteVerdict): string[] {
  const { resource, owner, obstacle, teardowns } = verdict;
  const { feeds, starts, ending } = factsOf(migration, site);
  const at = (node: ts.Node): string =>
    `${quoted(node)} (${migration.workspace.placeOf(node).file}:${lineOf(node)})`;
  const listed = (
    label: string,
    { emits, completes, writes, inspects, unknown, outward, output }: Effects,
  ): string[] =>
    Object.entries({
      'runs unknown code': [unknown],
      'acts outside': [outward ?? output],
      emits: [...emits.values(), ...completes.values()],
      writes: [...writes.values()],
      inspects: [...inspects.values()],
    }).flatMap(([effect, nodes]) =>
      nodes.flatMap((node) => (node ? `${label}: ${effect} at ${at(node)}` : [])),
    );
  return [
    `${owner.name}.${resource.name}: ${at(site.node)}`,
    `  verdict: ${obstacle ? `${obstacle.reason} at ${at(obstacle.node)}` : 'migrates'}`,
    ...sourcesOf(feeds).map(({ kind, value }) => `  source: ${kind} ${at(value.node)}`),
    ...starts.map(({ kind, node }) => `  starts from: ${kind} ${at(node)}`),
    ...listed('  its ending', ending),
    ...teardowns.flatMap(({ instance, trigger, all, between, failures, premises }) => [
      `  ended by the teardown of ${instance.info.name}: ${trigger.kind}`,
      ...listed('    in all', all),
      ...listed('    before DestroyRef', between),
      ...failures.map(({ node }) => `    may throw at ${at(node)}`),
      ...[...premises].flatMap(([question, answers]) =>
        [...answers].map(([node, answer]) => `    ${question}: ${answer} for ${at(node)}`),
      ),
    ]),
  ];
}
