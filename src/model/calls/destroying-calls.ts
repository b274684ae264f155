import type ts from 'typescript';
import { angularDecorator, memberToken } from '../../classes/angular';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { DESTROYING_CALLS, type DestroyingRow } from '../../known/destroying-calls';
import { libraryOf, type Row, rowFor } from '../../known/rows';
import { importBehind } from '../../syntax/imports';
import { asMethodCall, isNullish } from '../../syntax/nodes';
import { unique } from '../../workspace/collections';
import { valuesOf } from '../flow/values';
import { isInRoute, surroundingClassesOf } from '../lifetimes/view-tree';
import { handOversOf } from '../providers/class-values';
import { hostsOf, isApplicationWide } from '../providers/provider-index';
import { calleesOf, libraryNameOf } from '../references/targets';
import type { TemplateUse } from '../templates/facts';
import { renderingsOf } from '../templates/matching';
import { memberNamedBy, viewsAround } from '../templates/template-facts';

// May a call of a package destroy an object of one class? Each call in `DESTROYING_CALLS` does,
// unless it is shown to act on views that do not hold the object. So does a call by such a name on
// an object with no type.
//
//   this.dialogRef.close();         // may destroy what is in a dialog
//   this.detector.detectChanges();  // may destroy a child, and not the component itself

/** A call in a template or a host binding. */
export interface TemplateCall {
  readonly host: ClassInfo;
  readonly use: TemplateUse;
}

export type Call = ts.CallExpression | TemplateCall;

/** The rows that a call may be of, whatever it acts on. */
const rowsOf = memoized((codebase, call: Call): DestroyingRow[] => {
  const method = 'use' in call ? undefined : asMethodCall(call);
  const name = ('use' in call ? call.use.name : method?.name) ?? '';
  const rows = DESTROYING_CALLS.filter(({ names }) => names?.includes(name));
  if ('use' in call) return rows.filter((row) => mayCallRow(codebase, call, row));
  if (!method || !rows.length) return [];
  const known = libraryNameOf(codebase, method.node);
  if (known) return rows.filter((row) => rowFor([row], known));
  // With no class to go by, the object is traced. One that the workspace or another package makes is not it.
  const values = calleesOf(codebase, call) ? [] : valuesOf(codebase, method.receiver);
  return rows.filter(({ library }) =>
    values.some((value) =>
      value.kind === 'library'
        ? value.name.library === library && value.name.name !== 'nativeElement'
        : value.kind !== 'made',
    ),
  );
});

/** `isQueried`: the object is then looked up by a query, which a check of the view refreshes. */
export function mayDestroy(
  codebase: Codebase,
  call: Call,
  owner: ClassInfo,
  isQueried: boolean,
): boolean {
  return rowsOf(codebase, call).some((row) => {
    if (isApplicationWide(codebase, owner) || (isQueried && row.destroys === 'checked'))
      return false;
    const isReached =
      row.destroys !== 'created' ||
      [...surroundingClassesOf(codebase, owner)].some((info) => mayBeCreatedInCode(codebase, info));
    return isReached && mayActOn(codebase, call, row, owner);
  });
}

function mayCallRow(
  { graph }: Codebase,
  { host, use: { name = '', receiver } }: TemplateCall,
  row: Row,
): boolean {
  if (typeof receiver !== 'object') return false;
  const member = memberNamedBy(graph, host, receiver);
  const token = member && memberToken(graph, member);
  const type = token && importBehind(token);
  if (token && graph.classNamedBy(token)?.info.isOwn) return false;
  return !type || !!rowFor([row], { library: libraryOf(type.specifier), holder: type.name, name });
}

/** The router and Angular's own blocks destroy what they show only as the application is checked. */
const mayBeCreatedInCode = memoized((codebase, info: ClassInfo): boolean => {
  const renderings = renderingsOf(codebase, info);
  const handOvers = handOversOf(codebase, info);
  const isPlaced =
    renderings.length +
      handOvers.length +
      hostsOf(codebase, info).length +
      codebase.graph.descendantsOf(info).length >
    0;
  return (
    !isPlaced ||
    !handOvers.every(isInRoute) ||
    renderings.some(
      ({ element }) =>
        !element || viewsAround(element.view).some(({ kind }) => kind === 'template'),
    )
  );
});

function mayActOn(
  codebase: Codebase,
  call: Call,
  { destroys, holders }: DestroyingRow,
  owner: ClassInfo,
): boolean {
  const { graph } = codebase;
  const caller = 'use' in call ? call.host : enclosingClass(call);
  const receiver = 'use' in call ? undefined : asMethodCall(call)?.receiver;
  if (!caller || destroys === 'anything') return true;
  const isOwn = (info: ClassInfo | undefined): boolean =>
    graph.hierarchyOf(owner).some((each) => each === info);
  if (destroys === 'checked') {
    const views = graph
      .chainsWith(caller)
      .map(({ info }) => info)
      .filter(({ isAbstract }) => !isAbstract);
    // Any other class gets the detector of the component whose template it is in.
    const isComponent = views.every((info) => angularDecorator(graph, info)?.kind === 'Component');
    return !isComponent || views.some((view) => classesHolding(codebase, owner).has(view));
  }
  // What an object has created itself, or keeps in its own container, is inside it.
  return (
    !isOwn(caller) ||
    !receiver ||
    !valuesOf(codebase, receiver).every(
      ({ kind, node }) =>
        isNullish(node) ||
        (isOwn(enclosingClass(node)) &&
          (kind === 'library' || !!holders?.includes('ViewContainerRef'))),
    )
  );
}

/** The components whose view may hold an object: by their templates, or as they name a class for an outlet. */
const classesHolding = memoized((codebase, owner: ClassInfo): ReadonlySet<ClassInfo> => {
  const outer = [...surroundingClassesOf(codebase, owner)].flatMap((info) => [
    ...renderingsOf(codebase, info).map(({ host }) => host),
    ...handOversOf(codebase, info).flatMap((node) => enclosingClass(node) ?? []),
  ]);
  return new Set(unique(outer).flatMap((info) => [...surroundingClassesOf(codebase, info)]));
});
