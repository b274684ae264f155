/** A base with a counter and a helper that holds no state. */
function tally(name, { header = '', members = '' } = {}) {
  return `${header}import { Directive } from '@angular/core';

@Directive()
export abstract class ${name} {
  count = 0;
  ${members}

  add(): void {
    this.count++;
  }

  double(value: number): number {
    return value * 2;
  }
}
`;
}

function subclass(
  name,
  base,
  from = './base',
  { header = '', members = 'run() { this.add(); return this.double(this.count); }' } = {},
) {
  return `${header}import { Component } from '@angular/core';
import { ${base} } from '${from}';

@Component({ template: '' })
export class ${name} extends ${base} {
  ${members}
}
`;
}

/** A base and one subclass in a folder of their own below src/app. */
function hierarchy(folder, base, options) {
  return {
    [`src/app/${folder}/base.ts`]: tally(base, options),
    [`src/app/${folder}/page.ts`]: subclass(`${base}Page`, base),
  };
}

module.exports = { hierarchy, subclass, tally };
