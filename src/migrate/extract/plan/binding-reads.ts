/**
 * Which members do the template and the host bindings of a class read, and at which positions? It
 * parses them with the workspace's Angular compiler. Text that cannot be parsed is reported as
 * unreadable, and may read anything.
 *
 *     template: '{{ width }}'  // reads `width`
 */
import ts from 'typescript';
import {
  angularDecorator,
  bindingText,
  decoratorCallee,
  templateOf,
} from '../../../classes/angular';
import type { ClassGraph } from '../../../classes/class-graph';
import type { ClassInfo } from '../../../classes/class-info';
import { ANGULAR_CORE } from '../../../known/packages';
import { decoratorsOf, nameText, propertyOf, propertyValue } from '../../../syntax/nodes';
import { throughConstants } from '../../../syntax/scope';
import { type AngularCompiler, readsIn, type TemplateRead } from '../../../typed/template-reads';
import { cached } from '../../../workspace/collections';
import { fileOf, type TextFile } from '../../../workspace/text-file';

/** A read of a member, at its place in a file. */
export interface Binding extends TemplateRead {
  readonly file: TextFile;
}

export interface BindingReads {
  readonly reads: readonly Binding[];
  readonly handsOutThis: boolean;
  /** Parts that could not be read, with their text where that is known. */
  readonly problems: readonly {
    readonly node: ts.Node;
    readonly text?: string;
    readonly detail: string;
  }[];
}

const NO_BINDINGS: BindingReads = { reads: [], handsOutThis: false, problems: [] };

/** What the template, the `host` and the `@HostListener` arguments of each class read. */
export class BindingReader {
  private readonly known = new Map<ClassInfo, BindingReads>();
  private readonly texts = new Map<ClassInfo, string | undefined>();

  constructor(
    private readonly graph: ClassGraph,
    private readonly compiler: AngularCompiler,
  ) {}

  /** A class whose texts have none of the `names` is not parsed. */
  of(info: ClassInfo, names: RegExp): BindingReads {
    const text = cached(this.texts, info, () => this.searchableText(info));
    if (text !== undefined && !names.test(text)) return NO_BINDINGS;
    return cached(this.known, info, () => {
      const all = [...this.template(info), ...this.host(info)];
      return {
        reads: all.flatMap(({ reads }) => reads),
        handsOutThis: all.some(({ handsOutThis }) => handsOutThis),
        problems: all.flatMap(({ problems }) => problems),
      };
    });
  }

  private searchableText(info: ClassInfo): string | undefined {
    const text = bindingText(this.graph, info);
    const hidesNames =
      /\bthis\b|\$\{/.test(text) ||
      info.file.text.includes('HostListener') ||
      propertyOf(angularDecorator(this.graph, info)?.metadata, 'host') ||
      templateOf(this.graph, info)?.kind === 'unreadable';
    return hidesNames ? undefined : text;
  }

  private template(info: ClassInfo): BindingReads[] {
    const template = templateOf(this.graph, info);
    if (!template) return [];
    if (template.kind === 'unreadable') return [unreadable(template.node)];
    return [
      template.kind === 'inline'
        ? this.inLiteral(template.literal)
        : this.parse(template.text, template.file, info.nameNode, (position) => position),
    ];
  }

  private host(info: ClassInfo): BindingReads[] {
    const { graph } = this;
    const value = propertyValue(angularDecorator(graph, info)?.metadata, 'host');
    const host = value && throughConstants(value);
    if (host && !ts.isObjectLiteralExpression(host)) return [unreadable(host)];
    const entries = (host?.properties ?? ([] as ts.ObjectLiteralElementLike[])).map((property) => ({
      key: nameText(property.name) ?? '[a]',
      node: ts.isPropertyAssignment(property) ? throughConstants(property.initializer) : property,
    }));
    const listenerArguments = info.node.members
      .flatMap(decoratorsOf)
      .filter((decorator) =>
        graph.packageExport(decoratorCallee(decorator), ANGULAR_CORE, ['HostListener']),
      )
      .flatMap(({ expression }) =>
        ts.isCallExpression(expression)
          ? expression.arguments.filter(ts.isArrayLiteralExpression)
          : [],
      )
      .flatMap(({ elements }) => elements.map((node) => ({ key: '(a)', node })));
    return [...entries, ...listenerArguments].flatMap(({ key, node }) => {
      const attribute = key.startsWith('(') ? '(a)' : key.startsWith('[') ? '[a]' : 'a';
      if (!ts.isStringLiteralLike(node)) return attribute === 'a' ? [] : [unreadable(node)];
      // Strings are blanked, so that no quote in them can end the attribute.
      const value = node.text.replace(
        /"[^"]*"|'[^']*'/g,
        (string) => `'${' '.repeat(string.length - 2)}'`,
      );
      return [this.inLiteral(node, value, `<i ${attribute}="`, '"></i>')];
    });
  }

  private inLiteral(
    literal: ts.StringLiteralLike,
    value = literal.text,
    before = '',
    after = '',
  ): BindingReads {
    const offsets = sourceOffsets(literal);
    return this.parse(
      before + value + after,
      fileOf(literal),
      literal,
      (position) => offsets[position - before.length] ?? -1,
    );
  }

  private parse(
    text: string,
    file: TextFile,
    node: ts.Node,
    toSource: (position: number) => number,
  ): BindingReads {
    const { reads, handsOutThis, error } = readsIn(this.compiler, withoutOperatorEntities(text));
    const placed = reads.map((read) => ({ ...read, file, position: toSource(read.position) }));

    const isInPlace = ({ name, position }: Binding): boolean =>
      file.text.startsWith(name, position) && !/[\w$]/.test(file.text.charAt(position - 1));
    const lost = placed
      .filter((read) => !isInPlace(read))
      .map(({ name }) => ({
        node,
        text: name,
        detail: `cannot place \`${name}\`, which follows an HTML entity in its binding`,
      }));
    return {
      reads: placed.filter(isInPlace),
      handsOutThis,
      problems: error ? [{ node, text, detail: error }] : lost,
    };
  }
}

/** The compiler counts `&amp;&amp;` as two characters. Any operator of the same length reads the same members. */
function withoutOperatorEntities(text: string): string {
  return text.replace(/(?:&(?:amp|lt|gt);)+=?/g, (entities) => '+'.padEnd(entities.length));
}

function unreadable(node: ts.Node): BindingReads {
  return {
    reads: [],
    handsOutThis: false,
    problems: [{ node, detail: 'its text is computed, or its file is missing' }],
  };
}

/** For each character of a string's value, where it stands in the source. */
function sourceOffsets(literal: ts.StringLiteralLike): number[] {
  const start = literal.getStart() + 1;
  const source = literal.getText().slice(1, -1);
  return [
    ...source.matchAll(/\\(?:u\{([\da-f]+)\}|u[\da-f]{4}|x[\da-f]{2}|(\r\n?|\n)|[^])|\r\n|[^]/gi),
  ].flatMap(({ index, 1: codePoint, 2: continuation }) =>
    Array<number>(
      continuation ? 0 : codePoint ? String.fromCodePoint(parseInt(codePoint, 16)).length : 1,
    ).fill(start + index),
  );
}
