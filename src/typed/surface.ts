import ts from 'typescript';
import type { ClassGraph } from '../classes/class-graph';
import { classesIn, classInfo, type ClassInfo, type Member } from '../classes/class-info';
import { filesReaching } from '../classes/mentions';
import { identifiersNamed } from '../classes/references';
import { findImmediate, FunctionWithBody, hasBody, hasModifier } from '../classes/syntax';
import { sourcesWithWord } from '../classes/word-index';
import type { FileChange } from '../edit/change-set';
import { cached, unique } from '../workspace/collections';
import { isTypeScriptSource } from '../workspace/paths';
import { escapeRegExp } from '../workspace/text';
import type { TextFile } from '../workspace/text-file';

/** What other files can notice of a change to a class, if they neither extend it nor see its private parts. */
interface ClassChange {
  readonly info: ClassInfo;
  /** Members that are gone, or may have another type. */
  readonly members: readonly string[];
  readonly gained: readonly string[];
  /** Bases and interfaces that it no longer has. */
  readonly types: readonly string[];
  readonly isBuiltDifferently: boolean;
  /** An object that passed for an instance may no longer do so. */
  readonly asksForMore: boolean;
}

/** Where some changes can cause a type error. */
export interface Impact {
  /** For a file that is not changed itself. */
  mayBreak(file: TextFile): boolean;
  /** The members and classes that code in a file has to name to notice them, unless any code there may. */
  namesFor(file: TextFile): ReadonlySet<string> | undefined;
}

/**
 * Most files that import a changed class only list it or render it, and to check them all would
 * cost more than the migration itself.
 */
export function impactOf(graph: ClassGraph, changes: readonly FileChange[]): Impact {
  const suspects = new Set<TextFile>();
  /** Changed in ways that any importer may notice. */
  const open = new Set<string>();
  const [members, names] = [new Set<string>(), new Set<string>()];
  const touched = new Set<string>();
  const demands = new Map<string, boolean>();
  const isDemanded = (name: string): boolean =>
    cached(demands, name, () => isPartOfAType(graph, name));

  for (const { path, before, after } of changes) {
    if (!before || !isTypeScriptSource(path)) continue;
    const { classes, isOpen } = compare(graph, before, after);
    if (isOpen) open.add(path);
    for (const change of classes) {
      const family = [change.info, ...graph.descendantsOf(change.info)];
      family.forEach(({ file }) => suspects.add(file));
      change.members.forEach((name) => members.add(name));
      [...change.members, ...change.gained].forEach((name) => touched.add(name));
      if (isOpen || change.asksForMore || [...change.members, ...change.types].some(isDemanded)) {
        open.add(path);
        family.forEach(({ name }) => names.add(name));
      } else if (change.isBuiltDifferently) {
        family.forEach(({ name }) => touched.add(name));
        family.flatMap((info) => filesBuilding(graph, info)).forEach((file) => suspects.add(file));
      }
    }
  }
  const naming = new Set([...names].flatMap((name) => sourcesWithWord(graph, name)));
  for (const name of members)
    filesReaching(graph, { name, visibility: 'public' }).forEach((file) => suspects.add(file));
  const isExposed = (file: TextFile): boolean =>
    open.has(file.path) ||
    naming.has(file) ||
    graph.workspace.ownImportsOf(file).some((path) => open.has(path));
  return {
    mayBreak: (file) => suspects.has(file) || isExposed(file),
    namesFor: (file) => (isExposed(file) ? undefined : touched),
  };
}

function compare(
  graph: ClassGraph,
  before: TextFile,
  after: TextFile | undefined,
): { classes: ClassChange[]; isOpen: boolean } {
  const [old, next] = [before.ast.statements, after?.ast.statements ?? []];
  const others = (statements: readonly ts.Statement[]): string =>
    statements
      .filter((node) => !ts.isImportDeclaration(node))
      .map((node) => (ts.isClassDeclaration(node) ? node.name?.text : node.getText()))
      .join('\n');
  const successors = new Map(
    [...next].filter(ts.isClassDeclaration).map((node) => [node.name?.text, classInfo(node)]),
  );
  const classes = classesIn(before).map((info) =>
    compareClass(
      graph,
      info,
      ts.isSourceFile(info.node.parent) ? successors.get(info.node.name?.text) : undefined,
    ),
  );
  return { classes, isOpen: others(old) !== others(next) };
}

