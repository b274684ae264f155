import ts from 'typescript';
import type { FileEditor } from '../../../edit/file-editor';
import { reindent } from '../../../edit/insert';
import { replacement } from '../../../edit/text-edit';
import { cached, unique } from '../../../workspace/collections';
import type { Binding } from '../plan/binding-reads';
import type { Branch } from '../plan/branches';
import { type Part, tokenOf } from '../plan/parts';
import { importersFor, isPure } from '../plan/pipes';
import { forwarderText } from './function-target';
import { usesInBranch } from './holders';
import { addToMetadata } from './metadata';
import type { SubclassEdits } from './subclass-edits';
import type { PipeNames } from './target-names';
import { Transplant } from './transplant';
import type { Writing } from './writing';

/** The pipe for a helper, which calls the helper's function or root service. */
export function pipeText(
  writing: Writing,
  importer: FileEditor,
  part: Part,
  names: PipeNames,
): string {
  const { plan, migration, changes } = writing;
  const { member } = part;
  const group = plan.groupOf(part);
  const into = new Transplant(migration, changes, importer);
  const { quote, semicolon, bracePadding: pad, indent } = importer.style;
  const { field } = writing.names.ofClass(group);
  const target = writing.targetOf(group, { importer, path: names.path }) ?? {
    name: `this.${field}.${part.name}`,
    given: [],
  };
  const options = [
    `name: ${quote}${names.pipe}${quote}`,
    ...(isPure(plan.anatomy, part) ? [] : ['pure: false']),
    ...(migration.angular[0] < 19 ? ['standalone: true'] : []),
  ];
  const injection = (name: string, token: string): string =>
    `private readonly ${name} = ${into.core('inject')}(${token})${semicolon}`;
  const members = [
    ...(group.isClass ? [injection(field, writing.classIn(importer, group))] : []),
    ...group.given.map((each) =>
      injection(each.name, into.text(tokenOf(writing.graph, each) ?? each.node)),
    ),
    ...(member?.code
      ? [forwarderText(into, { kind: 'method', name: 'transform' }, member.code, '', target)]
      : []),
  ];
  return [
    `@${into.core('Pipe')}({${pad}${options.join(', ')}${pad}})`,
    `export class ${names.name} implements ${into.core('PipeTransform')} {${reindent(`\n${members.join('\n\n')}`, indent, '\n')}`,
    '}',
  ].join('\n');
}

/** Has the templates of a branch use the pipes in place of the calls. */
export function usePipes(writing: Writing, branch: Branch, edits: SubclassEdits): void {
  const { plan, changes, migration } = writing;
  for (const [part, { name, path, pipe }] of writing.names.pipes) {
    const uses = plan.takes(plan.groupOf(part), branch) && usesInBranch(plan, part, branch);
    for (const [info, reads] of uses ? uses.inPipes : []) {
      for (const read of reads) rewriteCall(changes.editor(read.file), read, pipe);
      for (const metadata of importersFor(migration, info) ?? []) {
        const entry = writing.nameIn(changes.editor(metadata), name, path);
        if (ts.findAncestor(metadata, (node) => node === info.node))
          edits.of(info).list('imports', entry);
        else cached(writing.moduleImports, metadata, () => []).push(entry);
      }
    }
  }
}

/** Several components may share a module, so each is edited once, at the end. */
export function importPipesInModules({ moduleImports, changes }: Writing): void {
  for (const [metadata, entries] of moduleImports)
    addToMetadata(
      changes.editor(metadata),
      { node: metadata, metadata },
      new Map([['imports', unique(entries)]]),
    );
}

/** `price(a, b)` becomes `a | price: b`. The arguments stay in place, with any edits of their own. */
function rewriteCall(editor: FileEditor, { position, call }: Binding, pipe: string): void {
  if (!call) return;
  let [from, closing] = [position, call.isAlone ? '' : '('];
  call.arguments.forEach(({ start, end, isLoose }, index) => {
    editor.add(replacement(from, start, closing + (isLoose ? '(' : '')));
    const isLast = index === call.arguments.length - 1;
    closing = (isLoose ? ')' : '') + (index ? '' : ` | ${pipe}`) + (isLast ? '' : ': ');
    from = end;
  });
  editor.add(replacement(from, call.end, closing + (call.isAlone ? '' : ')')));
}
