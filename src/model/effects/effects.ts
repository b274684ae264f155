import ts from 'typescript';
import { type ClassInfo, enclosingClass, type Member } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import { memoized } from '../../classes/memo';
import type { Codebase } from '../../classes/resolver';
import { calleeName } from '../../syntax/nodes';
import { cached, unique } from '../../workspace/collections';
import { type Answer, NO } from '../flow/answer';
import type { Value } from '../flow/frame';
import { downstreamsOf } from '../streams/downstream';
import { triggeredByEmission } from '../streams/emissions';
import { TriggeredCallbacks, type Notifications } from '../streams/triggered-callbacks';
import type { Source } from '../streams/upstream';
import { type Action, actionsOf, actionsOfRunning, actionsOfStarting, run } from './actions';
import { actionsIn } from './code-actions';

// Which side effects can some code have before it returns? This follows its actions through calls,
// setters, subscriptions and the subscribers of each subject that it emits on, visiting each piece
// of code once. Every branch counts, so an effect is possible and not certain. Code that cannot be
// followed is reported as `unknown`, which may do anything.
//
//   this.isOpen = false;   // writes: isOpen
//   this.closed.next();    // emits: closed, with the effects of its subscribers

/** Each entry is a place that has that effect. */
export interface Effects {
  /** Code that cannot be followed, and so may do anything. */
  readonly unknown?: ts.Node;
  /** A change to anything but the fields of the object in question. */
  readonly outward?: ts.Node;
  /** A DOM event that it sends, as if it were the user. */
  readonly dispatch?: ts.Node;
  /** A source that it subscribes to, and that stays live. */
  readonly subscribes?: ts.Node;
  /** An output that a parent may listen to. */
  readonly output?: ts.Node;
  /** The subjects that it emits on, each keyed by the `new` that creates it. */
  readonly emits: ReadonlyMap<ts.Node, ts.Node>;
  readonly completes: ReadonlyMap<ts.Node, ts.Node>;
  /** Of those that it emits on, the ones that it gives an error. */
  readonly fails: ReadonlyMap<ts.Node, ts.Node>;
  /** The streams and subscriptions whose state it reads, as `closed` and `observed` do. */
  readonly inspects: ReadonlyMap<ts.Node, ts.Node>;
  /** The fields of the object in question. */
  readonly writes: ReadonlyMap<Member, ts.Node>;
  /** Ask `linesWith`. */
  readonly split?: readonly (() => SplitEffects)[];
}

/** One piece of the code that was asked about, and each line with an effect of its own that it runs. */
interface SplitEffects {
  readonly node: ts.Node;
  readonly lines: readonly { readonly node: ts.Node; readonly effects: () => Effects }[];
}

const FLAGS = ['unknown', 'outward', 'output', 'dispatch', 'subscribes'] as const;
type Flags = { [Flag in (typeof FLAGS)[number]]?: ts.Node };

export const NO_EFFECTS: Effects = {
  emits: new Map(),
  completes: new Map(),
  fails: new Map(),
  inspects: new Map(),
  writes: new Map(),
};

/** The object in question: an instance of `owner` or a subclass, or of exactly `self`. */
export interface Actor {
  readonly ownClass: ClassInfo | undefined;
  readonly self?: InheritanceChain;
  /** Its destruction has begun. */
  readonly isDestroyed?: boolean;
}

export function mergedEffects(all: readonly Effects[]): Effects {
  const some = all.filter((effects) => effects !== NO_EFFECTS);
  if (some.length < 2) return some[0] ?? NO_EFFECTS;
  const flags: Flags = {};
  for (const flag of FLAGS) flags[flag] = some.find((effects) => effects[flag])?.[flag];
  return {
    ...flags,
    emits: new Map(some.flatMap(({ emits }) => [...emits])),
    completes: new Map(some.flatMap(({ completes }) => [...completes])),
    fails: new Map(some.flatMap(({ fails }) => [...fails])),
    inspects: new Map(some.flatMap(({ inspects }) => [...inspects])),
    writes: new Map(some.flatMap(({ writes }) => [...writes])),
    split: some.flatMap(splitOf),
  };
}

/** What is left if the code that cannot be followed does nothing. */
export function knownEffects(effects: Effects): Effects {
  return { ...effects, unknown: undefined, output: undefined, dispatch: undefined };
}

/** The first place that does something beyond the fields of its own object. */
export function outwardEffect({ unknown, output, outward, emits }: Effects): ts.Node | undefined {
  return unknown ?? output ?? outward ?? [...emits.values()][0];
}

/** Whether the code does anything at all. */
export function doesAnything(effects: Effects): Answer {
  const [first] = [...effects.writes.values(), ...effects.completes.values()];
  const node = outwardEffect(effects) ?? first;
  return node ? { is: effects.unknown ? 'unknown' : 'yes', node } : NO;
}

