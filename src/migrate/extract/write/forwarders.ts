import ts from 'typescript';
import type { Member } from '../../../classes/class-info';
import type { FileEditor } from '../../../edit/file-editor';
import { importBehind } from '../../../syntax/imports';
import { hasModifier } from '../../../syntax/nodes';
import { isRelative } from '../../../workspace/module-resolver';

/** Writes members that only pass a use on to the service. */
export class Forwarders {
  constructor(
    private readonly editor: FileEditor,
    private readonly field: string,
    /** The service's type, as the file names it. */
    private readonly serviceType: () => string,
  ) {}

  /** A hook of Angular's that calls the service's method `target`. */
  hook(hook: Member, target: string): string {
    const [first, ...more] = hook.code?.parameters ?? [];
    const type = hook.name === 'ngOnChanges' && !more.length ? first?.type : undefined;
    const imported =
      type && ts.isTypeReferenceNode(type) && !type.typeArguments
        ? importBehind(type.typeName)
        : undefined;
    const [parameters, passed] = !first
      ? ['', '']
      : imported && !isRelative(imported.specifier)
        ? [
            `changes${first.questionToken ? '?' : ''}: ${this.editor.importName(imported)}`,
            'changes',
          ]
        : [`...args: Parameters<${this.serviceType()}[${this.quoted(target)}]>`, '...args'];
    const call = `this.${this.field}.${target}(${passed})`;
    const returns =
      hook.code &&
      (hasModifier(hook.code, ts.SyntaxKind.AsyncKeyword) ||
        /^Promise\b/.test(hook.code.type?.getText() ?? ''));
    return returns
      ? this.method(`${hook.name}(${parameters}): Promise<void>`, `return ${call}`)
      : this.method(`${hook.name}(${parameters}): void`, call);
  }

  accessor({ name, kind, nodes, visibility }: Member): string[] {
    const type = `${this.serviceType()}[${this.quoted(name)}]`;
    const target = `this.${this.field}.${name}`;
    const modifier = visibility === 'public' ? '' : 'protected ';
    if (kind === 'method')
      return [
        this.method(
          `${modifier}${name}(...args: Parameters<${type}>): ReturnType<${type}>`,
          `return ${target}(...args)`,
        ),
      ];
    const isWritable = nodes.some(
      (node) =>
        ts.isSetAccessor(node) ||
        (kind === 'field' && !hasModifier(node, ts.SyntaxKind.ReadonlyKeyword)),
    );
    return [
      this.method(`${modifier}get ${name}(): ${type}`, `return ${target}`),
      ...(isWritable
        ? [this.method(`${modifier}set ${name}(value: ${type})`, `${target} = value`)]
        : []),
    ];
  }

  private quoted(name: string): string {
    const { quote } = this.editor.style;
    return quote + name + quote;
  }

  private method(head: string, statement: string): string {
    const { indent, semicolon } = this.editor.style;
    return `${head} {\n${indent}${statement}${semicolon}\n}`;
  }
}
