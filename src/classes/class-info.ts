import ts from 'typescript';
import {
  findAll,
  findImmediate,
  type FunctionWithBody,
  hasBody,
  hasModifier,
  isInlineFunction,
  isStatic,
  isSuper,
  nameText,
  unwrap,
  withWrappers,
} from '../syntax/nodes';
import { resolvePath } from '../workspace/paths';
import { fileOf, type TextFile } from '../workspace/text-file';
import { isOwnSource } from '../workspace/workspace';
import { once } from './memo';

export type MemberNode =
  | ts.MethodDeclaration
  | ts.PropertyDeclaration
  | ts.AccessorDeclaration
  | ts.ParameterPropertyDeclaration;

/** Overloads, and a getter with its setter, are one member. */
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
    if (ts.isMethodDeclaration(this.first)) return 'method';
    return ts.isAccessor(this.first) ? 'accessor' : 'field';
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
  readonly statics = new Map<string, Member>();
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
        this.add(element, isStatic(element) ? this.statics : this.members);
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

  private add(node: MemberNode, members = this.members): void {
    const name = nameText(node.name);
    if (name === undefined) return;
    const known = members.get(name);
    if (known) known.nodes.push(node);
    else members.set(name, new Member(this, name, node));
  }
}

export const classInfo = once((node: ts.ClassLikeDeclaration) => new ClassInfo(node));

export function enclosingClass(node: ts.Node): ClassInfo | undefined {
  const found = ts.findAncestor(node.parent, ts.isClassLike);
  return found && classInfo(found);
}

/** Every class in a file, nested ones too. A file without the keyword is not parsed. */
export const classesIn = once((file: TextFile): readonly ClassInfo[] =>
  /\bclass\b(?![=\-.:])/.test(file.text) ? findAll(file.ast, ts.isClassLike).map(classInfo) : [],
);

/** Whether an option's `Name` or `file#Name` stands for a class. The file may lack its `.ts`. */
export function isChosenBy(info: ClassInfo, option: string, root: string): boolean {
  const [name, file] = option.split('#').reverse();
  const path = file && resolvePath(root, file);
  return info.name === name && (!path || [path, `${path}.ts`].includes(info.file.path));
}

/** The class around a node that is known to be in one. */
export function ownerOf(node: ts.Node): ClassInfo {
  const owner = enclosingClass(node);
  if (!owner) throw new Error(`Expected a class around ${node.getText()}.`);
  return owner;
}

export function superCallOf({ constructorNode }: ClassInfo): ts.CallExpression | undefined {
  const calls = constructorNode && findImmediate(constructorNode.body, ts.isCallExpression);
  return calls?.find((call) => isSuper(call.expression));
}

export function interfacesOf(info: ClassInfo): readonly ts.ExpressionWithTypeArguments[] {
  return info.node.heritageClauses?.find((clause) => clause !== info.extendsClause)?.types ?? [];
}
