import ts from 'typescript';
import { classInfo, enclosingClass, ownerOf } from '../../classes/class-info';
import type { InheritanceChain } from '../../classes/inheritance-chain';
import type { Codebase } from '../../classes/resolver';
import { enclosingMember, isStaticCode, memberDeclaredBy, usesOf } from '../../classes/self-uses';
import { PAGE_OBJECTS } from '../../known/browser';
import { FORM_MAKERS } from '../../known/emit-methods';
import { BUILT_IN } from '../../known/packages';
import { SHARED_EMITTERS } from '../../known/resources';
import { rowFor } from '../../known/rows';
import { SUBJECTS } from '../../known/sources';
import { importBehind } from '../../syntax/imports';
import {
  asAccess,
  asMethodCall,
  calleeName,
  enclosingFunction,
  findAll,
  findImmediate,
  hasBody,
  isInlineFunction,
  isNullish,
  methodCallOn,
  nameText,
  textForMessage,
} from '../../syntax/nodes';
import { referencesTo } from '../../syntax/scope';
import { queryBehind } from '../calls/stale-receivers';
import { type Frame, type Located, placesOn, type Value } from '../flow/frame';
import { valuesOf } from '../flow/values';
import { CANNOT_TELL, DIES_WITH_IT, outlives, type Outliving } from '../lifetimes/outlives';
import { leavesItsParentRoute } from '../lifetimes/view-tree';
import { maySkipSelf, tokenNamedBy } from '../providers/entries';
import { libraryNameOf } from '../references/targets';
import type { Source } from '../streams/upstream';
import { bindingsBehind } from './bound-inputs';
import { mayBeCompleted, isCached } from './subjects';

// Does a stream's source, or a listener's target, outlive the object that uses it? This traces it
// to what retains it: the page, a module, a static member, an injected service, or the user itself.
// A yes comes with a reason for the message, and needs every possible value to agree.
//
//   inject(Router).events   // yes: "Router lasts as long as the application"
//   this.form.valueChanges  // no, if the component creates the form

const MAX_DEPTH = 8;

/** The object is only one of the possible values, so they must all agree. */
function agreed(answers: readonly Outliving[]): Outliving {
  const [first = CANNOT_TELL] = answers;
  return answers.every(({ is }) => is === first.is) ? first : CANNOT_TELL;
}

function lasting(why: string): Outliving {
  return { is: 'yes', why };
}

export class Retainers {
  /** `own` is the answer for what the user owns. It is yes where a child that comes and goes asks. */
  constructor(
    private readonly codebase: Codebase,
    readonly user: InheritanceChain,
    private readonly own = DIES_WITH_IT,
    private depth = 0,
  ) {}

  /** For the value of an input, what each template binds to it, and who retains things there. */
  parentsGiving(value: Value): { given: Located | undefined; parent: Retainers }[] {
    const { codebase, user, own, depth } = this;
    const bindings = depth < MAX_DEPTH ? bindingsBehind(codebase, user, value) : [];
    return bindings.map(({ host, given, isOutlived }) => {
      const stays = lasting(`${host.info.name} lives on when ${user.info.name} is destroyed`);
      return { given, parent: new Retainers(codebase, host, isOutlived ? stays : own, depth + 1) };
    });
  }

  /** Whether a source that never completes retains its subscribers once the user is destroyed. */
  ofSource({ kind, value, row }: Source): Outliving {
    const { node, frame } = value;
    if (kind === 'clock') return lasting('a timer runs until it is stopped');
    if (value.kind === 'injected' && this.extendsSubject(value.token))
      return this.ofInjected(value);
    if (kind === 'subject') {
      const retainer = this.ofValue(value);
      return retainer.is === 'yes' && mayBeCompleted(this.codebase, value, 'early')
        ? CANNOT_TELL
        : retainer;
    }
    if (kind === 'producer') return this.ofProducer(value);
    if (row?.completesOnDestroy && ts.isCallExpression(node)) return this.ofNewObject(value);
    const receiver = (asMethodCall(node) ?? asAccess(node))?.receiver;
    switch (row?.retainer) {
      case 'application': {
        const holder =
          value.kind === 'library'
            ? (value.name.holder ?? value.name.library)
            : row.library || 'it';
        return lasting(
          `${value.kind === 'injected' ? textForMessage(value.token) : holder} lasts as long as the application`,
        );
      }
      case 'connection': {
        const when = this.ofNewObject(value).is === 'yes' ? 'early' : 'ever';
        return mayBeCompleted(this.codebase, value, when)
          ? CANNOT_TELL
          : lasting('its connection stays open while it has a subscriber');
      }
      case 'argument': {
        const [target] = (node as ts.CallExpression).arguments;
        return target ? this.ofObject({ node: target, frame }) : CANNOT_TELL;
      }
      case 'receiver':
        if (receiver && row.library === '@angular/router')
          return this.ofRoute({ node: receiver, frame });
        return receiver ? this.ofObject({ node: receiver, frame }) : CANNOT_TELL;
      case undefined:
        // A child in the user's own view is destroyed with it, whatever stream it offers.
        return kind === 'foreign' && receiver && this.isOwnPart({ node: receiver, frame })
          ? DIES_WITH_IT
          : CANNOT_TELL;
    }
  }

