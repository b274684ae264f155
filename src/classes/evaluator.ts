import ts from 'typescript';
import { exportsOf, mayExport, WHOLE_MODULE } from '../syntax/exports';
import { ambientBlock, ambientDeclaration, ambientModule, isBuiltIn } from '../syntax/globals';
import { importBehind, type Imported, importedBy } from '../syntax/imports';
import {
  asSelection,
  enclosingFunction,
  type FunctionWithBody,
  hasBody,
  isBinary,
  isNullish,
  nameText,
  propertyOf,
  resultsOf,
  unwrap,
} from '../syntax/nodes';
import { declarationOf } from '../syntax/scope';
import { cached, closure } from '../workspace/collections';
import { isDeclarationFile } from '../workspace/paths';
import { excerpt } from '../workspace/text';
import { fileOf, type TextFile } from '../workspace/text-file';
import type { Workspace } from '../workspace/workspace';
import { type ClassInfo, classInfo } from './class-info';
import { type ChainGap, InheritanceChain } from './inheritance-chain';

/** The arguments of the mixin calls that are being followed. */
type Bindings = ReadonlyMap<ts.Node, () => Evaluated>;
type ModuleNode = ts.SourceFile | ts.ModuleBlock;

export type Evaluated =
  | { readonly kind: 'class'; readonly link: InheritanceChain }
  | { readonly kind: 'function'; readonly node: FunctionWithBody; readonly bindings: Bindings }
  | {
      readonly kind: 'object';
      readonly node: ts.ObjectLiteralExpression;
      readonly bindings: Bindings;
    }
  | { readonly kind: 'module'; readonly node: ModuleNode }
  | ChainGap;

const UNBOUND: Bindings = new Map();
const MAX_DEPTH = 400;
const MAX_APPLIED_MIXINS = 100;

function unresolved(reason: string): ChainGap {
  return { kind: 'unresolved', reason };
}

function tooDynamic(node: ts.Node): ChainGap {
  return unresolved(`\`${excerpt(node.getText())}\` cannot be followed to a class.`);
}

/** Follows an expression to the class or function that it names, with no type checker. */
export class Evaluator {
  private readonly links = new Map<ClassInfo, InheritanceChain>();
  private readonly constants = new Map<ts.Node, Evaluated>();
  private readonly exported = new Map<ModuleNode, Map<string, Evaluated | undefined>>();
  private readonly globals = new Map<string, ts.Node | undefined>();
  private depth = 0;
  private appliedMixins = 0;

  constructor(private readonly workspace: Workspace) {}

  chainOf(info: ClassInfo): InheritanceChain {
    return cached(
      this.links,
      info,
      () => new InheritanceChain(info, false, (link) => this.baseOf(link, UNBOUND, 0)),
    );
  }

  evaluate(node: ts.Node, bindings: Bindings = UNBOUND): Evaluated {
    if (this.depth >= MAX_DEPTH) return unresolved('Its definition is circular.');
    this.depth++;
    try {
      return this.valueOf(node, bindings);
    } finally {
      this.depth--;
    }
  }

  private valueOf(wrapped: ts.Node, bindings: Bindings): Evaluated {
    const node = unwrap(wrapped);
    if (ts.isClassLike(node)) return { kind: 'class', link: this.linkOf(node, bindings) };
    if (hasBody(node)) return { kind: 'function', node, bindings };
    if (ts.isObjectLiteralExpression(node)) return { kind: 'object', node, bindings };
    if (ts.isModuleDeclaration(node) && node.body) return this.evaluate(node.body);
    if (ts.isModuleBlock(node)) return { kind: 'module', node };
    if (ts.isCallExpression(node)) return this.resultOf(node, bindings);
    if (ts.isParameter(node))
      return bindings.get(node)?.() ?? { kind: 'parameter', reason: 'It is a parameter.' };
    if (ts.isTypeQueryNode(node)) return this.evaluate(node.exprName);
    if (isBinary(node, ts.SyntaxKind.EqualsToken, ts.SyntaxKind.CommaToken))
      return this.evaluate(node.right, bindings);
    if (isBinary(node, ts.SyntaxKind.QuestionQuestionToken, ts.SyntaxKind.BarBarToken)) {
      const left = this.evaluate(node.left, bindings);
      return left === ABSENT ? this.evaluate(node.right, bindings) : left;
    }

    const isName =
      ts.isIdentifier(node) || ts.isQualifiedName(node) || ts.isPropertyAccessExpression(node);
    const imported = isName ? importBehind(node) : importedBy(node);
    if (imported) return this.imported(imported, fileOf(node));
    if (ts.isIdentifier(node)) return this.named(node, bindings);
    const access = asSelection(node);
    if (access)
      return (
        this.property(this.evaluate(access.receiver, bindings), access.name) ?? tooDynamic(node)
      );
    return this.declaredValue(node, bindings) ?? tooDynamic(node);
  }

