import ts from 'typescript';
import {
  angularDecorator,
  injectedToken,
  isRootService,
  memberToken,
  parameterToken,
} from '../../classes/angular';
import type { ClassGraph } from '../../classes/class-graph';
import { enclosingClass } from '../../classes/class-info';
import { importBehind } from '../../classes/imports';
import type { Lineage } from '../../classes/lineage';
import { identifiersNamed } from '../../classes/references';
import { declarationOf } from '../../classes/scope';
import { isSelf, selfMemberName } from '../../classes/self-uses';
import {
  asAccess,
  asMethodCall,
  callOf,
  enclosingFunction,
  findAll,
  findImmediate,
  type FunctionWithBody,
  isInlineFunction,
  isSuper,
  type MethodCall,
  nameText,
  propertyValue,
  unwrap,
} from '../../classes/syntax';
import { sourcesWithWord } from '../../classes/word-index';
import { isWritten } from '../../classes/writes';
import { ON_DESTROY } from '../../known/hooks';
import { ANGULAR_CORE } from '../../known/packages';
import { cached } from '../../workspace/collections';
import { isSpec } from '../../workspace/paths';
import { escapeRegExp } from '../../workspace/text';

// What the homes need to know of the code that builds an object: whether it can be left out, and
// whether it can run at another moment.

/** Packages whose services and values do nothing that an application sees until they are used. */
const QUIET_PACKAGES =
  /^(@angular\/|@ngrx\/store$|@ngx-translate\/core$|rxjs(\/operators)?$|subsink$)/;
const STARTS_WORK =
  /^(effect|after\w*Render\w*|toSignal|toObservable|\w*[rR]esource|(first|last)ValueFrom|create(Component|EnvironmentInjector)|runInInjectionContext|enableProdMode|registerLocaleData)$/;
const QUIET_GLOBALS =
  /^(Map|Set|WeakMap|WeakSet|Array|Date|RegExp|String|Number|Boolean|Symbol|URL|Error|parseInt|parseFloat|(Math|JSON|Date|Array|Intl|Number)\.\w+|Object\.(keys|values|entries|freeze|fromEntries))$/;
const QUIET_METHODS =
  /^(pipe|asObservable|asReadonly|bind|select|selectSignal|group|control|array|map|filter|reduce|some|every|find|includes|indexOf|slice|concat|join|split|trim|to(Upper|Lower)Case|toFixed|toString)$/;

const effects = new WeakMap<ClassGraph, Map<ts.Node, boolean>>();

function once(graph: ClassGraph, node: ts.Node, compute: () => boolean): boolean {
  const known = cached(effects, graph, () => new Map<ts.Node, boolean>());
  return cached(known, node, () => {
    // Code that leads back to itself is not followed round.
    known.set(node, true);
    return compute();
  });
}

/** Whether running some code may do more than make values and fill the fields of its own object. */
export function hasEffect(graph: ClassGraph, code: ts.Node): boolean {
  const acts = (node: ts.Node): node is ts.Node => {
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return callHasEffect(graph, node);
    if (!ts.isExpression(node)) return ts.isThrowStatement(node);
    if (!isWritten(node)) return ts.isTaggedTemplateExpression(node);
    const local = ts.isIdentifier(node) ? declarationOf(node) : undefined;
    const name = selfMemberName(node);
    const owner = enclosingClass(node);
    const isField =
      !!name && !!owner && graph.lineageOf(owner).find(name)?.member.kind !== 'accessor';
    return local ? !enclosingFunction(local) : !isField;
  };
  return once(graph, code, () => findImmediate(code, acts).length > 0);
}

/** Whether some code gives the same result whenever it runs. */
export function isTimeless(graph: ClassGraph, code: ts.Node): boolean {
  const readsAnother = (node: ts.Node): node is ts.Node => {
    const access = asAccess(node);
    if (!access || isSelf(access.receiver)) return false;
    const isDeferred =
      callOf(node) && /^(pipe|get|as\w+|bind|select|group|control|array)$/.test(access.name);
    return !isDeferred && !/^[A-Z]\w*(\.[A-Z]\w*)*$/.test(access.receiver.getText());
  };
  return !hasEffect(graph, code) && !findImmediate(code, readsAnother).length;
}

/** The token of `inject(Token)` or of `injector.get(Token)`. */
export function tokenAskedFor(graph: ClassGraph, node: ts.Expression): ts.Expression | undefined {
  return injectedToken(graph, node) ?? injectorLookup(graph, node)?.call.arguments[0];
}

/** A call of `get` on the injector of the class around it. */
export function injectorLookup(graph: ClassGraph, node: ts.Node): MethodCall | undefined {
  const call = asMethodCall(node);
  const owner = call?.name === 'get' ? enclosingClass(node) : undefined;
  if (!call || !owner) return undefined;
  const declaration = ts.isIdentifier(call.receiver) ? declarationOf(call.receiver) : undefined;
  const member = graph.lineageOf(owner).find(selfMemberName(call.receiver) ?? '')?.member;
  const token =
    declaration && ts.isParameter(declaration)
      ? parameterToken(graph, declaration)
      : member && memberToken(graph, member);
  return token && graph.packageExport(token, ANGULAR_CORE, ['Injector']) ? call : undefined;
}

