import ts from 'typescript';
import {
  type FunctionWithBody,
  hasBody,
  hasModifier,
  isInlineFunction,
  nameText,
  nodeAt,
  unwrap,
  withWrappers,
} from '../syntax/nodes';
import { cached } from '../workspace/collections';
import { fileOf, type TextFile } from '../workspace/text-file';
import { isOwnSource } from '../workspace/workspace';

export type MemberNode =
  | ts.MethodDeclaration
  | ts.PropertyDeclaration
  | ts.AccessorDeclaration
  | ts.ParameterPropertyDeclaration;

/** An instance member. Overloads, and a getter with its setter, are one member. */
export class Member {
  readonly nodes: MemberNode[];

  constructor(
    readonly owner: ClassInfo,
    readonly name: string,
    private readonly first: MemberNode,
  ) {
    this.nodes = [first];
  }

  /** The declaration with the code: the implementation of overloads, or the getter. */
  get node(): MemberNode {
    return this.nodes.find((node) => hasBody(node) && !ts.isSetAccessor(node)) ?? this.first;
  }

  get kind(): 'method' | 'accessor' | 'field' {
    return ts.isMethodDeclaration(this.first)
      ? 'method'
      : ts.isAccessor(this.first)
        ? 'accessor'
        : 'field';
  }

  get initializer(): ts.Expression | undefined {
    const { first } = this;
    return ts.isPropertyDeclaration(first) && first.initializer
      ? unwrap(first.initializer)
      : undefined;
  }

  /** The code of a method, an accessor, or a field that holds a function. */
  get code(): FunctionWithBody | undefined {
    const { node, initializer } = this;
    if (initializer) return isInlineFunction(initializer) ? initializer : undefined;
    return hasBody(node) ? node : undefined;
  }

  get isAbstract(): boolean {
    return hasModifier(this.first, ts.SyntaxKind.AbstractKeyword);
  }

  get visibility(): 'public' | 'protected' | 'private' {
    if (this.name.startsWith('#') || hasModifier(this.first, ts.SyntaxKind.PrivateKeyword))
      return 'private';
    return hasModifier(this.first, ts.SyntaxKind.ProtectedKeyword) ? 'protected' : 'public';
  }
}

/** What one class declaration or expression says by itself. */
export class ClassInfo {
  readonly file: TextFile;
  readonly members = new Map<string, Member>();
  readonly constructorNode: (ts.ConstructorDeclaration & { readonly body: ts.Block }) | undefined;
  readonly extendsClause: ts.HeritageClause | undefined;

  constructor(readonly node: ts.ClassLikeDeclaration) {
    this.file = fileOf(node);
    this.extendsClause = node.heritageClauses?.find(
      ({ token }) => token === ts.SyntaxKind.ExtendsKeyword,
    );
    for (const element of node.members) {
      if (ts.isConstructorDeclaration(element)) {
        if (element.body) this.constructorNode = element as typeof this.constructorNode;
        for (const parameter of element.parameters) {
          if (ts.isParameterPropertyDeclaration(parameter, element)) this.add(parameter);
        }
      } else if (
        ts.isMethodDeclaration(element) ||
        ts.isPropertyDeclaration(element) ||
        ts.isAccessor(element)
      ) {
        if (!hasModifier(element, ts.SyntaxKind.StaticKeyword)) this.add(element);
      }
    }
  }

  /** Its own name, or that of the variable or mixin function that yields it. */
  get nameNode(): ts.Node {
    if (this.node.name) return this.node.name;
    const holder = ts.findAncestor(
      withWrappers(this.node).parent,
      (node) =>
        ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node) || ts.isClassLike(node),
    );
    const name =
      holder && !ts.isClassLike(holder) ? (holder as ts.NamedDeclaration).name : undefined;
    return (
      name ??
      this.node.getChildren().find(({ kind }) => kind === ts.SyntaxKind.ClassKeyword) ??
      this.node
    );
  }

  get name(): string {
    return nameText(this.nameNode) ?? '(anonymous class)';
  }

  get baseExpression(): ts.Expression | undefined {
    return this.extendsClause?.types[0]?.expression;
  }

  get isAbstract(): boolean {
    return hasModifier(this.node, ts.SyntaxKind.AbstractKeyword);
  }

  /** False for a class of a package or of a declaration file. */
  get isOwn(): boolean {
    return isOwnSource(this.file.path);
  }

  /** Only its signatures are known. */
  get isAmbient(): boolean {
    return this.file.ast.isDeclarationFile || hasModifier(this.node, ts.SyntaxKind.DeclareKeyword);
  }

  private add(node: MemberNode): void {
    const name = nameText(node.name);
    if (name === undefined) return;
    const known = this.members.get(name);
    if (known) known.nodes.push(node);
    else this.members.set(name, new Member(this, name, node));
  }
}

const infos = new WeakMap<ts.Node, ClassInfo>();
const classesByFile = new WeakMap<TextFile, ClassInfo[]>();

export function classInfo(node: ts.ClassLikeDeclaration): ClassInfo {
  return cached(infos, node, () => new ClassInfo(node));
}

export function enclosingClass(node: ts.Node): ClassInfo | undefined {
  const found = ts.findAncestor(node.parent, ts.isClassLike);
  return found && classInfo(found);
}

/** Every class in a file, nested ones too. Going by the keyword spares a walk of the whole tree. */
export function classesIn(file: TextFile): readonly ClassInfo[] {
  return cached(classesByFile, file, () => {
    const found = new Set<ClassInfo>();
    for (const { index } of file.text.matchAll(/\bclass\b(?![=\-.:])/g)) {
      const node = nodeAt(file.ast, index);
      if (ts.isClassLike(node)) found.add(classInfo(node));
    }
    return [...found];
  });
}

/** The class around a node that is known to be in one. */
export function ownerOf(node: ts.Node): ClassInfo {
  const owner = enclosingClass(node);
  if (!owner) throw new Error(`Expected a class around ${node.getText()}.`);
  return owner;
}
