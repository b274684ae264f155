import ts from 'typescript';
import type { ClassGraph } from '../../classes/class-graph';
import { classesIn, type ClassInfo, type Member } from '../../classes/class-info';
import { selfUses } from '../../classes/self-uses';
import { methodCallOn } from '../../classes/syntax';
import { lineStart } from '../../edit/file-style';
import { Reachability } from '../../model/callers/reachability';
import {
  type ClassifiedUse,
  emits,
  holdsSubject,
  notifierUses,
} from '../../model/lifetimes/notifiers';
import { cached, unique } from '../../workspace/collections';
import { escapeRegExp, plural } from '../../workspace/text';
import type { Rule, RuleContext, Violation } from '../rule';

export const notifierNeverEmits: Rule = {
  name: 'notifier-never-emits',
  severity: 'error',
  summary: 'A subject that takeUntil waits for never emits.',
  rationale:
    'takeUntil ends a stream on a value. Completing the subject, or doing nothing, ends nothing.',
  mayApply: ({ text }, context) => mayHoldSilentSubject(text, context),
  check: (file, { graph }) =>
    classesIn(file).flatMap((owner) =>
      [...owner.members.values()]
        .filter((field) => holdsSubject(graph, field))
        .flatMap((field) => checkSubject(graph, field)),
    ),
};

const NEW_SUBJECT = /\bnew\s+(?:\w+\.)?(Subject|ReplaySubject|EventEmitter)\b/g;
const MAX_DECLARATION_LENGTH = 300;
const ASSIGNED = /=(?:[\s[(]|<[^=;]*>|\/\*[^*]*\*\/|\/\/.*\n)*$/;
const FIELD_AT_END = /(?:^[ \t]*(?:\w+ )*|\bthis\.)([#\w$]+)[!?]?\s*(?::[^=;()]*)?$/;

/** A line of the same class that starts with `this.name.next(` settles the matter. */
function mayHoldSilentSubject(text: string, context: RuleContext): boolean {
  if (/Subject\s+as\s/.test(text)) return true;
  return [...text.matchAll(NEW_SUBJECT)].some(({ index, 1: type }) => {
    const line = text.slice(lineStart(text, index), index);
    if (type === 'EventEmitter' && (line.includes('@Output') || !text.includes('takeUntil(')))
      return false;
    if (/^\s*(const|let|var)\s[^;]*$/.test(line)) return false;
    const before = text.slice(Math.max(0, index - MAX_DECLARATION_LENGTH), index);
    const assignment = ASSIGNED.exec(before);
    if (!assignment) return false;
    const name = FIELD_AT_END.exec(
      before.slice(lineStart(before, assignment.index), assignment.index),
    )?.[1];
    // A declaration of a form that cannot be read here is left to the parser.
    if (!name) return true;
    // Only the class itself could hand a private subject to takeUntil, or give it another name.
    if (
      /^\s*(private\s|#)/.test(line) &&
      !/takeUntil\b/.test(text) &&
      !aliasesOf(text, name).length
    )
      return false;
    const isFired = new RegExp(`^\\s*this\\.${escapeRegExp(name)}\\.(next|emit)\\(`, 'm').test(
      restOfClass(text, index),
    );
    return !isFired && mayBeAwaited(text, name, context);
  });
}

function restOfClass(text: string, position: number): string {
  const rest = text.slice(position).replace(/\/\*[^]*?\*\//g, '');
  return rest.split(/\bclass\s/, 1)[0] ?? '';
}

function aliasesOf(text: string, name: string): RegExpMatchArray[] {
  return [
    ...text.matchAll(
      new RegExp(String.raw`(?:=>?|return)\s*this\.${escapeRegExp(name)}(?![\w$])`, 'g'),
    ),
  ];
}

const awaitedWords = new WeakMap<RuleContext, Set<string>>();

/** Whether some takeUntil names the subject, or a member of its file that may stand for it. */
function mayBeAwaited(text: string, name: string, context: RuleContext): boolean {
  const words = cached(awaitedWords, context, () => {
    const calls = context.graph.workspace.sources.flatMap((file) =>
      file.text.includes('takeUntil') ? (file.text.match(/\btakeUntil\b[^)]*/g) ?? []) : [],
    );
    // Under another name, the operator could be anywhere.
    return new Set(
      calls.flatMap((call) =>
        /^takeUntil\s+as\b/.test(call) ? ['*'] : (call.match(/[#\w$]+/g) ?? []),
      ),
    );
  });
  const isAlias = ({ index }: RegExpMatchArray): boolean =>
    !!index &&
    !!text
      .slice(Math.max(0, index - MAX_DECLARATION_LENGTH), index)
      .match(/[#\w$]+/g)
      ?.some((word) => word !== 'this' && words.has(word));
  return words.has('*') || words.has(name) || aliasesOf(text, name).some(isAlias);
}

function mayEmit({ role }: ClassifiedUse): boolean {
  if (role.kind === 'release') return emits(role.releases);
  return (
    role.kind === 'other' &&
    !(role.view && ['pipe', 'subscribe'].includes(methodCallOn(role.view)?.name ?? ''))
  );
}

function checkSubject(graph: ClassGraph, field: Member): Violation[] {
  const { owner, name } = field;
  const usesIn = (classes: readonly ClassInfo[]): ClassifiedUse[] =>
    notifierUses(graph, name.startsWith('#') ? [owner] : classes, name);
  if (usesIn([owner]).some(mayEmit)) return [];

  const leaves = graph
    .lineagesWith(owner)
    .filter(({ info }) => !info.isAbstract && !graph.linksBelow(info).length);
  const silent = leaves
    .filter((link) => name.startsWith('#') || link.find(name)?.member === field)
    .map((link) => ({ link, uses: usesIn(link.classes) }))
    .filter(
      ({ uses }) => uses.some(({ role }) => role.kind === 'take-until') && !uses.some(mayEmit),
    )
    .filter(({ link, uses }) => {
      const reach = new Reachability(graph, link.info);
      const aliases = uses.flatMap(({ role }) => (role.kind === 'alias' ? [role.member] : []));
      const isHandedOut =
        field.visibility === 'public' &&
        link.classes.some((info) =>
          selfUses(info).handedOut.some(({ parent }) => ts.isCallExpression(parent)),
        );
      return (
        !isHandedOut &&
        !link.top.gap &&
        ![field, ...aliases].some((member) => reach.isUsedUnseen(member))
      );
    });
  if (!silent.length) return [];

  const uses = silent.flatMap((entry) => entry.uses);
  const sites = unique(uses.flatMap(({ role }) => (role.kind === 'take-until' ? [role.call] : [])));
  const completes = uses.some(({ role }) => role.kind === 'release');
  const where =
    silent.length < leaves.length
      ? ` in ${silent.map(({ link }) => link.info.name).join(', ')}`
      : '';
  return [
    {
      node: field.node.name,
      owner,
      member: name,
      message:
        `\`${name}\` never emits${where}, so takeUntil never ends ${plural(sites.length, 'subscription')}.` +
        (completes ? ' Completing or unsubscribing the subject does not stop takeUntil.' : ''),
      advice: `Call this.${name}.next() in ngOnDestroy, or run ng generate migrate-destroyref.`,
      related: sites.map((node) => ({ node, message: `waits for \`${name}\`` })),
    },
  ];
}
