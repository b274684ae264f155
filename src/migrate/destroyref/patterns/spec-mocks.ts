import ts from 'typescript';
import type { ClassInfo } from '../../../classes/class-info';
import { memoized } from '../../../classes/memo';
import { referencesToClass } from '../../../classes/references';
import type { Stream } from '../../../model/streams/stream';
import { asAccess, findAll, propertyOf, unwrap } from '../../../syntax/nodes';
import { unique } from '../../../workspace/collections';
import { isSpec } from '../../../workspace/paths';
import { indexOfWord } from '../../../workspace/text';
import { fileOf } from '../../../workspace/text-file';
import type { Migration } from '../../migration';

/** A spec's mock of the stream that has `subscribe` but no `pipe`, so that adding an operator would throw. */
export function mockWithoutPipe(
  migration: Migration,
  owner: ClassInfo,
  { source, operators }: Stream,
): ts.Node | undefined {
  const last = unwrap(source);
  const name = asAccess(ts.isCallExpression(last) ? last.expression : last)?.name;
  if (operators.length || !name) return undefined;
  return bareMocksOf(migration, owner).find((mock) => indexOfWord(leadOf(mock), name) >= 0);
}

/** The text before a mock in its property or statement, which names what it replaces. */
function leadOf(mock: ts.Node): string {
  const statement = ts.findAncestor(mock, ts.isStatement) ?? mock;
  const property = ts.findAncestor(mock, (node) =>
    node === statement ? 'quit' : ts.isPropertyAssignment(node),
  );
  return fileOf(mock).text.slice((property ?? statement).getStart(), mock.getStart());
}

const bareMocksOf = memoized(({ graph }, owner: ClassInfo): ts.Node[] =>
  unique(
    [owner, ...graph.descendantsOf(owner)]
      .flatMap((info) => referencesToClass(graph, info))
      .map(fileOf),
  )
    .filter(({ path }) => isSpec(path))
    .flatMap(({ ast }) => findAll(ast, ts.isObjectLiteralExpression))
    .filter((object) => propertyOf(object, 'subscribe') && !propertyOf(object, 'pipe')),
);
