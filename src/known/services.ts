import { words } from './rows';

/** The packages whose classes have no visible side effect when they are constructed. */
const QUIET_WHEN_CREATED =
  words(`@angular/core @angular/common @angular/forms @angular/router @angular/platform-browser
  @angular/animations @angular/cdk @angular/material @ngrx/store @ngx-translate/core rxjs subsink`);

export function constructsWithoutEffects(library: string): boolean {
  return QUIET_WHEN_CREATED.includes(library);
}

/** The functions of Angular that only declare an input, an output or a query. */
export const DECLARING_FUNCTIONS = words(
  'input model output viewChild viewChildren contentChild contentChildren',
);
