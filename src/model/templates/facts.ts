import type { CssSelector } from '@angular-eslint/bundled-angular-compiler';

// The facts about one template, or about one binding on a host element.

export interface TemplateFacts {
  readonly uses: TemplateUse[];
  /** In the order in which they end, which within a view is the order of their destroy hooks. */
  readonly elements: TemplateElement[];
  readonly views: TemplateView[];
  /** Why it could not be read. The lists are then empty, and it may hold anything. */
  readonly problem?: string;
}

/** The part of a template that Angular creates and destroys as one. */
export interface TemplateView {
  /**
   * `if`, `for` and `switch` are the blocks and Angular's structural directives alike. `template`
   * is any other `<ng-template>` or `*directive`, and `fallback` the content of `<ng-content>`.
   */
  readonly kind: 'root' | 'if' | 'for' | 'switch' | 'defer' | 'template' | 'fallback';
  readonly parent?: TemplateView;
  /** The `<ng-template>` that declares it, also where a `*directive` implies one. */
  readonly anchor?: TemplateElement;
  /** What decides whether it is shown. For an `@else`, the earlier branches' conditions too. */
  readonly conditions: readonly TemplateBinding[];
  readonly pipes: string[];
  readonly locals: Map<string, TemplateLocal>;
}

/** An element. `<p *a>` is two: an `<ng-template>` in the outer view, and the `<p>` in its own. */
export interface TemplateElement {
  readonly name: string;
  readonly view: TemplateView;
  /** The element around it, which may be in an outer view. */
  readonly parent?: TemplateElement;
  readonly bindings: TemplateBinding[];
  readonly references: TemplateLocal[];
  /** What selectors are matched against. */
  readonly selector: CssSelector;
}

/** One expression. `[(value)]` is two: the input `value`, and the listener `valueChange`. */
export interface TemplateBinding {
  /** `input` is any bound property, `block` the parameter of a block or the value of a `@let`. */
  readonly kind: 'input' | 'listener' | 'text' | 'block';
  /** Of the input or the event, without a target such as `window:`. It is `track` for that of a loop. */
  readonly name: string;
  readonly view: TemplateView;
  readonly element?: TemplateElement;
  /** It is in a message for translation, whose id depends on its text. */
  readonly isTranslated?: boolean;
  /** In the order in which they are written. */
  readonly uses: TemplateUse[];
}

/** A name that the template declares: `#ref`, `let-item`, `@let`, `as` or the item of a loop. */
export interface TemplateLocal {
  readonly name: string;
  /** What a `#ref` is on. */
  readonly element?: TemplateElement;
  readonly exportAs?: string;
  /** The expressions that a variable gets its value from, as far as the template shows them. */
  readonly sources: readonly TemplateBinding[];
  /** It is an item of what they give. */
  readonly isItem?: boolean;
}

/** One name in an expression. `cart.items.add(x)` has four. */
export interface TemplateUse {
  /** `undefined` is a computed key, which may be any member. `this` as a value is named so. */
  readonly name: string | undefined;
  /** What it is selected from. That is the result of a use whose access is `call`. */
  readonly receiver: 'this' | 'local' | 'other' | TemplateUse;
  readonly local?: TemplateLocal;
  /** `read`: only tested, printed or selected from. `escape`: other code gets the value. */
  readonly access: 'read' | 'write' | 'call' | 'escape';
  /** Other code gets the value or, for a call, the result. */
  readonly isPassedOn: boolean;
  /** That value may be the value of the whole binding, as in `[a]="b ?? c.bind(this)"`. */
  readonly isBound: boolean;
  /** The pipe that gets that value. */
  readonly pipe?: string;
  /** What is selected from that value. */
  selected?: TemplateUse;
  readonly binding: TemplateBinding;
  /** It runs when the arrow function is called, and not with its binding. */
  readonly isInArrow: boolean;
  /** Where the name starts in the parsed text. A key has no such place. */
  readonly offset?: number;
  /** For `name(…)`: where each argument starts and ends, and where the call ends. */
  call?: {
    readonly arguments: readonly CallArgument[];
    readonly end: number;
    readonly isAlone: boolean;
  };
  /** As in `format.bind(this)`. */
  keepsThis?: boolean;
  /** As in `{ width }`. */
  readonly isShorthand?: boolean;
}

export interface CallArgument {
  readonly start: number;
  readonly end: number;
  /** It needs parentheses next to a pipe, as a condition does, or an object before `}}`. */
  readonly isLoose: boolean;
}
