import { createRequire } from 'node:module';
import type * as ng from '@angular-eslint/bundled-angular-compiler';

let loaded: typeof ng | undefined;

/** Angular's compiler is large, so it is loaded only once a template has to be parsed. */
export function angularCompiler(): typeof ng {
  loaded ??= createRequire(__filename)('@angular-eslint/bundled-angular-compiler') as typeof ng;
  return loaded;
}