/** The effects of running some statements or expressions. */
export function effectsOf(codebase: Codebase, code: readonly ts.Node[], object: Actor): Effects {
  return new Walk(codebase, object).run(code.map((node) => ({ kind: 'code', node })));
}

export function effectsOfTriggered(
  codebase: Codebase,
  triggered: TriggeredCallbacks,
  object: Actor,
): Effects {
  return triggered.place ? new Walk(codebase, object).run(actionsOf(triggered)) : NO_EFFECTS;
}

/** What some code releases. `Effects` does not include this. */
export interface Released {
  /** The `subscribe` calls whose subscriptions it ends. */
  readonly subscriptions: ReadonlySet<ts.CallExpression>;
  /** The calls that cancel a timer or take a listener off. */
  readonly handles: readonly ts.Node[];
}

export function releasedBy(
  codebase: Codebase,
  functions: readonly Value[],
  actor: Actor,
  code: readonly ts.Node[] = [],
): Released {
  const walk = new Walk(codebase, actor);
  walk.run([...functions.map(run), ...code.map((node): Action => ({ kind: 'code', node }))]);
  return walk;
}

/** The code that some actions run, and whose errors come back to their caller. */
export function uncaughtCodeOf(
  codebase: Codebase,
  actions: readonly Action[],
  actor: Actor,
): ts.Node[] {
  const walk = new Walk(codebase, actor);
  walk.run(actions);
  return [...walk.uncaught];
}

/** What some actions come to by way of functions and streams, up to the first code that they enter. */
export function directActionsOf(codebase: Codebase, actions: readonly Action[]): Action[] {
  const stops: [Action, Runner][] = [];
  const leadsOn = ({ kind }: Action): boolean => ['run', 'start', 'notify'].includes(kind);
  new Walk(codebase, { ownClass: undefined }, stops, leadsOn).run(actions);
  return stops.map(([action]) => action);
}

const MAX_ACTIONS = 20_000;

/** Code runs on the object in question, on any object of its class, or on another. */
type Runner = 'itself' | 'its-like' | 'another';

const MAX_LINES = 3;

/**
 * All the lines whose effects pass a test, where `Effects` keeps only the first of each kind. A line
 * has the effects of what it sets off, such as the subscribers of a subject. Code that leads to many
 * such lines stands for them.
 */
export function linesWith(all: Effects, test: (effects: Effects) => unknown): ts.Node[] {
  return unique(splitOf(all)).flatMap((split) => {
    const { node, lines } = split();
    const found = new Set<ts.Node>();
    for (const line of lines)
      if (test(line.effects()) && found.add(line.node).size > MAX_LINES) return [node];
    return [...found];
  });
}

function splitOf(effects: Effects): readonly (() => SplitEffects)[] {
  const { split, unknown: node } = effects;
  return split ?? (node ? [() => ({ node, lines: [{ node, effects: () => effects }] })] : []);
}

function splitLater(
  codebase: Codebase,
  actor: Actor,
  actions: readonly Action[],
): Effects['split'] {
  return actions.map((first) =>
    lazily(() => {
      const stops: [Action, Runner][] = [];
      new Walk(codebase, actor, stops).run([first]);
      const lines = stops.map(([action, on]) => ({
        node: action.node,
        effects: lazily(() => new Walk(codebase, actor).run([action], on)),
      }));
      const { node } = first;
      return { node: ts.isBlock(node) ? node.parent : node, lines };
    }),
  );
}

function lazily<Result>(compute: () => Result): () => Result {
  let result: Result | undefined;
  return () => (result ??= compute());
}

function onlyLeadsOn(action: Action): boolean {
  return action.kind === 'start'
    ? action.upstream.kind === 'stage'
    : action.kind === 'code' || action.kind === 'run';
}

/** Follows actions to the code that they run, each piece once. */
class Walk {
  readonly subscriptions = new Set<ts.CallExpression>();
  readonly handles: ts.Node[] = [];
  readonly uncaught = new Set<ts.Node>();
  private readonly flags: Flags = {};
  private readonly emits = new Map<ts.Node, ts.Node>();
  private readonly completes = new Map<ts.Node, ts.Node>();
  private readonly fails = new Map<ts.Node, ts.Node>();
  private readonly inspects = new Map<ts.Node, ts.Node>();
  private readonly writes = new Map<Member, ts.Node>();
  private readonly seen = new Map<unknown, Set<string>>();
  private readonly pending: { action: Action; on: Runner; isCaught: boolean }[] = [];
  /** Whether something catches what the current action throws. */
  private isCaught = false;

  constructor(
    private readonly codebase: Codebase,
    private readonly object: Actor,
    /** If given, it collects the actions that do not lead on, and the walk goes no further there. */
    private readonly stops?: [Action, Runner][],
    private readonly leadsOn = onlyLeadsOn,
  ) {}