  private declaredValue(node: ts.Node, bindings: Bindings): Evaluated | undefined {
    if (
      ts.isVariableDeclaration(node) ||
      ts.isPropertyDeclaration(node) ||
      ts.isPropertyAssignment(node)
    ) {
      const source = node.initializer ?? (ts.isPropertyAssignment(node) ? undefined : node.type);
      if (!source) return undefined;
      return enclosingFunction(node)
        ? this.evaluate(source, bindings)
        : cached(this.constants, node, () => this.evaluate(source));
    }
    if (ts.isShorthandPropertyAssignment(node)) return this.evaluate(node.name, bindings);
    if (ts.isExportSpecifier(node)) return this.evaluate(node.propertyName ?? node.name);
    if (ts.isImportEqualsDeclaration(node)) return this.evaluate(node.moduleReference);
    const name = ts.isBindingElement(node) ? nameText(node.propertyName ?? node.name) : undefined;
    return name ? this.property(this.evaluate(node.parent.parent, bindings), name) : undefined;
  }

  private named(name: ts.Identifier, bindings: Bindings): Evaluated {
    const local = declarationOf(name);
    if (!local && isBuiltIn(name.text))
      return { kind: 'built-in', reason: `${name.text} is built in.` };
    const declaration =
      local ?? cached(this.globals, name.text, () => ambientDeclaration(this.workspace, name.text));
    return declaration
      ? this.evaluate(declaration, bindings)
      : unresolved(`${name.text} is neither declared nor imported.`);
  }

  private linkOf(node: ts.ClassLikeDeclaration, bindings: Bindings): InheritanceChain {
    const info = classInfo(node);
    if (bindings === UNBOUND || !enclosingFunction(node)) return this.chainOf(info);
    const applied = this.appliedMixins + 1;
    return new InheritanceChain(info, true, (link) => this.baseOf(link, bindings, applied));
  }

  private baseOf(
    link: InheritanceChain,
    bindings: Bindings,
    appliedMixins: number,
  ): InheritanceChain | ChainGap | undefined {
    const expression = link.info.baseExpression;
    if (!expression || isNullish(expression)) return undefined;
    if (appliedMixins > MAX_APPLIED_MIXINS)
      return unresolved('Its mixin applies itself without end.');
    this.appliedMixins = appliedMixins;
    const base = this.evaluate(expression, bindings);
    const shippedBase = (): InheritanceChain | undefined => link.shipped?.()?.parent;
    if (base.kind === 'class') {
      if (base.link.info.isAmbient && link.shipped) base.link.shipped ??= shippedBase;
      return base.link;
    }
    // Declarations show an applied mixin only as a type, but the JavaScript has the call.
    return (
      (base.kind === 'built-in' ? undefined : shippedBase()) ??
      ('reason' in base ? base : tooDynamic(expression))
    );
  }

  private resultOf(call: ts.CallExpression, bindings: Bindings): Evaluated {
    const callee = this.evaluate(call.expression, bindings);
    if (callee.kind !== 'function') return callee.kind === 'unresolved' ? callee : tooDynamic(call);
    const { parameters } = callee.node;
    const inner = new Map(callee.bindings);
    // A call with no parameters must still differ from no call.
    inner.set(call, () => callee);
    parameters.forEach((parameter, index) => {
      const argument = call.arguments[index];
      const { initializer, dotDotDotToken } = parameter;
      inner.set(parameter, () => {
        if (dotDotDotToken) return tooDynamic(call);
        if (argument && !isNullish(argument)) return this.evaluate(argument, bindings);
        return initializer ? this.evaluate(initializer, inner) : ABSENT;
      });
    });
    const [result, ...others] = resultsOf(callee.node);
    return result && !others.length ? this.evaluate(result, inner) : tooDynamic(call);
  }

