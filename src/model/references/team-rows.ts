import ts from 'typescript';
import { enclosingClass } from '../../classes/class-info';
import type { Row } from '../../known/rows';
import { nameText } from '../../syntax/nodes';

/** The row of the option `resources` for a declaration of the workspace, whatever package it names. */
export function rowForOwn<Found extends Row>(
  rows: readonly Found[],
  declaration: ts.Node,
): Found | undefined {
  const name = nameText((declaration as ts.NamedDeclaration).name) ?? '';
  const holder = enclosingClass(declaration)?.name;
  return rows.find((row) => row.names?.includes(name) && row.holders?.[0] === holder);
}
