import type * as ng from '@angular-eslint/bundled-angular-compiler';
import type { TemplateBinding, TemplateElement, TemplateFacts, TemplateView } from './facts';
import { angularCompiler, BOUND, ESCAPE, READ, readExpression, WRITE } from './read-expression';

// Turns the tree of Angular's parser into facts. A template with an error, or with a kind of node
// that is not known here, gives only a `problem`.

const OPTIONS = { preserveWhitespaces: true, preserveLineEndings: true, leadingTriviaChars: [] };

/** The inputs by which Angular's structural directives decide what to show. */
const STRUCTURES = new Map<string, TemplateView['kind']>([
  ['ngIf', 'if'],
  ['ngForOf', 'for'],
  ['ngSwitchCase', 'switch'],
  ['ngSwitchDefault', 'switch'],
]);

export function unreadableTemplate(problem: string): TemplateFacts {
  return { uses: [], elements: [], views: [], problem };
}

export function readTemplate(text: string): TemplateFacts {
  const parse = (options: ng.ParseTemplateOptions): ng.ParsedTemplate =>
    angularCompiler().parseTemplate(withoutEntities(text), 'template.html', options);
  let parsed = parse(OPTIONS);
  const [error] = parsed.errors ?? [];
  // In Angular 16, a bare `@` or `}` is text.
  if (error) parsed = parse({ ...OPTIONS, enableBlockSyntax: false, enableLetSyntax: false });
  if (error && parsed.errors) return unreadableTemplate(error.msg);
  const reader = new TemplateReader();
  reader.visitAll(parsed.nodes, reader.view('root'));
  return reader.finish();
}

/** Reads the value of a key of `host`, such as `(click)` or `[class.open]`. */
export function readHostBinding(key: string, text: string): TemplateFacts {
  const { Lexer, ParseLocation, Parser, ParseSourceFile, ParseSourceSpan } = angularCompiler();
  const start = new ParseLocation(new ParseSourceFile(text, 'host'), 0, 0, 0);
  const isListener = key.startsWith('(');
  const parsed = new Parser(new Lexer())[isListener ? 'parseAction' : 'parseBinding'](
    text,
    new ParseSourceSpan(start, start),
    0,
  );
  if (parsed.errors[0]) return unreadableTemplate(parsed.errors[0].msg);
  const reader = new TemplateReader();
  const name = key.slice(key.indexOf(':') + 1 || 1, -1);
  reader.bind({ kind: isListener ? 'listener' : 'input', name, view: reader.view('root') }, parsed);
  return reader.finish();
}

/** The parser's offsets count `&amp;&amp;` as two characters, so it gets an operator of that length. */
function withoutEntities(text: string): string {
  return text.replace(/(?:&(?:amp|lt|gt);)+=?/g, (entities) =>
    (entities === '&amp;&amp;' ? '&&' : '+').padEnd(entities.length),
  );
}

class TemplateReader {
  private readonly views: TemplateView[] = [];
  private readonly elements: TemplateElement[] = [];
  /** They are read last, since a `#ref` may be used before it is declared. */
  private readonly expressions: Parameters<typeof readExpression>[] = [];
  private problem?: string;
  /** How many messages for translation are around the current node. */
  private messages = 0;

  finish(): TemplateFacts {
    if (this.problem) return unreadableTemplate(this.problem);
    for (const expression of this.expressions) readExpression(...expression);
    const uses = this.expressions.flatMap(([, binding]) => binding.uses);
    return { uses, elements: this.elements, views: this.views };
  }

  view(
    kind: TemplateView['kind'],
    parent?: TemplateView,
    conditions: readonly TemplateBinding[] = [],
    anchor?: TemplateElement,
  ): TemplateView {
    const view = { kind, parent, anchor, conditions, pipes: [], locals: new Map() };
    this.views.push(view);
    return view;
  }

  bind(place: Omit<TemplateBinding, 'uses'>, expression: ng.AST, fate = READ): TemplateBinding {
    const binding = { ...place, isTranslated: place.isTranslated || this.messages > 0, uses: [] };
    this.expressions.push([expression, binding, fate]);
    place.element?.bindings.push(binding);
    return binding;
  }

  visitAll(nodes: readonly ng.TmplAstNode[], view: TemplateView, parent?: TemplateElement): void {
    const c = angularCompiler();
    for (const node of nodes) {
      if (node instanceof c.TmplAstElement || node instanceof c.TmplAstTemplate)
        this.visitElement(node, view, parent);
      else if (node instanceof c.TmplAstBoundText)
        this.bind({ kind: 'text', name: '', view }, node.value);
      else if (node instanceof c.TmplAstIcu)
        this.visitMessage(Object.values({ ...node.vars, ...node.placeholders }), view, parent);
      else if (!(node instanceof c.TmplAstText)) this.visitBlock(node, view, parent);
    }
  }

