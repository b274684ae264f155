import { ANGULAR_CORE } from './packages';

/** A function of Angular that throws NG0203 outside an injection context. */
export interface ContextUser {
  readonly library: string;
  /**
   * The argument that makes the context unnecessary: an `injector` option, an Injector or a
   * DestroyRef.
   */
  readonly spare?: {
    readonly position: number;
    readonly by: 'option' | 'injector' | 'destroy-ref';
  };
}

const core = (spare?: ContextUser['spare']): ContextUser => ({ library: ANGULAR_CORE, spare });
const option = (position: number): ContextUser['spare'] => ({ position, by: 'option' });

export const CONTEXT_USERS: ReadonlyMap<string, ContextUser> = new Map([
  ...['inject', 'assertInInjectionContext', 'outputFromObservable', 'output', 'input', 'model'].map(
    (name) => [name, core()] as const,
  ),
  ...['viewChild', 'viewChildren', 'contentChild', 'contentChildren'].map(
    (name) => [name, core()] as const,
  ),
  ...['effect', 'toSignal', 'toObservable'].map((name) => [name, core(option(1))] as const),
  ...['afterNextRender', 'afterEveryRender', 'afterRender', 'afterRenderEffect'].map(
    (name) => [name, core(option(1))] as const,
  ),
  ...['resource', 'rxResource'].map((name) => [name, core(option(0))] as const),
  ['debounced', core(option(2))],
  ['takeUntilDestroyed', core({ position: 0, by: 'destroy-ref' })],
  ['pendingUntilEvent', core({ position: 0, by: 'injector' })],
  ['httpResource', { library: '@angular/common', spare: option(1) }],
  ['form', { library: '@angular/forms', spare: option(-1) }],
]);
