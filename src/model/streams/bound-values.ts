import ts from 'typescript';
import type { ClassInfo, Member } from '../../classes/class-info';
import type { Codebase } from '../../classes/resolver';
import { FORWARDING_INPUTS } from '../../known/callbacks';
import { asAccess, findAll } from '../../syntax/nodes';
import { throughConstants } from '../../syntax/scope';
import { closure } from '../../workspace/collections';
import { type Destination, destinationsOf } from '../flow/destinations';
import { elementProvidersOf } from '../providers/provider-index';
import type { BindingUse } from '../references/binding-uses';
import type { TemplateBinding, TemplateUse } from '../templates/facts';
import { bindingsOfClass } from '../templates/host-bindings';
import { directivesOn, membersBoundBy, pipesNamed } from '../templates/matching';
import { memberNamedBy, templateFactsOf } from '../templates/template-facts';

// Which code gets an object that a template passes on? This follows it through the template's
// variables to the inputs of the workspace's classes, and to the parameters of the component's
// methods. A package's directive or pipe is taken to use it only while the view exists.
//
//   <avatar-picker [control]="form.controls.avatar" />   // goes on in AvatarPicker.control

/** Where the object is now, and the use in the template that took it there. */
export interface BoundValue {
  readonly node: ts.Node;
  readonly use: TemplateUse;
}

/** The places from which the value of an input is followed. A signal has to be read first. */
function holdersOfInput(codebase: Codebase, input: Member): ts.Node[] {
  const { nodes, node, initializer } = input;
  const [given] = nodes.find(ts.isSetAccessor)?.parameters ?? [];
  const reads =
    initializer && ts.isCallExpression(initializer) ? destinationsOf(codebase, node) : [];
  return [
    given ?? node,
    ...reads.flatMap((read) => (read.kind === 'called' ? read.node : [])),
    ...changesOf(codebase, input),
  ];
}

/** Each `changes[key].currentValue` of the input's class, unless the key is another input's. */
function changesOf({ graph }: Codebase, { owner, name }: Member): ts.Node[] {
  return graph
    .hierarchyOf(owner)
    .flatMap(({ node }) => findAll(node, ts.isPropertyAccessExpression))
    .filter(
      (read) =>
        ['currentValue', 'previousValue'].includes(read.name.text) &&
        (asAccess(throughConstants(read.expression))?.name ?? name) === name,
    );
}

/** Whether a binding may reach an input of the workspace that is not on a class of its element. */
function isForwarded(codebase: Codebase, { name, element }: TemplateBinding): boolean {
  const { graph } = codebase;
  const hasHostInputs = (info: ClassInfo): boolean =>
    elementProvidersOf(codebase, graph.chainOf(info)).some(
      (link) => link.info.isOwn && bindingsOfClass(graph, link.info).inputs.length > 0,
    );
  return (
    FORWARDING_INPUTS.includes(name) ||
    (!!element && directivesOn(codebase, element).some(hasHostInputs))
  );
}

/** `isPart` accepts what is selected from the object and counts as it. `undefined` if it escapes. */
export function boundValuesOf(
  codebase: Codebase,
  { use, owner, via, isInEscapingTemplate }: BindingUse,
  isPart: (selected: TemplateUse) => boolean = () => false,
): BoundValue[] | undefined {
  const all = templateFactsOf(codebase, owner)?.uses ?? [];
  const uses = closure(use ? [use] : [], ({ selected, isPassedOn, binding }) => [
    ...(selected && isPart(selected) ? [selected] : []),
    ...(isPassedOn ? all.filter(({ local }) => local?.sources.includes(binding)) : []),
  ]);
  const isOnlyRead =
    !!use &&
    [...uses].every(({ isPassedOn, selected }) => !isPassedOn && selected?.access !== 'call');
  if (!isOnlyRead && (via === 'outside' || isInEscapingTemplate || use?.isInArrow))
    return undefined;
  const holdersAfter = ({
    isPassedOn,
    isBound,
    binding,
    pipe,
  }: TemplateUse): ts.Node[] | undefined => {
    if (!isPassedOn) return [];
    if (pipe)
      return pipesNamed(codebase, pipe).flatMap(
        ({ members }) => members.get('transform')?.code?.parameters ?? [],
      );
    const inputs = binding.kind === 'input' ? membersBoundBy(codebase, binding) : [];
    if (binding.kind === 'input' && !inputs.length && isForwarded(codebase, binding))
      return undefined;
    if (isBound) return inputs.flatMap((member) => holdersOfInput(codebase, member));
    const callees = binding.uses
      .filter(({ access, isPassedOn }) => access === 'call' && !(isPassedOn && inputs.length))
      .map((call) => memberNamedBy(codebase.graph, owner, call)?.code);
    // Otherwise it is in a literal, which an input may get.
    return callees.every((code) => !!code) && (callees.length || !inputs.length)
      ? callees.flatMap(({ parameters }) => parameters.filter(mayHoldObject))
      : undefined;
  };
  const found = [...uses].map((each) => holdersAfter(each)?.map((node) => ({ node, use: each })));
  return found.every((values) => !!values) ? found.flat() : undefined;
}

function mayHoldObject({ type }: ts.ParameterDeclaration): boolean {
  const { NumberKeyword, StringKeyword, BooleanKeyword } = ts.SyntaxKind;
  return !type || ![NumberKeyword, StringKeyword, BooleanKeyword].includes(type.kind);
}

/** The destinations of a value, also in the code that templates give it to. */
export function destinationsAcrossBindings(codebase: Codebase, start: ts.Node): Destination[] {
  const found: Destination[] = [];
  closure([start], (holder) =>
    destinationsOf(codebase, holder).flatMap((destination) => {
      found.push(destination);
      const bound = destination.kind === 'binding' ? boundValuesOf(codebase, destination) : [];
      if (!bound) found.push({ kind: 'unknown', node: destination.node });
      return bound?.map(({ node }) => node) ?? [];
    }),
  );
  return found;
}
