import ts from 'typescript';
import { ClassGraph } from '../../classes/class-graph';
import { propertyOf, asAccess } from '../../classes/syntax';
import { INSTANCE_MEMBERS } from '../../known/container-methods';
import { Value } from './frame';

type Trace = (node: ts.Expression) => readonly Value[];

/** The declaration of a member, going by how its object is made and not by the object's type. */
export function memberOf(
  graph: ClassGraph,
  holder: Value,
  name: string,
  trace: Trace,
): ts.Node | undefined {
  const { node } = holder;
  if (ts.isObjectLiteralExpression(node)) return propertyOf(node, name);
  const named = holder.kind === 'injected' ? holder.token : undefined;
  const reference =
    named ?? componentOf(holder, trace) ?? (ts.isNewExpression(node) ? node.expression : undefined);
  const member = reference && graph.classNamedBy(reference)?.find(name)?.member;
  return member?.owner.isOwn ? member.node : undefined;
}

/** The `Dialog` of `modals.open(Dialog).componentInstance`. */
function componentOf({ kind, node }: Value, trace: Trace): ts.Expression | undefined {
  const access = kind === 'library' ? asAccess(node) : undefined;
  if (!access || !INSTANCE_MEMBERS.includes(access.name)) return undefined;
  const [ref, ...others] = trace(access.receiver);
  return ref && !others.length && ts.isCallExpression(ref.node) ? ref.node.arguments[0] : undefined;
}
