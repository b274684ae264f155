import { isRecord } from '../workspace/collections';

/** The part of @angular/compiler that is the same in every supported version. */
export interface AngularCompiler {
  parseTemplate(
    text: string,
    url: string,
    options: object,
  ): { nodes: object[]; errors: { msg: string }[] | null };
  R3TargetBinder: new (matcher: object) => {
    bind(target: { template: object[] }): { getExpressionTarget(node: object): object | null };
  };
  SelectorMatcher: new () => object;
  ImplicitReceiver: new () => object;
  ThisReceiver: new () => object;
  LiteralMap: new () => object;
  ParseSourceSpan: new () => object;
}

/** A template's use of a member of its component. */
export interface TemplateRead {
  readonly name: string;
  /** Where the name starts. */
  readonly position: number;
  /** As in `{ width }`. */
  readonly isShorthand: boolean;
}

export interface TemplateReads {
  readonly reads: readonly TemplateRead[];
  /** `this` is used as a value, so any member may be read. */
  readonly handsOutThis: boolean;
  readonly error: string | undefined;
}

const PARSE_OPTIONS = {
  preserveWhitespaces: true,
  preserveLineEndings: true,
  leadingTriviaChars: [],
};

/**
 * Angular's binder tells members from template variables. The tree is walked by its properties,
 * since the kinds of node and the visitor's methods change with each version.
 */
export function readsIn(compiler: AngularCompiler, text: string): TemplateReads {
  const { nodes, errors } = compiler.parseTemplate(text, 'template.html', PARSE_OPTIONS);
  if (errors?.length) return { reads: [], handsOutThis: false, error: errors[0]?.msg };
  const bound = new compiler.R3TargetBinder(new compiler.SelectorMatcher()).bind({
    template: nodes,
  });
  const reads = new Map<number, TemplateRead>();
  const seen = new Set<unknown>();
  let handsOutThis = false;

  const pending: { node: unknown; isMapValue: boolean; parameters: readonly unknown[] }[] =
    nodes.map((node) => ({ node, isMapValue: false, parameters: [] }));
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, isMapValue } = next;
    if (!isRecord(node) || seen.has(node)) continue;
    seen.add(node);
    const { receiver, name, nameSpan, parameters: own } = node;
    const isExplicit = receiver instanceof compiler.ThisReceiver;
    if (
      (isExplicit || receiver instanceof compiler.ImplicitReceiver) &&
      typeof name === 'string' &&
      isRecord(nameSpan)
    ) {
      const position = Number(nameSpan['start']);
      const isLocal =
        !!bound.getExpressionTarget(node) || (!isExplicit && next.parameters.includes(name));
      const isShorthand =
        isMapValue && /[{,]\s*$/.test(text.slice(Math.max(0, position - 200), position));
      if (!isLocal) reads.set(position, { name, position, isShorthand });
      seen.add(receiver);
    }
    handsOutThis ||= node instanceof compiler.ThisReceiver;
    // Only an arrow function has both.
    const parameters =
      Array.isArray(own) && 'body' in node
        ? [...next.parameters, ...own.map((parameter: { name?: unknown }) => parameter.name)]
        : next.parameters;
    for (const [key, value] of Object.entries(node)) {
      if (key === 'i18n' || value instanceof compiler.ParseSourceSpan) continue;
      for (const child of [value].flat())
        pending.push({ node: child, isMapValue: node instanceof compiler.LiteralMap, parameters });
    }
  }
  return { reads: [...reads.values()], handsOutThis, error: undefined };
}
