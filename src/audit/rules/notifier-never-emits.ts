import { classesIn, type Member, ownerOf } from '../../classes/class-info';
import { wordTest } from '../../classes/word-index';
import { lineStart } from '../../edit/file-style';
import { once } from '../../model/flow/memo';
import { outlivesWithout, worstOf } from '../../model/lifetimes/guarded-streams';
import { silentNotifier, type SilentNotifier } from '../../model/lifetimes/silent-notifiers';
import { closure } from '../../workspace/collections';
import { escapeRegExp, plural } from '../../workspace/text';
import type { TextFile } from '../../workspace/text-file';
import { guardedPlace, OUTLIVES } from '../losses';
import { isFiredOnDestroy } from '../pipe-scan';
import type { Rule, RuleContext, Violation } from '../rule';

const SUBJECTS = ['Subject', 'ReplaySubject', 'EventEmitter'];

export const notifierNeverEmits: Rule = {
  name: 'notifier-never-emits',
  severity: 'error',
  summary: 'A subject that takeUntil waits for never emits.',
  rationale:
    'takeUntil ends a stream on a value. Completing the subject, or doing nothing, ends nothing.',
  mayHoldWord: wordTest(SUBJECTS),
  mayApply: mayHoldSilentSubject,
  check: (file, context) =>
    classesIn(file).flatMap((owner) =>
      [...owner.members.values()].flatMap((field) => {
        const silent =
          field.kind === 'field' && mayBeGivenNew(field) && silentNotifier(context.graph, field);
        return silent ? describe(field, silent, context) : [];
      }),
    ),
};

/** Spares a search of the class for the assignments of each of its fields. */
function mayBeGivenNew({ initializer, name, owner }: Member): boolean {
  if (initializer) return true;
  const { text } = owner.file;
  for (let at = text.indexOf(name); name && at >= 0; at = text.indexOf(name, at + 1)) {
    GIVEN_NEW.lastIndex = at + name.length;
    if (GIVEN_NEW.test(text)) return true;
  }
  return false;
}

function describe(field: Member, silent: SilentNotifier, context: RuleContext): Violation {
  const { owner, name } = field;
  const { instances, guards, voidFirings } = silent;
  const where =
    instances.length < silent.kinds
      ? ` in ${instances.map(({ info }) => info.name).join(', ')}`
      : '';
  const isLate = voidFirings.some(({ why }) => why === 'late');
  const outcomes = guards.map((guard) =>
    worstOf(
      instances
        .filter((link) => link.includes(ownerOf(guard)))
        .map((link) => outlivesWithout(context, guard, link)),
    ),
  );
  const outcome = worstOf(outcomes);
  const sentences = [
    `\`${name}\` never emits${where}, so takeUntil never ends ${plural(guards.length, 'subscription')}.`,
    isLate && 'It is completed before it is fired.',
    !isLate && voidFirings.length > 0 && 'Only code that is never called fires it.',
    !voidFirings.length &&
      silent.isCompleted &&
      'Completing or unsubscribing the subject does not stop takeUntil.',
    outcome === 'no' && 'Nothing is lost today: each stream ends by itself, or with the instance.',
  ];
  return {
    atMost: outcome === 'yes' ? undefined : outcome === 'no' ? 'info' : 'warning',
    node: field.node.name,
    owner,
    member: name,
    message: sentences.filter(Boolean).join(' '),
    advice: isLate
      ? `Call this.${name}.next() first.`
      : `Call this.${name}.next() in ngOnDestroy, or run ng generate migrate-destroyref.`,
    related: [
      ...guards.map((guard, index) =>
        guardedPlace(
          guard,
          outcomes[index] === 'yes' ? OUTLIVES : `This subscription waits for \`${name}\` in vain.`,
        ),
      ),
      ...voidFirings.map(({ node, why }) => ({
        node,
        message: why === 'late' ? 'This comes too late.' : 'Nothing calls this code.',
      })),
    ],
  };
}

const NEW_SUBJECT = new RegExp(String.raw`\bnew\s+(?:\w+\.)?(${SUBJECTS.join('|')})\b`, 'g');
const GIVEN_NEW = /['"`\]]*\s*(?:\/|[|?&]*=[\s([]*(?:new\b|[/<]))/y;
const MAX_DECLARATION_LENGTH = 300;
const ASSIGNED = /=(?:[\s[(]|<[^=;]*>|\/\*[^*]*\*\/|\/\/.*\n)*$/;
const FIELD_AT_END = /(?:^[ \t]*(?:\w+ )*|\bthis\.)([#\w$]+)[!?]?\s*(?::[^=;()]*)?$/;

/** `this.name.next(` in the class's own destroy hook, ahead of any `complete()`, settles the matter. */
function mayHoldSilentSubject(file: TextFile, context: RuleContext): boolean {
  const { text } = file;
  if (!/Subject|EventEmitter/.test(text)) return false;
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
    return !isFiredOnDestroy(restOfClass(text, index), name) && mayBeAwaited(file, name, context);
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

const awaitedAnywhere = once(({ graph }) => wordsAwaitedIn(graph.workspace.sources));

function wordsAwaitedIn(files: readonly TextFile[]): Set<string> {
  const calls = files
    .filter(wordTest(['takeUntil']))
    .flatMap(({ text }) => text.match(/\btakeUntil\b[^)]*/g) ?? []);
  // Under another name, the operator could be anywhere.
  return new Set(
    calls.flatMap((call) =>
      /^takeUntil\s+as\b/.test(call) ? ['*'] : (call.match(/[#\w$]+/g) ?? []),
    ),
  );
}

/** Only the bases and the heirs of a file's classes can wait for its subject as their own. */
function mayBeAwaited(file: TextFile, name: string, context: RuleContext): boolean {
  const { graph } = context;
  let isPlain = true;
  const above = closure([file], (heir) => {
    const bases = graph.scannedBases(heir)?.imported;
    isPlain &&= !!bases?.every(({ home }) => home);
    return bases?.flatMap(({ home }) => home ?? []) ?? [];
  });
  return (
    isAwaited(file.text, name, wordsAwaitedIn([...above])) ||
    (isAwaited(file.text, name, awaitedAnywhere(context)) &&
      (!isPlain || graph.isExtendedElsewhere(file)))
  );
}

/** Whether some takeUntil names the subject, or a member of its file that may stand for it. */
function isAwaited(text: string, name: string, words: ReadonlySet<string>): boolean {
  const isAlias = ({ index }: RegExpMatchArray): boolean =>
    !!index &&
    !!text
      .slice(Math.max(0, index - MAX_DECLARATION_LENGTH), index)
      .match(/[#\w$]+/g)
      ?.some((word) => word !== 'this' && words.has(word));
  return words.has('*') || words.has(name) || aliasesOf(text, name).some(isAlias);
}
