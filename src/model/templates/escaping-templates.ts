import ts from 'typescript';
import type { ClassInfo } from '../../classes/class-info';
import { selfMemberName, usesOf } from '../../classes/self-uses';
import { calleeName, callOf, callTaking, isAssignment, withWrappers } from '../../syntax/nodes';
import { escapeRegExp } from '../../workspace/text';

// Which `<ng-template>` elements can outlive their component? One whose reference is passed to
// other code may be shown, and run its listeners, after the component is destroyed. This searches
// the template's text and the uses of view queries. It knows only a few ways to escape (an
// argument, an assignment to another object), and misses the others.
//
//   <button (click)="dialog.open(content)">Edit</button>
//   <ng-template #content>…</ng-template>

interface Span {
  readonly start: number;
  readonly end: number;
}

const TEMPLATE_TAG = /<(\/?)ng-template\b((?:"[^"]*"|[^">])*)>/g;

export function escapingTemplates(owner: ClassInfo, text: string): Span[] {
  const escaping: Span[] = [];
  const open: { start: number; name?: string }[] = [];
  for (const { 1: closes, 2: attributes = '', index } of text.matchAll(TEMPLATE_TAG)) {
    if (!closes && !attributes.endsWith('/'))
      open.push({ start: index, name: /(?:^|\s)#([\w$]+)/.exec(attributes)?.[1] });
    const { start, name } = (closes && open.pop()) || { start: 0 };
    if (name && (isArgument(text, name) || isHandedOut(owner, name)))
      escaping.push({ start, end: index });
  }
  return escaping;
}

function isArgument(text: string, name: string): boolean {
  return new RegExp(String.raw`\)="[^"]*[(,]\s*${escapeRegExp(name)}\s*[,)]`).test(text);
}

/** Whether the class passes a queried template to anything but `createEmbeddedView`. */
function isHandedOut(owner: ClassInfo, name: string): boolean {
  const query = new RegExp(String.raw`[vV]iewChild\b[^(]*\(\s*['"]${escapeRegExp(name)}['"]`);
  return [...owner.members.values()]
    .filter(({ kind, node }) => kind === 'field' && query.test(node.getText()))
    .flatMap((member) => usesOf(owner, member.name))
    .map(({ node }) => callOf(node) ?? node)
    .some((use) => {
      const call = callTaking(use);
      return call
        ? calleeName(call) !== 'createEmbeddedView'
        : ts.isNewExpression(withWrappers(use).parent) || isGivenAway(use);
    });
}

/** `other.template = this.template`. */
function isGivenAway(use: ts.Node): boolean {
  const { parent } = withWrappers(use);
  return isAssignment(parent) && parent.left !== use && !selfMemberName(parent.left);
}
