import ts from 'typescript';
import { type ClassInfo, classInfo } from '../classes/class-info';
import { isReplacedCode } from '../classes/replaced-code';
import type { Declaration, Resolver, TypePath } from '../classes/resolver';
import { BUILT_IN } from '../known/packages';
import { nameText, hasModifier, nodeAt } from '../syntax/nodes';
import { fileOf } from '../workspace/text-file';
import { isOwnSource, type Workspace } from '../workspace/workspace';
import type { Programs } from './programs';

interface Typed {
  readonly node: ts.Node;
  readonly checker: ts.TypeChecker;
  readonly program: ts.Program;
}

/** The workspace's own declaration files count as a package, since they show no code either. */
function packageOf(path: string): string {
  return /.*\/node_modules\/(?:@types\/)?((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? path;
}

/** Angular's compiler declares an accessor as one. Typings that are written by hand may not. */
function isCompiledField(declaration: ts.Declaration): boolean {
  return (
    ts.isPropertyDeclaration(declaration) &&
    !hasModifier(declaration, ts.SyntaxKind.AbstractKeyword) &&
    declaration.parent.members.some(({ name }) => nameText(name) === 'ɵfac')
  );
}

function sameNodeIn(ast: ts.SourceFile, node: ts.Node): ts.Node | undefined {
  if (node.getSourceFile() === ast) return node;
  return ts.findAncestor(
    nodeAt(ast, node.end - 1),
    ({ kind, pos, end }) => kind === node.kind && pos === node.pos && end === node.end,
  );
}

function typesTaken(
  checker: ts.TypeChecker,
  type: ts.Type,
  step: TypePath[number],
): readonly ts.Type[] {
  const property = step.take === 'property' && type.getProperty(step.name);
  if (property) return [checker.getTypeOfSymbol(property)];
  const found =
    step.take === 'result'
      ? type.getCallSignatures().map((signature) => signature.getReturnType())
      : [type.getNumberIndexType() ?? type.getStringIndexType() ?? []].flat();
  const held = step.take === 'content' ? (type as ts.TypeReference).typeArguments : undefined;
  return found.length ? found : held?.length ? held : [checker.getAnyType()];
}

/** Asks the type checker about nodes of the workspace's own syntax trees. */
export class TypedResolver implements Resolver {
  constructor(
    private readonly workspace: Workspace,
    private readonly programs: Programs,
  ) {}

  /** The classes that an expression may be an instance of, or `undefined` where its type does not tell. */
  classesOf(expression: ts.Node, path?: TypePath): ClassInfo[] | undefined {
    const parts = this.partsOf(expression, path);
    const classes: ClassInfo[] = [];
    for (const part of parts ?? []) {
      const declarations = part.getSymbol()?.declarations ?? [];
      const declaration = declarations.find(ts.isClassLike);
      const own = declaration && this.ownNode(declaration);
      if (own && ts.isClassLike(own)) classes.push(classInfo(own));
      else if (
        !declaration &&
        part.flags &
          (ts.TypeFlags.Any |
            ts.TypeFlags.Unknown |
            ts.TypeFlags.Object |
            ts.TypeFlags.NonPrimitive)
      )
        return undefined;
    }
    return parts && classes;
  }

  isUntyped(expression: ts.Node, path?: TypePath): boolean {
    return (
      this.partsOf(expression, path)?.some(
        ({ flags }) => flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown),
      ) ?? true
    );
  }

  isVoid(expression: ts.Node): boolean {
    const typed = this.typed(expression);
    return !!typed && !!(typed.checker.getTypeAtLocation(typed.node).flags & ts.TypeFlags.Void);
  }

  isPrimitive(expression: ts.Node): boolean {
    const { StringLike, NumberLike, BooleanLike, BigIntLike } = ts.TypeFlags;
    const primitive = StringLike | NumberLike | BooleanLike | BigIntLike;
    return this.partsOf(expression)?.every(({ flags }) => flags & primitive) ?? false;
  }

  hasSameType(first: ts.Node, second: ts.Node): boolean {
    const [a, b] = [first, second].map((node) => this.typed(node));
    return (
      !!a && !!b && a.checker.getTypeAtLocation(a.node) === b.checker.getTypeAtLocation(b.node)
    );
  }

  isGeneric(callee: ts.Node): boolean {
    const signatures = this.partsOf(callee)?.flatMap((part) => part.getCallSignatures());
    return signatures?.some(({ typeParameters }) => typeParameters) ?? true;
  }

  isCallable(expression: ts.Node): boolean {
    return this.partsOf(expression)?.every((part) => part.getCallSignatures().length > 0) ?? false;
  }

  stringsOf(expression: ts.Expression): string[] | undefined {
    const parts = this.partsOf(expression)?.filter(
      ({ flags }) => !(flags & ts.TypeFlags.NumberLike),
    );
    return parts?.every((part) => part.isStringLiteral())
      ? parts.map(({ value }) => value)
      : undefined;
  }

  isSignal(expression: ts.Node): boolean {
    return (
      this.partsOf(expression)?.some((part) =>
        part.getProperties().some(({ name }) => name.startsWith('__@SIGNAL')),
      ) ?? false
    );
  }

  hasMember(expression: ts.Node, name: string): boolean {
    return this.partsOf(expression)?.every((part) => part.getProperty(name)) ?? false;
  }

  /** The properties that an object must have to stand where an expression does. An enum or a module has none that would do. */
  shapeOf(expression: ts.Node, path?: TypePath): string[][] {
    return (this.partsOf(expression, path) ?? [])
      .filter(
        (part) =>
          !(
            (part.getSymbol()?.flags ?? 0) &
            (ts.SymbolFlags.Enum | ts.SymbolFlags.Module | ts.SymbolFlags.ObjectLiteral)
          ),
      )
      .map((part) =>
        part
          .getProperties()
          .filter(({ flags }) => !(flags & ts.SymbolFlags.Optional))
          .map(({ name }) => name),
      );
  }

  /** The compiler lets no object stand for a type of only optional properties, unless it has one of them. */
  asksForOthers(expression: ts.Node, names: readonly string[]): boolean {
    const isOther = (part: ts.Type): boolean =>
      part.getProperties().length > 0 &&
      !part.getStringIndexType() &&
      names.every((name) => !part.getProperty(name));
    return this.partsOf(expression)?.every(isOther) ?? false;
  }

  /** Going by the form of the expression as well, since a workspace may have no strict null checks. */
  mayBeMissing(expression: ts.Expression): boolean {
    const typed = this.typed(expression);
    const type = typed?.checker.getTypeAtLocation(typed.node);
    const { strict, strictNullChecks = strict } = typed?.program.getCompilerOptions() ?? {};
    return (
      !type ||
      type !== type.getNonNullableType() ||
      ts.isOptionalChain(expression) ||
      !(strict && strictNullChecks)
    );
  }

  isExpectedToHave(expression: ts.Node, name: string): boolean {
    const typed = this.typed(expression);
    const wanted =
      typed && ts.isExpression(typed.node) && typed.checker.getContextualType(typed.node);
    const isClass = this.hasMember(expression, 'prototype');
    // Of a class, its instances are meant.
    const types = (wanted ? (wanted.isUnion() ? wanted.types : [wanted]) : []).flatMap((type) =>
      isClass ? type.getConstructSignatures().map((signature) => signature.getReturnType()) : type,
    );
    return types.some((type) =>
      type.getProperty(name)?.declarations?.some((declaration) => !this.ownNode(declaration)),
    );
  }

  typeName(expression: ts.Node): string | undefined {
    const [only, ...more] = this.partsOf(expression) ?? [];
    return more.length ? undefined : only?.getSymbol()?.name;
  }

  /** The declarations of the function or member that an expression names. */
  declarationsOf(expression: ts.Node): Declaration[] {
    const typed = this.typed(expression);
    if (!typed) return [];
    const { node, checker, program } = typed;
    const symbol = checker.getSymbolAtLocation(
      ts.isElementAccessExpression(node) ? node.argumentExpression : node,
    );
    const target =
      symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    const declarations = (target?.declarations ?? []).map((declaration): Declaration => {
      const own = this.ownNode(declaration);
      if (own) return { kind: 'own', node: own };
      const source = declaration.getSourceFile();
      const holder = (declaration.parent as ts.NamedDeclaration).name?.getText();
      return {
        kind: 'library',
        library: program.isSourceFileDefaultLibrary(source) ? BUILT_IN : packageOf(source.fileName),
        holder,
        name: target?.name ?? '',
        isField: isCompiledField(declaration),
      };
    });
    return declarations.some(
      (each) => each.kind === 'own' && isReplacedCode(this.workspace, each.node),
    )
      ? []
      : declarations;
  }

  private partsOf(expression: ts.Node, path: TypePath = []): ts.Type[] | undefined {
    const typed = this.typed(expression);
    if (!typed) return undefined;
    const flatten = (type: ts.Type): ts.Type[] => {
      const known = type.isTypeParameter()
        ? (typed.checker.getBaseConstraintOfType(type) ?? typed.checker.getAnyType())
        : type;
      return known.isUnionOrIntersection() ? known.types.flatMap(flatten) : [known];
    };
    return path.reduce(
      (types, step) =>
        types
          .flatMap((type) => typesTaken(typed.checker, type, step))
          .flatMap((type) => flatten(type.getNonNullableType())),
      flatten(typed.checker.getTypeAtLocation(typed.node).getNonNullableType()),
    );
  }

  private typed(original: ts.Node): Typed | undefined {
    const file = fileOf(original);
    const config = this.workspace.configOf(file);
    const program = config && this.programs.forQuestions(config);
    const ast = program?.getSourceFile(file.path);
    const node = ast && sameNodeIn(ast, original);
    return program && node && { node, program, checker: program.getTypeChecker() };
  }

  private ownNode(declaration: ts.Node): ts.Node | undefined {
    const { fileName } = declaration.getSourceFile();
    const file = isOwnSource(fileName) ? this.workspace.file(fileName) : undefined;
    return file && sameNodeIn(file.ast, declaration);
  }
}
