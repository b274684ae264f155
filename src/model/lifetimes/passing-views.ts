import ts from 'typescript';
import { ClassInfo, Member } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { isNullish } from '../../syntax/nodes';
import { closure, firstResult } from '../../workspace/collections';
import { handOversOf } from '../providers/class-values';
import { assignedValues } from '../references/member-uses';
import type { TemplateView, TemplateBinding } from '../templates/facts';
import { bindingsOf } from '../templates/host-bindings';
import { renderingsOf, hasKnownSelector, mayMatch, mayShareElement } from '../templates/matching';
import { viewsAround, memberNamedBy, templateUsesOf } from '../templates/template-facts';
import { START_UP } from './app-shell';
import { isInRoute } from './view-tree';

// Does a part of a template come and go while what is around it stays? A loop's rows do, and so does
// what a switch of the component shows and hides. Any other condition, as on an input or on data that
// the view waits for, is taken to stay as it is once the view is shown.
//
//   <app-table> @for (row of rows; track row) { <app-row /> } </app-table>   // the table outlives its rows

/** Whether a view of `host` comes and goes within an outer one, or else within its template. */
export function comesAndGoesIn(
  codebase: Codebase,
  host: ClassInfo,
  view: TemplateView,
  outer?: TemplateView,
): boolean {
  const mayFlip = ({ uses: [use] }: TemplateBinding): boolean => {
    const member = use && !use.selected && memberNamedBy(codebase.graph, host, use);
    return !!member && isSwitch(codebase, member);
  };
  return viewsAround(view)
    .filter((each) => !viewsAround(outer).includes(each))
    .some(
      ({ kind, conditions }) =>
        kind === 'for' || (['if', 'switch'].includes(kind) && conditions.some(mayFlip)),
    );
}

/** A field that starts as a flag or a mode, also in a signal or a subject, or that its class clears. */
function isSwitch(codebase: Codebase, member: Member): boolean {
  const { initializer: first, node, name, owner } = member;
  if (START_UP.test(name)) return false;
  const { TrueKeyword, FalseKeyword, StringLiteral } = ts.SyntaxKind;
  const start = first && ts.isCallOrNewExpression(first) ? first.arguments?.[0] : first;
  const isFlag = !!start && [TrueKeyword, FalseKeyword, StringLiteral].includes(start.kind);
  const written = assignedValues(codebase, node);
  if (templateUsesOf(codebase, owner, name).some(({ use }) => use?.access === 'write')) return true;
  return written.length
    ? written.some((value) =>
        isFlag ? value.kind !== TrueKeyword : isNullish(value) || value.kind === FalseKeyword,
      )
    : isFlag && !bindingsOf(codebase.graph, member).inputs.length;
}

/**
 * The one of some ancestors that stays while a component or directive below it comes and goes, at any
 * depth. What no template puts below any of them gets there through a route, or else is assumed to
 * come and go in the template of a library's user. What code creates, as for a dialog, may be made with its ancestor.
 */
export function ancestorOutliving(
  codebase: Codebase,
  info: ClassInfo,
  ancestors: readonly ClassInfo[],
): { ancestor: ClassInfo; isAssumed?: boolean } | undefined {
  const { graph } = codebase;
  // For each class on the way up, whether something between it and `info` comes and goes.
  const below = new Map([[info, false]]);
  let isPlaced = graph.linksBelow(info).length > 0;
  for (const [inner, isInnerPassing] of below) {
    for (const { host, element } of renderingsOf(codebase, inner)) {
      const around = element ? closure([element], ({ parent }) => (parent ? [parent] : [])) : [];
      const [ancestor, at] = firstResult(around, (each) => {
        const found = ancestors.find(
          (one) => hasKnownSelector(codebase, one) && mayMatch(codebase, one, each),
        );
        return found && ([found, each] as const);
      }) ?? [ancestors.find((one) => graph.chainOf(host).includes(one))];
      const isPassing =
        isInnerPassing || (!!element && comesAndGoesIn(codebase, host, element.view, at?.view));
      if (ancestor && isPassing) return { ancestor };
      isPlaced ||= !!ancestor || !element;
      if (ancestor || below.get(host) || below.get(host) === isPassing) continue;
      // A map visits a key again only if it is put in anew.
      below.delete(host);
      below.set(host, isPassing);
    }
  }
  if (isPlaced) return undefined;
  const handOvers = [...below.keys()].flatMap((each) => handOversOf(codebase, each));
  if (!handOvers.every(isInRoute)) return undefined;
  const ancestor = ancestors.find((one) => !mayShareElement(codebase, info, one));
  return ancestor && { ancestor, isAssumed: !handOvers.length };
}
