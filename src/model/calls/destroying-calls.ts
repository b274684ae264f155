import ts from 'typescript';
import { angularDecorator, memberToken } from '../../classes/angular';
import { type ClassInfo, enclosingClass } from '../../classes/class-info';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { selfMemberOf } from '../../classes/self-uses';
import { DATA_TOKENS, DESTROYING_CALLS, type DestroyingRow } from '../../known/destroying-calls';
import { BUILT_IN } from '../../known/packages';
import { libraryOf, rowFor } from '../../known/rows';
import { importBehind } from '../../syntax/imports';
import { type Access, asAccess, callOf, findImmediate, isNullish } from '../../syntax/nodes';
import { isWritten } from '../../syntax/writes';
import { unique } from '../../workspace/collections';
import type { Value } from '../flow/frame';
import { isFormCallback } from '../flow/parameters';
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
// an object with no type, and a callback that cannot be traced.
//
//   this.dialogRef.close();         // may destroy what is in a dialog
//   this.detector.detectChanges();  // may destroy a child, and not the component itself

/** A call in a template or a host binding. */
export interface TemplateCall {
  readonly host: ClassInfo;
  readonly use: TemplateUse;
}

/** A piece of code, without the functions in it, a call in a template, or a package's stream that emits. */
export type Step = ts.Node | TemplateCall | { readonly stream: ts.Expression };

/** The members that a step calls or sets, each with a row that it may be of, whatever it acts on. */
const rowsIn = memoized((codebase, step: Step): { call: Call; row: DestroyingRow }[] => {
  if ('stream' in step) return [];
  if ('use' in step)
    return rowsNamed(step.use.name).flatMap((row) =>
      mayCallRow(codebase, step, row) ? { call: step, row } : [],
    );
  return findImmediate(step, ts.isExpression).flatMap((node) => {
    const call = asAccess(node);
    return call?.node === node
      ? rowsOf(codebase, call, node === step).map((row) => ({ call, row }))
      : [];
  });
});

type Call = Access | TemplateCall;

function rowsNamed(name = ''): DestroyingRow[] {
  return DESTROYING_CALLS.filter(({ names }) => names?.includes(name));
}

/** `isRun`: the member is a step itself, as a method is that some code was given. */
function rowsOf(
  codebase: Codebase,
  { node, name, receiver }: Access,
  isRun: boolean,
): DestroyingRow[] {
  const call = callOf(node);
  const rows = rowsNamed(name).filter(({ isSetter }) =>
    isSetter ? isWritten(node) : call || isRun,
  );
  if (!call && !rows.length) return [];
  const known = libraryNameOf(codebase, node);
  if (known) return rows.filter((row) => rowFor([row], known));
  if (!call) return [];
  const isLost = valuesOf(codebase, node).some(
    (value) => value.kind === 'unknown' && !isFormCallback(value.node),
  );
  // With no class to go by, the object is traced. One that the workspace or another package makes is not it.
  const values = calleesOf(codebase, call) ? [] : valuesOf(codebase, receiver);
  const isGiven =
    selfMemberOf(codebase.graph, node)?.kind === 'field' ||
    values.some(
      (value) =>
        value.kind === 'injected' &&
        DATA_TOKENS.includes(importBehind(value.token as ts.Expression)?.name ?? ''),
    );
  return [
    ...(isLost && isGiven ? [UNTRACED_CALLBACK] : []),
    ...rows.filter(({ library }) =>
      values.some((value) =>
        value.kind === 'library'
          ? library === (value.name.name === 'nativeElement' ? BUILT_IN : value.name.library)
          : value.kind !== 'made',
      ),
    ),
  ];
}

/** The code that has created a component may have given it a function that closes it. */
const UNTRACED_CALLBACK: DestroyingRow = { library: '', destroys: 'created' };

/** `isQueried`: the object is then looked up by a query, which a check of the view refreshes. */
export function mayDestroy(
  codebase: Codebase,
  step: Step,
  owner: ClassInfo,
  isQueried: boolean,
): boolean {
  return rowsIn(codebase, step).some(({ call, row }) => {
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
  row: DestroyingRow,
): boolean {
  if (typeof receiver !== 'object' || row.isSetter) return false;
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

function mayActOn(codebase: Codebase, call: Call, row: DestroyingRow, owner: ClassInfo): boolean {
  const { destroys, holders } = row;
  const { graph } = codebase;
  const caller = 'use' in call ? call.host : enclosingClass(call.node);
  const receiver = 'use' in call ? undefined : call.receiver;
  if (!caller || destroys === 'anything') return true;
  const isOwn = (info: ClassInfo | undefined): boolean =>
    graph.hierarchyOf(owner).some((each) => each === info);
  if (row === UNTRACED_CALLBACK) return isOwn(caller);
  if (destroys === 'checked') {
    const views = graph
      .chainsWith(caller)
      .map(({ info }) => info)
      .filter(({ isAbstract }) => !isAbstract);
    // Any other class gets the detector of the component whose template it is in.
    const isComponent = views.every((info) => angularDecorator(graph, info)?.kind === 'Component');
    return !isComponent || views.some((view) => classesHolding(codebase, owner).has(view));
  }
  const isApart = ({ kind, node }: Value): boolean => {
    // `modals.open(Confirm)` gives a reference that destroys only what is in a Confirm.
    const [opened] = kind === 'library' && ts.isCallExpression(node) ? node.arguments : [];
    const content = opened && graph.classNamedBy(opened)?.info;
    if (content && angularDecorator(graph, content)?.kind === 'Component')
      return (
        !surroundingClassesOf(codebase, owner).has(content) &&
        !classesHolding(codebase, owner).has(content)
      );
    // What an object has created itself, or keeps in its own container, is inside it.
    return (
      isOwn(caller) &&
      isOwn(enclosingClass(node)) &&
      (kind === 'library' || !!holders?.includes('ViewContainerRef'))
    );
  };
  const values = receiver ? valuesOf(codebase, receiver) : [];
  return !values.length || !values.every((value) => isNullish(value.node) || isApart(value));
}

/** The components whose view may hold an object: by their templates, or as they name a class for an outlet. */
const classesHolding = memoized((codebase, owner: ClassInfo): ReadonlySet<ClassInfo> => {
  const outer = [...surroundingClassesOf(codebase, owner)].flatMap((info) => [
    ...renderingsOf(codebase, info).map(({ host }) => host),
    ...handOversOf(codebase, info).flatMap((node) => enclosingClass(node) ?? []),
  ]);
  return new Set(unique(outer).flatMap((info) => [...surroundingClassesOf(codebase, info)]));
});
