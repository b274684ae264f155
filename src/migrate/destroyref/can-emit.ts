import ts from 'typescript';
import { enclosingClass } from '../../classes/class-info';
import type { Lineage } from '../../classes/lineage';
import { selfMemberName } from '../../classes/self-uses';
import {
  asAccess,
  calleeName,
  hasBody,
  isAssignment,
  isInlineFunction,
  isSuper,
  unwrap,
  walk,
} from '../../classes/syntax';
import { BUILT_IN } from '../../known/packages';
import { timingOf } from '../../model/streams/callbacks';
import type { Migration } from '../migration';

/** Built-in methods that dispatch an event, or run any function, before they return. */
const LOUD_BUILT_INS = new Set([
  'dispatchEvent',
  'click',
  'focus',
  'blur',
  'abort',
  'reset',
  'requestSubmit',

  'call',
  'apply',
]);

/** Methods of packages that notify no subscriber, by the type that declares them. */
const QUIET_METHODS: Readonly<Record<string, readonly string[] | undefined>> = {
  Subscription: ['unsubscribe'],
  Unsubscribable: ['unsubscribe'],
  SubscriptionLike: ['unsubscribe'],
  SubSink: ['unsubscribe'],
  Subject: ['unsubscribe'],
  BehaviorSubject: ['getValue'],
  WritableSignal: ['set', 'update'],
  EffectRef: ['destroy'],
  ChangeDetectorRef: ['detach', 'markForCheck'],
  Renderer2: [
    'addClass',
    'removeClass',
    'setStyle',
    'removeStyle',
    'setAttribute',
    'removeAttribute',
  ],
};

const MAX_CALLS_FOLLOWED = 200;

/** Whether running some code could make a stream emit before the code returns. In doubt, it could. */
export class Loudness {
  constructor(
    private readonly migration: Migration,
    private readonly instance: Lineage,
    private readonly seen = new Set<ts.Node>(),
  ) {}

  ofStatement(code: ts.Node): boolean {
    let isLoud = false;
    walk(code, (node) => {
      if (ts.isFunctionLike(node) && timingOf(node).kind === 'later') return false;
      if (ts.isCallExpression(node)) isLoud ||= this.ofCall(node);
      else if (ts.isNewExpression(node))
        isLoud ||= this.migration.resolver
          .declarationsOf(node.expression)
          .some((origin) => origin.kind === 'own' || origin.library !== BUILT_IN);
      else if (isAssignment(node) && asAccess(node.left))
        isLoud ||= this.ofSetter(unwrap(node.left));
      else if (ts.isPropertyAccessExpression(node)) isLoud ||= this.ofGetter(node);
      return !isLoud;
    });
    return isLoud;
  }

  /** For a function that is called, whether it is written in place or named. */
  ofFunction(code: ts.Node): boolean {
    if (hasBody(code)) return this.follow(code);
    const bound = ts.isCallExpression(code) ? asAccess(code.expression) : undefined;
    const callee = bound?.name === 'bind' ? bound.receiver : code;
    const own = this.instance.find(selfMemberName(callee) ?? '')?.member;
    if (own?.code) return this.follow(own.code);

    const name = asAccess(callee)?.name ?? '';
    const origins = this.migration.resolver.declarationsOf(callee);
    return (
      !origins.length ||
      origins.some((origin) => {
        if (origin.kind === 'library' && origin.library === BUILT_IN)
          return LOUD_BUILT_INS.has(name);
        if (origin.kind !== 'own') return !QUIET_METHODS[origin.holder ?? '']?.includes(name);
        const value =
          'initializer' in origin.node && origin.node.initializer
            ? unwrap(origin.node.initializer as ts.Expression)
            : origin.node;
        return hasBody(value) ? this.follow(value) : !this.migration.resolver.isSignal(callee);
      })
    );
  }

  private ofCall(call: ts.CallExpression): boolean {
    const callee = unwrap(call.expression);
    // A function that is passed by name may be called as well.
    const passed =
      calleeName(call) === 'forEach'
        ? call.arguments.filter((argument) => !isInlineFunction(argument))
        : [];
    return !isSuper(callee) && [callee, ...passed].some((code) => this.ofFunction(code));
  }

  private ofGetter(access: ts.Expression): boolean {
    const own = this.instance.find(selfMemberName(access) ?? '')?.member;
    return own?.kind === 'accessor' && this.follow(own.node);
  }

  private ofSetter(target: ts.Expression): boolean {
    const own = this.instance.find(selfMemberName(target) ?? '')?.member;
    if (own?.kind === 'field') return false;
    return this.migration.resolver
      .declarationsOf(target)
      .some(
        (origin) =>
          origin.kind === 'own' && ts.isSetAccessor(origin.node) && this.follow(origin.node),
      );
  }

  private follow(code: ts.Node): boolean {
    if (this.seen.has(code) || !hasBody(code)) return false;
    this.seen.add(code);
    if (this.seen.size > MAX_CALLS_FOLLOWED) return true;
    const owner = enclosingClass(code);
    // In another class, `this` is another object.
    const inner =
      !owner || this.instance.classes.includes(owner)
        ? this
        : new Loudness(this.migration, this.migration.graph.lineageOf(owner), this.seen);
    return inner.ofStatement(code.body);
  }
}
