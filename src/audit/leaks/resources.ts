import ts from 'typescript';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { ANGULAR_CORE, BUILT_IN } from '../../known/packages';
import { type ResourceRow, RESOURCES } from '../../known/resources';
import { rowFor } from '../../known/rows';
import { runsOnce } from '../../model/calls/runs-once';
import { destinationsOf } from '../../model/flow/destinations';
import { valuesOf } from '../../model/flow/values';
import { type Fate, fateOf } from '../../model/leaks/handles';
import { Retainers } from '../../model/leaks/retainers';
import { missingReleaseOf } from '../../model/leaks/subscriptions';
import { runtimeTargetsOf } from '../../model/references/targets';
import { rowForOwn } from '../../model/references/team-rows';
import { importBehind } from '../../syntax/imports';
import { asAccess, calleeName, callOf, methodCallOn, propertyValue } from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { fileOf } from '../../workspace/text-file';
import type { RuleContext } from '../rule';
import { type Call, callsOn } from './describe';
import type { Acquisition } from './unreleased';

// Does a resource of the table leak? It does if none of its releases runs in time. A release of
// the same library on an object that cannot be traced may be meant for it, and counts.
//
//   ngAfterViewInit() { this.chart = new Chart(canvas, config); }   // leaks without destroy()

const NAMES = new Set(RESOURCES.flatMap(({ names = [] }) => names));

function resourceRowOf(context: RuleContext, call: Call): ResourceRow | undefined {
  const written = calleeName(call) ?? '';
  const imported = ts.isIdentifier(call.expression) ? importBehind(call.expression) : undefined;
  const names = [imported?.name ?? written, written];
  if (!context.resources.length && !names.some((name) => NAMES.has(name))) return undefined;
  // Looking up the type behind each `map` would be slow.
  const rows = [...context.resources, ...RESOURCES].filter(
    (row) =>
      names.some((name) => row.names?.includes(name)) &&
      (!names.includes('map') || fileOf(call).text.includes(row.library)),
  );
  const [target] = rows.length ? runtimeTargetsOf(context, call.expression) : [];
  if (target?.kind !== 'library') return target && rowForOwn(context.resources, target.node);
  const row = rowFor(rows, target) ?? rowFor(rows, { ...target, name: written });
  if (!row?.option) return row;
  const options = throughConstants(call.arguments?.[1] ?? call);
  const value = ts.isObjectLiteralExpression(options) && propertyValue(options, row.option);
  return value && value.kind === ts.SyntaxKind.TrueKeyword ? row : undefined;
}

export function resourceAt(context: RuleContext, call: Call): Acquisition | undefined {
  const row = resourceRowOf(context, call);
  if (!row) return undefined;
  const [release = ''] = row.releasedBy;
  const name = calleeName(call) ?? '';
  return {
    subject: `This ${ts.isNewExpression(call) ? name : 'resource'}`,
    advice: `Call ${release}() in ngOnDestroy or a DestroyRef callback.`,
    leakIn(instance) {
      if (row.observes && !isObserving(context, call, row, instance)) return undefined;
      const fate = fateOfResource(context, call, row, instance);
      const lapse = missingReleaseOf(context, call, instance, 'released', fate);
      // What one event opens and another closes, such as a menu, is meant to be short-lived.
      if (!lapse || (lapse.timing === 'on-demand' && !runsOnce(context, call))) return undefined;
      return { ...lapse, name, why: `it lives on until ${release}() is called`, path: [call] };
    },
  };
}

function isObserving(
  context: RuleContext,
  call: Call,
  row: ResourceRow,
  self: InheritanceChain,
): boolean {
  return destinationsOf(context, call, self).some(({ node }) => {
    const [target] = (asAccess(node)?.name === 'observe' && callOf(node)?.arguments) || [];
    if (!target || row.observes === 'alive') return !!target;
    return new Retainers(context, self).ofObject({ node: target, frame: { self } }).is === 'yes';
  });
}

function fateOfResource(
  context: RuleContext,
  call: Call,
  row: ResourceRow,
  self: InheritanceChain,
): Fate {
  const madeAt = (node: ts.Expression | undefined): ts.Node[] =>
    node ? valuesOf(context, node, { self }).map((value) => value.node) : [];
  // As in `L.map(element).setView(centre)`, which gives the map again.
  const chain: ts.Node[] = [call];
  for (const link of chain) chain.push(...[methodCallOn(link)?.call ?? []].flat());
  const [given] = call.arguments ?? [];
  const view = given && asAccess(given);
  const handles = {
    result: chain,
    argument: madeAt(view?.name === 'hostView' ? view.receiver : given),
    none: [],
  }[row.handle ?? 'result'];

  const libraryOf = ({ expression }: Call): string | undefined => {
    const [target] = runtimeTargetsOf(context, expression);
    return target && (target.kind === 'library' ? target.library : 'own');
  };
  const library = libraryOf(call);
  // A package does not release what it is only given to work with, as in `marker.addTo(map)`.
  const onlyUses = (taker: Call): boolean =>
    taker === call ||
    (libraryOf(taker) === row.library && ![BUILT_IN, ANGULAR_CORE].includes(row.library));
  const fates = handles.map((handle) =>
    ts.isCallOrNewExpression(handle)
      ? fateOf(context, handle, self, { releasedBy: row.releasedBy, onlyUses })
      : undefined,
  );
  const untraced = callsOn(self).filter(
    (other) =>
      row.releasedBy.includes(calleeName(other) ?? '') &&
      (libraryOf(other) ?? library) === library &&
      !madeAt(asAccess(other.expression)?.receiver).some(
        (node) => ts.isCallOrNewExpression(node) && resourceRowOf(context, node),
      ),
  );
  return {
    releases: [...fates.flatMap((fate) => fate?.releases ?? []), ...untraced],
    escapes: fates.some((fate) => fate?.escapes ?? true),
    field: fates.at(-1)?.field,
  };
}