function callHasEffect(graph: ClassGraph, call: ts.CallExpression | ts.NewExpression): boolean {
  const callee = unwrap(call.expression);
  const token = tokenAskedFor(graph, call);
  if (token) return creationHasEffect(graph, unwrap(token));
  if (isSuper(callee)) return false;
  if (QUIET_PACKAGES.test(importBehind(callee)?.specifier ?? ''))
    return STARTS_WORK.test(importBehind(callee)?.name ?? '');
  const created = ts.isNewExpression(call) ? graph.classNamedBy(callee) : undefined;
  if (created && created.info.isOwn) return buildingHasEffect(graph, created);
  const code = graph.functionNamedBy(callee) ?? methodCalled(graph, callee);
  if (code) return hasEffect(graph, code.body);

  const name = asAccess(callee)?.name ?? '';
  const isQuiet =
    QUIET_GLOBALS.test(callee.getText()) ||
    /^(input|model|viewChild|contentChild)\.required$/.test(callee.getText()) ||
    (QUIET_METHODS.test(name) && !selfMemberName(callee));
  if (!isQuiet) return !created || buildingHasEffect(graph, created);
  const callbacks = name === 'select' ? [] : (call.arguments?.filter(isInlineFunction) ?? []);
  return callbacks.some(({ body }) => hasEffect(graph, body));
}

/** The code behind `this.method`, `this.service.method` or `service.method`, if only one can be meant. */
function methodCalled(graph: ClassGraph, callee: ts.Expression): FunctionWithBody | undefined {
  const access = asAccess(callee);
  const owner = enclosingClass(callee);
  if (!access || !owner) return undefined;
  const field = graph.lineageOf(owner).find(selfMemberName(access.receiver) ?? '')?.member;
  const token = field && memberToken(graph, field);
  const link = isSelf(access.receiver)
    ? graph.lineageOf(owner)
    : token && graph.classNamedBy(token);
  const code = link?.find(access.name)?.member.code;
  if (!link || graph.descendantsOf(link.info).some(({ members }) => members.has(access.name)))
    return undefined;
  // Another object's fields are not the caller's own.
  const writesFields =
    code && token && findAll(code, ts.isPropertyAccessExpression).some(isWritten);
  return writesFields ? undefined : code;
}

/** Whether it can be noticed that the injector was asked for a token, even if the result is not used. */
export function creationHasEffect(
  graph: ClassGraph,
  token: ts.Expression | ts.EntityName,
): boolean {
  const link = graph.classNamedBy(token);
  const imported = importBehind(token);
  if (QUIET_PACKAGES.test(imported?.specifier ?? '')) return false;
  return once(graph, link?.info.nameNode ?? token, () => {
    const name = link?.info.name ?? imported?.name ?? token.getText();
    const endsWithItsUser =
      !!link?.find(ON_DESTROY) && !isRootService(angularDecorator(graph, link.info));
    return (
      endsWithItsUser ||
      (!!link && buildingHasEffect(graph, link)) ||
      recipesFor(graph, name).some((recipe) => recipeHasEffect(graph, recipe))
    );
  });
}

/** The `useClass`, `useFactory`, `useExisting` and `factory` entries that may make a token's value. */
function recipesFor(graph: ClassGraph, name: string): ts.Expression[] {
  const mention = new RegExp(
    `provide:\\s*${escapeRegExp(name)}\\b|\\b${escapeRegExp(name)}\\b[^=;\\n]*=\\s*new InjectionToken`,
  );
  return sourcesWithWord(graph, name)
    .filter(({ path, text }) => !isSpec(path) && mention.test(text))
    .flatMap((file) => identifiersNamed(file, name))
    .flatMap(({ parent }) => {
      if (ts.isPropertyAssignment(parent) && nameText(parent.name) === 'provide')
        return [parent.parent];
      return ts.isVariableDeclaration(parent)
        ? findImmediate(parent, ts.isObjectLiteralExpression)
        : [];
    })
    .flatMap((entry) =>
      ['useClass', 'useFactory', 'useExisting', 'factory'].flatMap(
        (key) => propertyValue(entry, key) ?? [],
      ),
    );
}

function recipeHasEffect(graph: ClassGraph, recipe: ts.Expression): boolean {
  const link = graph.classNamedBy(recipe);
  if (link) return buildingHasEffect(graph, link);
  const code = graph.functionNamedBy(recipe);
  return !code || hasEffect(graph, code.body);
}

/** Whether the constructors and initialisers of a class, or of what it injects, have an effect. */
export function buildingHasEffect(graph: ClassGraph, link: Lineage): boolean {
  return link.links.some((each) =>
    once(graph, each.info.node, () => {
      if (/\/node_modules\/(@angular|@ngrx\/store|rxjs)\//.test(each.info.file.path)) return false;
      const { info, gap } = each.info.isAmbient ? (each.shipped?.() ?? each) : each;
      const { parameters = [], body } = info.constructorNode ?? {};
      return (
        info.isAmbient ||
        gap?.kind === 'unresolved' ||
        parameters.some((parameter) => parameterHasEffect(graph, parameter)) ||
        [body, ...[...info.members.values()].map(({ initializer }) => initializer)].some(
          (code) => !!code && hasEffect(graph, code),
        )
      );
    }),
  );
}

export function parameterHasEffect(graph: ClassGraph, parameter: ts.ParameterDeclaration): boolean {
  const token = parameterToken(graph, parameter);
  return !!token && creationHasEffect(graph, token);
}
