const ts = require('typescript');
const { ClassGraph } = require('../../dist/src/classes/class-graph');
const { findAll } = require('../../dist/src/syntax/nodes');
const { SyntaxResolver } = require('../../dist/src/classes/syntax-resolver');
const { disk } = require('../../dist/src/workspace/file-system');
const { Workspace } = require('../../dist/src/workspace/workspace');
const { emptyFolder, TSCONFIG, writeFiles } = require('../support/workspace');

const DECLARATIONS = {
  'this.cart.items': 'Cart.items',
  'this.injected.items': 'Cart.items',
  'this.late.items': 'Cart.items',
  'this.injector.get(Cart).items': 'Cart.items',
  'this.byToken.items': 'Cart.items',
  'this.held.items': 'Cart.items',
  'this.cart.self().items': 'Cart.items',
  'this.carts[0].items': 'Cart.items',
  "this.byName.get('a')!.items": 'Cart.items',
  'this.child()!.items': 'Cart.items',
  'this.options.cart.items': 'Cart.items',
  'make(Cart).items': '',
  'Cart.shared.items': 'Cart.items',
  'each.items': 'Cart.items',
  'renamed.items': 'Cart.items',
  'new Basket().items': 'Cart.items',
  'super.held': 'Holder.held',
  'shop.total$': 'total$',
  'this.cart.items.next': 'rxjs Subject next',
  'this.cart.select': '@ngrx/component-store ComponentStore select',
  'this.router.events': '@angular/router Router events',
  "this.form.get('a')!.valueChanges": '@angular/forms undefined valueChanges',
  'this.dialog.open(Cart).afterClosed': '@angular/material undefined afterClosed',
  'this.dialog.open(Cart).componentInstance.items': 'Cart.items',
  'this.page.addEventListener': 'built-in Document addEventListener',
  'window.setInterval': 'built-in Window setInterval',
  requestAnimationFrame: 'built-in undefined requestAnimationFrame',
  'rx.interval': 'rxjs undefined interval',
  'shop.timer': 'rxjs undefined timer',
  'this.anything.items': '',
  'this.circle.items': '',
  'missing.items': '',
};

describe('the syntax resolver, with no package installed,', () => {
  let resolver, workspace, asked;

  beforeAll(() => {
    const root = emptyFolder();
    writeFiles(root, {
      'tsconfig.json': TSCONFIG,
      'src/unrelated.ts': 'export class Unrelated {}',
      'src/shop.ts': `export * from './unrelated'; export * from './cart'; export { timer } from 'rxjs';`,
      'src/cart.ts': `import { ComponentStore } from '@ngrx/component-store';
        import { InjectionToken } from '@angular/core';
        import { Subject } from 'rxjs';
        export const total$ = new Subject<number>();
        export const CART = new InjectionToken<Cart>('cart');
        export class Cart extends ComponentStore<object> {
          static shared = new Cart();
          items = new Subject<void>();
          self() { return this; }
        }
        export class Basket extends Cart {}`,
      'src/page.ts': `import { DOCUMENT } from '@angular/common';
        import { inject, Inject, Injector, Type, viewChild } from '@angular/core';
        import { FormGroup } from '@angular/forms';
        import { MatDialog } from '@angular/material/dialog';
        import { Router } from '@angular/router';
        import * as rx from 'rxjs';
        import { missing } from './missing';
        import * as shop from './shop';
        import { Basket, CART, Cart } from './shop';
        interface WithCart<T> { cart: T }
        interface Options extends WithCart<Cart> { size?: number; title: string }
        declare function make<T>(type: Type<T>): T;
        class Holder<T> { held!: T; }
        export class Page extends Holder<Cart> {
          injected = inject(Cart); byToken = inject(CART); child = viewChild(Cart); router = inject(Router);
          carts: Cart[] = []; byName = new Map<string, Cart>(); form = new FormGroup({});
          late; anything: any; circle = this.circle; options?: Options;
          constructor(private cart: Cart, private injector: Injector, private dialog: MatDialog, @Inject(DOCUMENT) private page: any) {
            super();
            this.late = cart;
          }
          run() {
            const { cart: renamed } = this;
            this.carts.forEach((each) => ask(${[...Object.keys(DECLARATIONS), 'this.cart', 'this.router', 'this.options', 'this.anything', 'this.run']}));
          }
        }`,
    });
    workspace = new Workspace({ fs: disk, root, tsConfigs: [`${root}/tsconfig.json`] });
    resolver = new SyntaxResolver(new ClassGraph(workspace));
    const calls = findAll(workspace.file(`${root}/src/page.ts`).ast, ts.isCallExpression);
    const { arguments: nodes } = calls.find(({ expression }) => expression.getText() === 'ask');
    asked = Object.fromEntries(nodes.map((node) => [node.getText(), node]));
  });

  const describeDeclaration = ({ kind, node, library, holder, name }) =>
    kind === 'library'
      ? `${library} ${holder} ${name}`
      : [node.parent.name?.text, node.name.text].filter(Boolean).join('.');

  for (const [expression, expected] of Object.entries(DECLARATIONS)) {
    it(`finds ${expected || 'nothing'} behind ${expression}`, () => {
      expect(resolver.declarationsOf(asked[expression]).map(describeDeclaration).join()).toBe(
        expected,
      );
    });
  }

  it('tells a class of the workspace from one of a package, and both from the unknown', () => {
    const classesOf = (text) => resolver.classesOf(asked[text])?.map(({ name }) => name);
    expect(['this.cart', 'this.router', 'this.options', 'this.anything'].map(classesOf)).toEqual([
      ['Cart'],
      [],
      undefined,
      undefined,
    ]);
  });

  it('knows what is untyped, what is callable, and what an interface requires', () => {
    const where = (test) =>
      ['this.cart', 'this.anything', 'this.run'].filter((text) => test(asked[text]));
    expect(where((node) => resolver.isUntyped(node))).toEqual(['this.anything']);
    expect(where((node) => resolver.isCallable(node))).toEqual(['this.run']);
    expect(resolver.shapeOf(asked['this.options'])).toEqual([['title']]);
  });

  it('does not parse what a barrel passes on besides', () => {
    resolver.declarationsOf(asked['shop.total$']);
    expect(workspace.file(`${workspace.root}/src/unrelated.ts`).isParsed).toBe(false);
  });
});