  run(actions: readonly Action[], runner: Runner = 'itself'): Effects {
    const { flags, emits, completes, fails, inspects, writes } = this;
    this.add(actions, runner);
    for (const [index, { action, on, isCaught }] of this.pending.entries()) {
      if (index > MAX_ACTIONS) {
        flags.unknown = flags.dispatch = action.node;
        break;
      }
      this.isCaught = isCaught;
      if (this.stops && !this.leadsOn(action)) this.stops.push([action, on]);
      else this.perform(action, on);
    }
    const split = splitLater(this.codebase, this.object, actions);
    const effects = { ...flags, emits, completes, fails, inspects, writes, split };
    return doesAnything(effects).is === 'no' && !inspects.size ? NO_EFFECTS : effects;
  }

  private add(actions: readonly Action[], on: Runner): void {
    for (const action of actions)
      this.pending.push({ action, on, isCaught: this.isCaught || !!action.isCaught });
  }

  private isNew(key: unknown, way: string): boolean {
    const ways = cached(this.seen, key, () => new Set<string>());
    const mark = this.isCaught ? `${way} caught` : way;
    return !ways.has(way) && !ways.has(mark) && !!ways.add(mark);
  }

  private perform(action: Action, on: Runner): void {
    const { codebase, flags } = this;
    const wasAway = on === 'another';
    const { node } = action;
    switch (action.kind) {
      case 'unknown':
      case 'outward':
      case 'output':
      case 'dispatch':
        return void (flags[action.kind] ??= node);
      case 'own-view':
        if (on !== 'itself' || !this.object.isDestroyed) flags.unknown ??= node;
        return;
      case 'release':
        return void this.handles.push(node);
      case 'inspect':
        return void this.inspects.set(action.stream, node);
      case 'write':
        if (wasAway) flags.outward ??= node;
        else this.writes.set(action.member, node);
        return;
      case 'code': {
        const isAway = wasAway || !!action.isElsewhere || !this.mayRunOnObject(node);
        const self = isAway ? undefined : this.object.self;
        const next = isAway ? 'another' : on;
        if (!this.isCaught) this.uncaught.add(node);
        if (this.isNew(node, next)) this.add(actionsIn(codebase, node, self), next);
        return;
      }
      case 'notify': {
        const { subject, notifications: signals } = action;
        if (signals.complete) cached(this.completes, subject.node, () => node);
        if (signals.next || signals.error) cached(this.emits, subject.node, () => node);
        if (signals.error) this.fails.set(subject.node, node);
        if (!this.isNew(subject.node, keyOf(signals))) return;
        const self = wasAway || subject.frame.receiver ? undefined : this.object.self;
        // A subscriber in the object's own class may be running on that object, whoever emits.
        return this.add(actionsOfNotifying(codebase, subject.node, signals, self), 'its-like');
      }
      case 'run':
        if (ts.isCallExpression(node) && calleeName(node) === 'subscribe')
          this.subscriptions.add(node);
        if (this.isNew(node, `${action.value.kind} ${on}`))
          this.add(actionsOfRunning(codebase, action.value), on);
        return;
      case 'start':
        if (action.upstream.kind !== 'stage' && action.upstream.kind !== 'immediate')
          flags.subscribes ??= node;
        if (this.isNew(node, `start ${on}`))
          this.add(actionsOfStarting(codebase, action.upstream), on);
    }
  }

  /**
   * Whether code may run on the object in question. A function outside any class counts as its
   * caller.
   */
  private mayRunOnObject(node: ts.Node): boolean {
    const { ownClass, self } = this.object;
    const owner = enclosingClass(node);
    if (!owner) return true;
    const { graph } = this.codebase;
    if (self) return self.includes(owner);
    return (
      !!ownClass &&
      (graph.chainOf(ownClass).includes(owner) || graph.chainOf(owner).includes(ownClass))
    );
  }
}

function keyOf({ next, error, complete }: Notifications): string {
  return `${!!next} ${!!error} ${!!complete}`;
}

const knownNotifications = memoized<ts.Node, Map<string, Action[]>>(() => new Map());

function actionsOfNotifying(
  codebase: Codebase,
  subject: ts.Node,
  notifications: Notifications,
  self: InheritanceChain | undefined,
): readonly Action[] {
  const find = (): Action[] =>
    actionsOf(triggeredByEmission(codebase, downstreamsOf(codebase, subject, self), notifications));
  return self ? find() : cached(knownNotifications(codebase, subject), keyOf(notifications), find);
}

/**
 * The notifications that some effects may make a source send. Unknown code may make any hot source
 * emit, unless `mayEmit` rules that out.
 */
export function notificationsCausedBy(
  effects: Effects,
  { kind, value, row }: Source,
  mayBeSent: () => boolean,
): Notifications {
  if (['immediate', 'once', 'request', 'clock', 'never'].includes(kind) || row?.isAsync) return {};
  const isAnything = !!(effects.unknown ?? effects.output) && mayBeSent();
  return {
    next: isAnything || effects.emits.has(value.node),
    error: effects.fails.has(value.node),
    complete: isAnything || effects.completes.has(value.node),
  };
}