  ofObject({ node, frame }: Located, judge = (value: Value) => this.ofValue(value)): Outliving {
    if (this.depth >= MAX_DEPTH) return CANNOT_TELL;
    this.depth++;
    const values = valuesOf(this.codebase, node, frame).filter((value) => !isNullish(value.node));
    const retainer = agreed(values.map(judge));
    this.depth--;
    return retainer;
  }

  /** The same for a socket or a bus, which a package makes and the workspace keeps. */
  ofEmitter(emitter: Located): Outliving {
    return this.ofObject(emitter, (value) => {
      const named = value.kind === 'injected' ? (value.token as ts.Expression) : undefined;
      const token = named && libraryNameOf(this.codebase, named);
      if (token && rowFor(SHARED_EMITTERS, token))
        return lasting(`${token.name} lasts as long as the application`);
      // What a service fetches for itself, as with `window.require(…)`, lasts as long as its field.
      const isFetched = !!value.frame.receiver && !!asAccess(value.node);
      const isOfPackage = value.kind === 'library' && value.name.library !== BUILT_IN;
      if (!isFetched && !isOfPackage) return this.ofValue(value);
      if (isOfPackage && importBehind(value.node))
        return lasting('it belongs to a module, which is never unloaded');
      return this.ofNewObject(value);
    });
  }

  /** Whether the object whose code runs in a frame outlives the user. */
  ofFrame({ receiver }: Frame): Outliving {
    return receiver ? this.ofObject(receiver) : this.own;
  }

  /** An `ActivatedRoute` goes with what injects it. The one above stays while its children change. */
  private ofRoute({ node, frame }: Located): Outliving {
    const values = valuesOf(this.codebase, node, frame);
    const isAbove = (value: Value): boolean =>
      value.kind === 'library' && ['parent', 'root'].includes(value.name.name);
    if (!values.some(isAbove) || frame.receiver) return DIES_WITH_IT;
    return values.every(isAbove) && leavesItsParentRoute(this.codebase, this.user.info)
      ? lasting('the parent route stays active when its child is left')
      : CANNOT_TELL;
  }

  /** `new Observable(…)` that never completes, and that starts an interval or listens to something longer-lived. */
  private ofProducer({ node, frame }: Value): Outliving {
    const [code] = (node as ts.NewExpression).arguments ?? [];
    const [subscriber] = code && isInlineFunction(code) ? code.parameters : [];
    if (
      !code ||
      !hasBody(code) ||
      !subscriber ||
      !referencesTo(subscriber).every((use) =>
        ['next', 'error'].includes(methodCallOn(use)?.name ?? ''),
      )
    )
      return CANNOT_TELL;
    const retainers = findImmediate(code.body, ts.isCallExpression).flatMap((call): Outliving[] => {
      const name = calleeName(call);
      const targets = [asMethodCall(call)?.receiver, call.arguments[0]].flatMap(
        (target) => target ?? [],
      );
      if (name === 'setInterval') return [lasting('its interval runs until it is unsubscribed')];
      if (name === 'on' && targets[0]) return [this.ofEmitter({ node: targets[0], frame })];
      return name === 'addEventListener'
        ? targets.map((target) => this.ofObject({ node: target, frame }))
        : [];
    });
    return retainers.find(({ is }) => is === 'yes') ?? CANNOT_TELL;
  }

  private extendsSubject(token: ts.Node): boolean {
    const [own] = this.codebase.resolver.declarationsOf(token);
    const info = own?.kind === 'own' && ts.isClassLike(own.node) ? classInfo(own.node) : undefined;
    const base = info?.baseExpression && libraryNameOf(this.codebase, info.baseExpression);
    return !!base && !!rowFor(SUBJECTS, base) && !usesOf(info, 'complete').length;
  }

  /** Whether it is a child in the user's view or content. */
  private isOwnPart({ node, frame }: Located): boolean {
    const values = frame.receiver ? [] : valuesOf(this.codebase, node, frame);
    return values.length > 0 && values.every((value) => queryBehind(this.codebase, value));
  }

  private ofValue(value: Value): Outliving {
    const { node, frame } = value;
    const bound = this.parentsGiving(value)
      .map(({ given, parent }) => (given ? parent.ofObject(given) : parent.own))
      .find(({ is }) => is === 'yes');
    if (bound) return bound;
    switch (value.kind) {
      case 'injected':
        return this.ofInjected(value);
      case 'bound':
        return queryBehind(this.codebase, value) ? this.ofFrame(frame) : CANNOT_TELL;
      case 'made':
        if (ts.isClassLike(node))
          return lasting(`it is a static member of ${classInfo(node).name}`);
        return node.kind === ts.SyntaxKind.ThisKeyword
          ? this.ofFrame(frame)
          : this.ofNewObject(value);
      case 'library':
        return this.ofLibrary(value);
      case 'function':
        return CANNOT_TELL;
      case 'unknown':
        return queryBehind(this.codebase, value) ? this.ofFrame(frame) : CANNOT_TELL;
    }
  }

