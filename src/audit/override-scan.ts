import type { Member } from '../classes/class-info';
import { contractOf, mayHoldContract } from '../classes/contracts';
import type { Lineage } from '../classes/lineage';
import { ANGULAR_HOOKS, isHook } from '../known/hooks';
import { isAsync } from '../model/flow/async';
import { cached, unique } from '../workspace/collections';
import { escapeRegExp } from '../workspace/text';
import type { TextFile } from '../workspace/text-file';
import type { RuleContext } from './rule';
import { statementSoFar } from './straight-code';

/** The members that rules watch, and whether any call of super satisfies them. */
type Watched = ReadonlyMap<string, { readonly needsOnlyACall: boolean }>;

const ANY_HOOK = new RegExp(`${ANGULAR_HOOKS.join('|')}|ionView`);

const MAX_SCANNED_DEPTH = 50;

const namesByContext = new WeakMap<RuleContext, Map<TextFile, string[] | undefined>>();
const watchedByContext = new WeakMap<RuleContext, Map<Lineage, Watched>>();
const verdictsByContext = new WeakMap<RuleContext, Map<TextFile, boolean>>();

/** Whether a file may override a member in a way that some rule reports. It does not parse the file. */
export function mayOverride(file: TextFile, context: RuleContext): boolean {
  return cached(
    cached(verdictsByContext, context, () => new Map<TextFile, boolean>()),
    file,
    () => {
      const bases = context.graph.scannedBases(file);
      const isSuspect = ([name, { needsOnlyACall }]: [
        string,
        { needsOnlyACall: boolean },
      ]): boolean =>
        file.text.includes(name) && !(needsOnlyACall && plainlyCallsSuper(file.text, name));
      const mayWatchItsOwn = (): boolean =>
        context.methods.length > 0 || mayHoldContract(file.text) || ANY_HOOK.test(file.text);
      return (
        !bases ||
        (bases.hasLocal && mayWatchItsOwn()) ||
        bases.imported.some((base) => {
          const names = base.home && namesWatchedFrom(base.home, context);
          return (
            (!names || names.some((name) => file.text.includes(name))) &&
            [...watchedIn(base.link(), context)].some(isSuspect)
          );
        })
      );
    },
  );
}

/** Whether the name occurs only in overrides that are sure to reach super. */
function plainlyCallsSuper(text: string, name: string): boolean {
  const word = escapeRegExp(name);
  const override = new RegExp(
    String.raw`^[\w \t]*\b${word}\([\w$: ]*\)(?:: void)?\s*\{([^]{0,2000}?)super\.${word}\(`,
    'gm',
  );
  return !text
    .replace(override, (match, body: string) => (statementSoFar(body) === '' ? '' : match))
    .includes(name);
}

/** All that may be watched in the classes of a file and above them, where that can be told without parsing it. */
function namesWatchedFrom(file: TextFile, context: RuleContext, depth = 0): string[] | undefined {
  const known = cached(namesByContext, context, () => new Map<TextFile, string[] | undefined>());
  return cached(known, file, () => {
    const bases = context.graph.scannedBases(file);
    if (!bases || depth > MAX_SCANNED_DEPTH || context.methods.length || mayHoldContract(file.text))
      return undefined;
    // A cycle of imports finds this, and settles for parsing.
    known.set(file, undefined);
    const above = bases.imported.map((base) =>
      base.home
        ? namesWatchedFrom(base.home, context, depth + 1)
        : [...watchedIn(base.link(), context).keys()],
    );
    return above.every((names) => names !== undefined)
      ? unique([...(file.text.match(new RegExp(ANY_HOOK, 'g')) ?? []), ...above.flat()])
      : undefined;
  });
}

function watchedIn(base: Lineage | undefined, context: RuleContext): Watched {
  const known = cached(watchedByContext, context, () => new Map<Lineage, Watched>());
  const unknown: Lineage[] = [];
  for (let link: Lineage | undefined = base; link && !known.has(link); link = link.parent)
    unknown.push(link);
  for (const link of unknown.reverse()) {
    const watched = new Map(
      (link.parent && known.get(link.parent)) ??
        context.methods.map((name) => [name.replace(/.*\./, ''), { needsOnlyACall: false }]),
    );
    for (const member of link.info.members.values()) {
      const hasContract = isBound(member);
      if (!hasContract && !isHook(member.name)) continue;
      const needsOnlyACall =
        !hasContract &&
        !isAsync({ member, link }) &&
        watched.get(member.name)?.needsOnlyACall !== false;
      watched.set(member.name, { needsOnlyACall });
    }
    known.set(link, watched);
  }
  return (base && known.get(base)) ?? new Map();
}

function isBound(member: Member): boolean {
  const { mustCallSuper, isFinal } = contractOf(member);
  return mustCallSuper || isFinal;
}