  private visitMessage(...content: Parameters<TemplateReader['visitAll']>): void {
    this.messages++;
    this.visitAll(...content);
    this.messages--;
  }

  private visitElement(
    node: ng.TmplAstElement | ng.TmplAstTemplate,
    view: TemplateView,
    parent?: TemplateElement,
  ): void {
    const c = angularCompiler();
    const template = node instanceof c.TmplAstTemplate ? node : undefined;
    const selector = c.createCssSelectorFromNode(node);
    const name = selector.element ?? '';
    const element: TemplateElement = { name, view, parent, selector, bindings: [], references: [] };
    // The template of a `*directive` also has copies of the bindings of its element.
    const isImplied = !!template?.templateAttrs.length;
    const attributes = isImplied ? template.templateAttrs : [...node.attributes, ...node.inputs];
    for (const input of attributes.filter((each) => each instanceof c.TmplAstBoundAttribute)) {
      const isTested = input.name === 'ngIf' && !template?.variables.length;
      const fate = isTested || input.type === c.BindingType.Class ? READ : BOUND;
      this.bind(
        { kind: 'input', name: input.name, view, element, isTranslated: !!input.i18n },
        input.value,
        fate,
      );
    }
    for (const { name, handler, type } of isImplied ? [] : node.outputs) {
      const fate = type === c.ParsedEventType.TwoWay ? WRITE : READ;
      this.bind({ kind: 'listener', name, view, element }, handler, fate);
    }
    for (const { name, value } of node.references) {
      const local = { name, element, exportAs: value || undefined, sources: [] };
      element.references.push(local);
      view.locals.set(name, local);
    }
    let inner = view;
    if (template) {
      const structure = attributes.find(({ name }) => STRUCTURES.has(name))?.name ?? '';
      const inputs = element.bindings.filter(({ kind }) => kind === 'input');
      const conditions = inputs.filter(({ name }) => !structure || name === structure);
      inner = this.view(STRUCTURES.get(structure) ?? 'template', view, conditions, element);
      declare(inner, template.variables, structure ? conditions : []);
    }
    if (node.i18n) this.visitMessage(node.children, inner, element);
    else this.visitAll(node.children, inner, element);
    this.elements.push(element);
  }

  private visitBlock(node: ng.TmplAstNode, view: TemplateView, parent?: TemplateElement): void {
    const c = angularCompiler();
    const bind = (expression: ng.AST | null, fate = READ): TemplateBinding[] =>
      expression ? [this.bind({ kind: 'block', name: '', view }, expression, fate)] : [];
    const show = (
      kind: TemplateView['kind'],
      block: { readonly children: ng.TmplAstNode[] } | null,
      conditions: readonly TemplateBinding[],
    ): TemplateView => {
      if (!block) return view;
      const inner = this.view(kind, view, conditions);
      this.visitAll(block.children, inner, parent);
      return inner;
    };

    if (node instanceof c.TmplAstLetDeclaration) declare(view, [node], bind(node.value, ESCAPE));
    else if (node instanceof c.TmplAstContent) show('fallback', node, []);
    else if (node instanceof c.TmplAstIfBlock) {
      const conditions: TemplateBinding[] = [];
      for (const branch of node.branches) {
        const alias = branch.expressionAlias;
        const own = bind(branch.expression, alias ? ESCAPE : READ);
        conditions.push(...own);
        declare(show('if', branch, [...conditions]), alias ? [alias] : [], own);
      }
    } else if (node instanceof c.TmplAstSwitchBlock) {
      const cases = node.groups.flatMap(({ cases }) => cases);
      const conditions = [node, ...cases].flatMap(({ expression }) => bind(expression));
      for (const group of node.groups) show('switch', group, conditions);
    } else if (node instanceof c.TmplAstForLoopBlock) {
      const items = bind(node.expression, ESCAPE);
      const inner = show('for', node, items);
      declare(inner, [node.item, ...node.contextVariables], items);
      this.bind({ kind: 'block', name: 'track', view: inner }, node.trackBy, READ);
      show('for', node.empty, items);
    } else if (node instanceof c.TmplAstDeferredBlock) {
      const conditions = [node.triggers, node.prefetchTriggers, node.hydrateTriggers].flatMap(
        ({ when }) => bind(when?.value ?? null),
      );
      for (const block of [node, node.placeholder, node.loading, node.error])
        show('defer', block, conditions);
    } else this.problem ??= `its syntax on line ${node.sourceSpan.start.line + 1} is not known`;
  }
}

function declare(
  view: TemplateView,
  variables: readonly { readonly name: string; readonly value: unknown }[],
  sources: readonly TemplateBinding[],
): void {
  for (const { name, value } of variables)
    view.locals.set(name, { name, sources, isItem: value === '$implicit' && view.kind === 'for' });
}