  private property(owner: Evaluated, name: string): Evaluated | undefined {
    if (owner.kind === 'module') return this.exportOf(owner.node, name);
    if ('reason' in owner) return owner;
    if (owner.kind === 'function') return undefined;
    const isObject = owner.kind === 'object';
    const declaration = isObject
      ? propertyOf(owner.node, name)
      : owner.link.info.statics.get(name)?.nodes[0];
    return declaration && this.evaluate(declaration, isObject ? owner.bindings : UNBOUND);
  }

  private imported({ specifier, name }: Imported, importer: TextFile): Evaluated {
    const exportIn = (node: ModuleNode | undefined): Evaluated | undefined =>
      node && (name === '*' ? { kind: 'module', node } : this.exportOf(node, name));
    const module = this.moduleOf(specifier, importer);
    if (!module) return unresolved(`Cannot find the module '${specifier}'.`);
    const value = exportIn(module) ?? unresolved(`'${specifier}' does not export ${name}.`);
    if (!isDeclarationFile(fileOf(module).path) || isDeclarationFile(importer.path)) return value;

    const shipped = (): Evaluated | undefined => exportIn(this.scriptOf(specifier, importer)?.ast);
    if (value.kind === 'class') {
      value.link.shipped ??= () => {
        const found = shipped();
        return found?.kind === 'class' ? found.link : undefined;
      };
    }
    if (value.kind !== 'unresolved') return value;
    const found = shipped();
    return found && !('reason' in found) ? found : value;
  }

  private moduleOf(specifier: string, importer: TextFile): ModuleNode | undefined {
    const ast = this.fileFor(specifier, importer)?.ast;
    const isScript = ast?.isDeclarationFile && !ts.isExternalModule(ast);
    return (
      (isScript ? ambientBlock(ast, specifier) : ast) ?? ambientModule(this.workspace, specifier)
    );
  }

  private fileFor(specifier: string, importer: TextFile): TextFile | undefined {
    if (/\.[cm]?js$/.test(importer.path)) return this.scriptOf(specifier, importer);
    const path = this.workspace.resolve(specifier, importer);
    return path ? this.workspace.file(path) : undefined;
  }

  private scriptOf(specifier: string, importer: TextFile): TextFile | undefined {
    const path = this.workspace.resolveScript(specifier, importer);
    return path ? this.workspace.file(path) : undefined;
  }

  private exportOf(module: ModuleNode, name: string): Evaluated | undefined {
    const known = cached(this.exported, module, () => new Map<string, Evaluated | undefined>());
    return cached(known, name, () => {
      // While it is being sought, a barrel that leads back here finds nothing.
      known.set(name, undefined);
      return this.findExport(module, name);
    });
  }

  private findExport(module: ModuleNode, name: string): Evaluated | undefined {
    const searched =
      exportsOf(module).named.has(name) || name === 'default'
        ? [module]
        : this.behindStars(module, name);
    for (const candidate of searched) {
      const entry = exportsOf(candidate).named.get(name);
      if (entry)
        return 'node' in entry
          ? this.evaluate(entry.node)
          : this.imported(entry, fileOf(candidate));
    }
    const whole = exportsOf(module).named.get(WHOLE_MODULE);
    if (!whole || !('node' in whole))
      return name === 'default' && fileOf(module).ast.isDeclarationFile
        ? { kind: 'module', node: module }
        : undefined;
    const value = this.evaluate(whole.node);
    return name === 'default' ? value : this.property(value, name);
  }

  /** The modules that a barrel passes on, without parsing those that cannot export `name`. */
  private behindStars(barrel: ModuleNode, name: string): Set<ModuleNode> {
    return closure([barrel], (module) =>
      exportsOf(module).stars.flatMap((specifier) => {
        const file = this.fileFor(specifier, fileOf(module));
        return file && mayExport(file, name) ? [file.ast] : [];
      }),
    );
  }
}

const ABSENT: ChainGap = unresolved('The mixin is called with no base.');
