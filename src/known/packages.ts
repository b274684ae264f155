export const ANGULAR_CORE = '@angular/core';
export const CDK = '@angular/cdk';
export const MATERIAL = '@angular/material';
export const RXJS = 'rxjs';
export const RXJS_INTEROP = '@angular/core/rxjs-interop';
export const UNTIL_DESTROY = '@ngneat/until-destroy';

/** Stands in the place of a package's name for what the language and the browser provide. */
export const BUILT_IN = 'built-in';
