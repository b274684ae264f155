/** A base that both migrations would remove, once all its subclasses are rewritten. */
const TEARDOWN_BASE = `import { Directive } from '@angular/core';
import { Subject } from 'rxjs';
@Directive()
export abstract class Base {
  protected gone = new Subject<void>();
  ngOnDestroy() { this.gone.next(); }
}
`;

function guardedSubclass(name, { from = './base', members = '' } = {}) {
  return `import { Component } from '@angular/core';
import { NEVER, takeUntil } from 'rxjs';
import { Base } from '${from}';
@Component({ template: '' })
export class ${name} extends Base {
  ngOnInit() { NEVER.pipe(takeUntil(this.gone)).subscribe(); }
  ${members}
}
`;
}

const HIERARCHY = { 'src/base.ts': TEARDOWN_BASE, 'src/page.ts': guardedSubclass('Page') };

module.exports = { HIERARCHY, guardedSubclass, TEARDOWN_BASE };
