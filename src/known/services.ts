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

/** A quiet package's service that starts to load at once, if its providers are given one of these options. */
export const STARTS_WHEN_CONFIGURED = {
  library: '@ngx-translate/core',
  service: 'TranslateService',
  providers: words('provideTranslateService provideChildTranslateService forRoot forChild'),
  options: words('defaultLanguage fallbackLang lang'),
  token: '@ngx-translate/core#DEFAULT_LANGUAGE',
};
/** Tokens that only the root injector provides, though their package's code does not show it. */
export const ROOT_TOKENS =
  words(`@angular/core#NgZone @angular/core#PLATFORM_ID @angular/core#DOCUMENT
  @angular/core#ApplicationRef @angular/common#DOCUMENT @angular/router#Router @ngrx/store#Store`);

/** The calls that do nothing yet, in the constructor of a package's class. */
export const BUILDING_CALLS = words('asObservable asReadonly signal computed');
