const fs = require('node:fs');
const path = require('node:path');
const { linkPackages } = require('../scripts/linked-workspace');

const method = (name, index) => `
  ${name}${index}(rows: { id: number; label: string }[]): string[] {
    const chosen = rows.filter((row) => row.id % ${index + 2} === 0 && row.label.length > 0);
    return chosen.map(({ id, label }) => \`\${label} (\${id})\`).sort((a, b) => a.localeCompare(b));
  }
`;
const methods = (name, count) =>
  Array.from({ length: count }, (_, index) => method(name, index)).join('');

const rootBase = (name) => `import { Directive } from '@angular/core';
import { Subject } from 'rxjs';

@Directive()
export abstract class ${name} {
  protected readonly gone = new Subject<void>();
  protected title = '';

  ngOnDestroy(): void {
    this.gone.next();
  }
}
`;

const middleBase = (name, parent) => `import { Directive } from '@angular/core';
import { ${parent} } from './${parent}';

@Directive()
export abstract class ${name} extends ${parent} {
  override ngOnDestroy(): void {
    console.log('${name}');
    super.ngOnDestroy();
  }
}
`;

const SUBSCRIPTION =
  '\n    interval(1000).pipe(takeUntil(this.gone)).subscribe((tick) => (this.title = String(tick)));';

const subclass = (
  name,
  parent,
  forgetsSuper,
  subscriptions = 1,
) => `import { Component } from '@angular/core';
import { interval, takeUntil } from 'rxjs';
import { ${parent} } from './${parent}';

@Component({ template: '{{ title }}' })
export class ${name} extends ${parent} {
  ngOnInit(): void {${SUBSCRIPTION.repeat(subscriptions)}
  }

  override ngOnDestroy(): void {
    console.log('${name}');${forgetsSuper ? '' : '\n    super.ngOnDestroy();'}
  }
${methods('list', 4)}}
`;

const plainComponent = (name) => `import { Component } from '@angular/core';

@Component({ template: '' })
export class ${name} {${methods('list', 12)}}
`;

/**
 * Writes a workspace of `families` families, each a chain of `depth` bases above `subclasses`
 * components with `subscriptions` each, of which every tenth forgets super, and `plain` components that extend nothing.
 */
function generateWorkspace(
  root,
  { families = 1, depth = 1, subclasses = 10, subscriptions = 1, plain = 0, projects = 1 },
) {
  const write = (name, content) => {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(
      path.join(root, name),
      typeof content === 'string' ? content : JSON.stringify(content),
    );
  };
  const times = (count, action) => Array.from({ length: count }, (_, index) => action(index));
  times(families, (family) => {
    const base = (level) => `Base${family}Level${level}`;
    times(depth, (level) =>
      write(
        `src/${base(level)}.ts`,
        level ? middleBase(base(level), base(level - 1)) : rootBase(base(0)),
      ),
    );
    times(subclasses, (index) =>
      write(
        `src/Page${family}No${index}.ts`,
        subclass(`Page${family}No${index}`, base(depth - 1), index % 10 === 0, subscriptions),
      ),
    );
  });
  times(plain, (index) => write(`src/Plain${index}.ts`, plainComponent(`Plain${index}`)));

  const compilerOptions = {
    strict: true,
    experimentalDecorators: true,
    skipLibCheck: true,
    target: 'ES2022',
    module: 'ES2022',
    moduleResolution: 'bundler',
    types: [],
  };
  const tsConfigs = times(projects, (index) =>
    index ? `tsconfig.${index}.json` : 'tsconfig.json',
  );
  const entries = tsConfigs.map((tsConfig, index) => {
    // Every project builds the shared sources, and one component of its own.
    write(`app${index}/main.ts`, subclass('Main', 'Base0Level0', false).replace("'./", "'../src/"));
    write(tsConfig, { compilerOptions, include: ['src', `app${index}`] });
    const architect = {
      build: { builder: 'unused:build', options: { tsConfig } },
      'audit-super': { builder: 'ng-lifeguard:audit-super', options: { tsConfig } },
    };
    return [`app${index}`, { projectType: 'application', root: `app${index}`, architect }];
  });
  write('angular.json', { version: 1, projects: Object.fromEntries(entries) });
  linkPackages(root);
  return { root };
}

module.exports = { generateWorkspace };
