import { ClassInfo } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { closure, firstResult } from '../../workspace/collections';
import type { TemplateView, TemplateUse, TemplateBinding } from '../templates/facts';
import { renderingsOf, hasKnownSelector, mayMatch, mayShareElement } from '../templates/matching';
import { viewsAround } from '../templates/template-facts';

// Does a part of a template come and go while what is around it stays? A loop's rows and a switch's
// cases do, and so does what a member of the component shows and hides. A condition on a service, on
// start-up or on data that the view waits for is taken to stay true once it is.
//
//   <app-table> @for (row of rows; track row) { <app-row /> } </app-table>   // the table outlives its rows

/** Such a name only holds back a warning. */
const START_UP = /ready|load|init|start|boot|config|browser|server/i;

/** Whether a view comes and goes within an outer one, or else within its template. */
export function comesAndGoesIn(
  view: TemplateView,
  outer?: TemplateView,
  mayChange: (condition: TemplateUse) => boolean = () => true,
): boolean {
  const isOwnSwitch = ({ uses: [use] }: TemplateBinding): boolean =>
    use?.receiver === 'this' &&
    (use.selected?.name ?? 'length') === 'length' &&
    !START_UP.test(use.name ?? '') &&
    mayChange(use);
  return viewsAround(view)
    .filter((each) => !viewsAround(outer).includes(each))
    .some(({ kind, conditions, locals }) => {
      const namesItsData = [...locals.values()].some(({ sources }) =>
        sources.some((source) => conditions.includes(source)),
      );
      return kind === 'if'
        ? !namesItsData && conditions.some(isOwnSwitch)
        : kind === 'for' || kind === 'switch';
    });
}

/**
 * The one of some ancestors that stays while a component or directive below it comes and goes, at any
 * depth. What no template puts below any of them gets there through a route, a container or a
 * library's user, and is taken to come and go.
 */
export function ancestorOutliving(
  codebase: Codebase,
  info: ClassInfo,
  ancestors: readonly ClassInfo[],
): ClassInfo | undefined {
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
      const isPassing = isInnerPassing || (!!element && comesAndGoesIn(element.view, at?.view));
      if (ancestor && isPassing) return ancestor;
      isPlaced ||= !!ancestor || !element;
      if (ancestor || below.get(host) || below.get(host) === isPassing) continue;
      // A map visits a key again only if it is put in anew.
      below.delete(host);
      below.set(host, isPassing);
    }
  }
  return isPlaced ? undefined : ancestors.find((one) => !mayShareElement(codebase, info, one));
}