  private ofInjected({ token, frame, node }: Value & { kind: 'injected' }): Outliving {
    const { codebase, user } = this;
    const [declaration] = codebase.resolver.declarationsOf(token);
    if (declaration?.kind === 'library') {
      if (declaration.name === 'DOCUMENT' || declaration.library === BUILT_IN)
        return lasting(`${declaration.name.toLowerCase()} lasts as long as the page`);
      return ['ElementRef', 'FormBuilder'].includes(declaration.name)
        ? this.ofFrame(frame)
        : CANNOT_TELL;
    }
    if (!declaration || !ts.isClassLike(declaration.node))
      return standsForWindow(codebase, node, token)
        ? lasting('window lasts as long as the page')
        : CANNOT_TELL;
    // What a longer-lived object injects lives at least as long.
    const holder = this.ofFrame(frame);
    const info = classInfo(declaration.node);
    const isPlain = holder.is === 'no' && !maySkipSelf(codebase, node);
    const own = outlives(codebase, info, user.info);
    if (holder.is === 'yes') return own.is === 'yes' ? own : holder;
    return isPlain || own.is === 'yes' ? own : CANNOT_TELL;
  }

  private ofLibrary(value: Value & { kind: 'library' }): Outliving {
    const { name, node, frame } = value;
    const receiver = (asMethodCall(node) ?? asAccess(node))?.receiver;
    const isBuiltIn = name.library === BUILT_IN || name.name === 'matchMedia';
    if (isBuiltIn && PAGE_OBJECTS.includes(name.name)) {
      const isOfPage =
        !receiver ||
        ['ownerDocument', 'matchMedia'].includes(name.name) ||
        this.ofObject({ node: receiver, frame }).is === 'yes';
      if (isOfPage)
        return lasting(
          `${name.name === 'matchMedia' ? 'a media query' : name.name} lasts as long as the page`,
        );
    }
    if (name.name === 'ownerDocument') return lasting('the document lasts as long as the page');
    const isOfForm = name.library === '@angular/forms';
    if (isOfForm && ts.isCallExpression(node) && FORM_MAKERS.test(name.name))
      return this.ofNewObject(value);
    if (receiver && (isOfForm || name.name === 'nativeElement'))
      return this.ofObject({ node: receiver, frame });
    return queryBehind(this.codebase, value) ? this.ofFrame(frame) : CANNOT_TELL;
  }

  /** A new object lives as long as what keeps it in a field or a constant. */
  private ofNewObject({ node, frame, trail }: Value): Outliving {
    const host = enclosingMember(node);
    if (isStaticCode(node) && !enclosingFunction(node))
      return lasting(`it is a static member of ${ownerOf(node).name}`);
    const places = placesOn(trail).map(({ parent }) => parent);
    const declaration = places.findLast(
      (place) => (!!memberDeclaredBy(place) && !ts.isFunctionLike(place)) || isTopLevel(place),
    );
    if (declaration ? isTopLevel(declaration) : !host && !enclosingFunction(node))
      return lasting('it belongs to a module, which is never unloaded');
    if (!frame.receiver) {
      const owner = enclosingClass(node);
      return owner &&
        this.user.includes(owner) &&
        (!declaration || this.user.includes(ownerOf(declaration)))
        ? this.own
        : CANNOT_TELL;
    }
    // A subject that one call makes and returns is usually the answer to that call.
    const isKept =
      isCached(node) ||
      (enclosingClass(declaration ?? node) === enclosingClass(node) &&
        (!!declaration || !enclosingFunction(node)));
    const retainer = this.ofFrame(frame);
    return isKept || retainer.is === 'no' ? retainer : CANNOT_TELL;
  }
}

/** Whether an injection, or its token, has the type `Window`. */
function standsForWindow(codebase: Codebase, injection: ts.Node, name: ts.Node): boolean {
  const token = tokenNamedBy(codebase, name);
  return [injection, token, typeof token === 'object' && token.parent, injection.parent].some(
    (node) => {
      const { type, typeArguments = [] } = (node || {}) as {
        type?: ts.Node;
        typeArguments?: ts.Node[];
      };
      return [type ?? [], typeArguments]
        .flat()
        .flatMap((part) => findAll(part, ts.isTypeReferenceNode))
        .some(({ typeName }) => nameText(typeName) === 'Window');
    },
  );
}

function isTopLevel(declaration: ts.Node): boolean {
  return ts.isVariableDeclaration(declaration) && !enclosingFunction(declaration);
}