function compareClass(
  graph: ClassGraph,
  info: ClassInfo,
  next: ClassInfo | undefined,
): ClassChange {
  const heritage = (owner: ClassInfo | undefined): ts.ExpressionWithTypeArguments[] =>
    owner?.node.heritageClauses?.flatMap(({ types }) => types) ?? [];
  const kept = heritage(next).map((type) => type.getText());
  const lostTypes = heritage(info).filter((type) => !kept.includes(type.getText()));
  const losesBase = info.extendsClause?.getText() !== next?.extendsClause?.getText();
  const bases = losesBase ? graph.lineageOf(info).classes.slice(1) : [];
  const parameters = (owner: ClassInfo | undefined): string | undefined =>
    owner?.constructorNode?.parameters.map((node) => node.getText()).join();
  const statics = (owner: ClassInfo | undefined): string | undefined =>
    owner?.node.members
      .filter((node) => hasModifier(node, ts.SyntaxKind.StaticKeyword))
      .map((node) => node.getText())
      .join();

  const gained = [...(next?.members.keys() ?? [])].filter((name) => !info.members.has(name));
  const isNominal = (): boolean =>
    graph
      .lineageOf(info)
      .classes.some((owner) =>
        [...owner.members.values()].some(({ visibility }) => visibility !== 'public'),
      );
  return {
    info,
    members: unique([
      ...[...info.members.values()]
        .filter((member) => typeText(member) !== typeText(next?.members.get(member.name)))
        .map(({ name }) => name),
      ...bases.flatMap((base) => [...base.members.keys()]),
    ]),
    gained,
    types: [
      ...lostTypes.map(({ expression }) => expression.getText()),
      ...bases.map(({ name }) => name),
    ],
    isBuiltDifferently: losesBase || parameters(info) !== parameters(next),
    asksForMore:
      statics(info) !== statics(next) ||
      bases.some((base) => statics(base)) ||
      (gained.length > 0 && !isNominal()),
  };
}

/** Whether a function's type depends on its body. */
export function hasInferredResult({ type, body }: FunctionWithBody): boolean {
  return !type && findImmediate(body, ts.isReturnStatement).some(({ expression }) => expression);
}

/** The part of a member's text that its type depends on. */
function typeText(member: Member | undefined): string | undefined {
  return member?.nodes
    .map((node) => {
      return hasBody(node) && !hasInferredResult(node)
        ? node.getText().slice(0, node.body.pos - node.getStart())
        : node.getText();
    })
    .join();
}

/** Whether some type asks for a member, a class or an interface, so that passing an object on can fail. */
function isPartOfAType(graph: ClassGraph, name: string): boolean {
  return sourcesWithWord(graph, name)
    .flatMap((file) => identifiersNamed(file, name))
    .some(
      ({ parent }) =>
        ts.isPropertySignature(parent) ||
        ts.isMethodSignature(parent) ||
        ts.isTypeReferenceNode(parent) ||
        ts.isQualifiedName(parent) ||
        (ts.isExpressionWithTypeArguments(parent) &&
          ts.isInterfaceDeclaration(parent.parent.parent)),
    );
}

function filesBuilding(graph: ClassGraph, { name }: ClassInfo): TextFile[] {
  const word = escapeRegExp(name);
  const builds = new RegExp(
    String.raw`\b(?:new|typeof)\s+[\w$.]*${word}|${word}\s+as\s|=\s*${word}`,
  );
  return sourcesWithWord(graph, name).filter(({ text }) => builds.test(text));
}
