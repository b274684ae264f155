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
