// Does anything but Angular use `ngOnDestroy`? After the migration such a call would no longer end
// the streams, so every use is an obstacle, with two exceptions: a super call that only teardown
// runs, and a spec's call that can be rewritten.
//   component.ngOnDestroy();               // in a spec: becomes fixture.destroy()
//   close() { this.child.ngOnDestroy(); }  // hook-called-by-hand

import ts from 'typescript';
import type { ClassInfo } from '../../../classes/class-info';
import { memberAround, usesOf } from '../../../classes/self-uses';
import type { ChangeSet } from '../../../edit/change-set';
import { ON_DESTROY } from '../../../known/hooks';
import { indirectCallsOf } from '../../../model/calls/indirect-calls';
import { hierarchyMemberOf } from '../../../model/references/hierarchy-member';
import type { TypedOutsideUse } from '../../../model/references/outside-uses';
import { callersOfRelease } from '../../../model/teardown/release-on-destroy';
import {
  asAccess,
  asMethodCall,
  assignmentTo,
  callOf,
  expressionOf,
  findAll,
  isNullish,
  methodCallOn,
  nameText,
  unwrap,
} from '../../../syntax/nodes';
import { declarationOf, isReference, lookUp, referencesTo } from '../../../syntax/scope';
import { isSpec } from '../../../workspace/paths';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';
import { asObstacles, exposureObstacles, type ScopedObstacle } from '../resource';

/** A spec's `component.ngOnDestroy()` that `fixture.destroy()` can replace. */
export interface SpecCall {
  readonly call: ts.CallExpression;
  readonly fixture: string;
  readonly classes: readonly ClassInfo[];
}

export interface ManualHookCalls {
  readonly obstacles: readonly ScopedObstacle[];
  readonly specCalls: readonly SpecCall[];
}

/** `top` is the topmost class of the workspace that declares the hook. */
export function manualHookCallsOf(migration: Migration, top: ClassInfo): ManualHookCalls {
  const hook = top.members.get(ON_DESTROY);
  if (!hook) return { obstacles: [], specCalls: [] };
  const reason = 'hook-called-by-hand';
  const hierarchy = hierarchyMemberOf(migration, hook);
  const specCalls: SpecCall[] = [];
  const outside = exposureObstacles(hierarchy, reason, (use) => {
    const specCall = asSpecCall(migration, use);
    return isCallOfBase(use) || (!!specCall && specCalls.push(specCall) > 0);
  });
  const inside = hierarchy.uses.flatMap(({ node, owner, viaSuper }) => {
    if (!viaSuper) return [{ reason, node: node.parent, scope: owner } as const];
    return asObstacles(callersOfRelease(migration, node).otherCallers, reason);
  });
  const indirect = indirectCallsOf(migration, hierarchy).map(
    (call) => ({ ...call, reason }) as const,
  );
  // A base can call a hook that only its subclass has, through a cast.
  const fromAbove = migration.graph
    .chainOf(top)
    .classes.slice(1)
    .flatMap((base) => (base.isOwn ? usesOf(base, ON_DESTROY) : []))
    .map(({ node }) => ({ reason, node: node.parent, scope: top }) as const);
  return { obstacles: [...inside, ...outside, ...indirect, ...fromAbove], specCalls };
}

/** `Base.prototype.ngOnDestroy.call(this)` in an override. */
function isCallOfBase({ node, receiver }: TypedOutsideUse): boolean {
  return asAccess(receiver)?.name === 'prototype' && memberAround(node)?.name === ON_DESTROY;
}

function asSpecCall(
  migration: Migration,
  { node, receiver, classes }: TypedOutsideUse,
): SpecCall | undefined {
  const call = callOf(node);
  const statement = call?.parent;
  const file = fileOf(node);
  if (
    !call ||
    !statement ||
    !(ts.isArrowFunction(statement) || ts.isExpressionStatement(statement))
  )
    return undefined;
  const fixture = isSpec(file.path) && migration.mayEdit(file) ? fixtureOf(receiver) : undefined;
  if (!fixture || declarationOf(fixture) !== lookUp(fixture.text, call)) return undefined;
  if (migration.resolver.typeName(fixture) === 'DebugElement') return undefined;

  // The test may still read the component, but a destroyed fixture cannot be driven any further.
  const goesOn = statementsAfter(call)
    .flatMap((later) => findAll(later, ts.isIdentifier))
    .some(
      (name) =>
        (name.text === fixture.text &&
          !['componentInstance', 'destroy'].includes(asAccess(name.parent)?.name ?? '')) ||
        (isReference(name) && methodCallOn(name) && fixtureOf(name)),
    );
  return goesOn ? undefined : { call, fixture: fixture.text, classes };
}

/** The fixture in `fixture.componentInstance`, or behind a variable that only ever holds that. */
function fixtureOf(component: ts.Node, seen = new Set<ts.Node>()): ts.Identifier | undefined {
  const node = ts.isExpression(component) ? unwrap(component) : component;
  const access = asAccess(node);
  if (access?.name === 'componentInstance') {
    const debug = asAccess(access.receiver);
    const fixture = debug?.name === 'debugElement' ? debug.receiver : access.receiver;
    return ts.isIdentifier(fixture) ? fixture : undefined;
  }
  const variable = ts.isIdentifier(node) ? declarationOf(node) : undefined;
  if (!variable || !ts.isVariableDeclaration(variable) || seen.has(variable)) return undefined;
  const [first, ...more] = [
    variable.initializer,
    ...referencesTo(variable).map((use) => assignmentTo(use)?.right),
  ]
    .filter((value): value is ts.Expression => !!value && !isNullish(value))
    .map((value) => fixtureOf(value, new Set(seen).add(variable)));
  return first && more.every((other) => other?.text === first.text) ? first : undefined;
}

export function destroyFixture(changes: ChangeSet, { call, fixture }: SpecCall): void {
  const [next] = statementsAfter(call);
  const { name, receiver } = (next && asMethodCall(expressionOf(next) ?? next)) ?? {};
  if (name === 'destroy' && nameText(receiver) === fixture)
    changes.editor(call).remove(call.parent);
  else changes.editor(call).replace(call, `${fixture}.destroy()`);
}

function statementsAfter({ parent: statement }: ts.CallExpression): ts.Statement[] {
  const block = ts.isExpressionStatement(statement)
    ? ts.findAncestor(statement, ts.isBlock)
    : undefined;
  return block?.statements.filter(({ pos }) => pos >= statement.end) ?? [];
}
