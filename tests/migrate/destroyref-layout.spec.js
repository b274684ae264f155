const { filesOfCode } = require('../support/cases');
const { component, migrate, PROBE } = require('../support/destroyref');
const { readFile } = require('../support/workspace');

describe('migrate-destroyref, in the code that it writes,', () => {
  it('leaves a file as a careful person would', async () => {
    const { root } = await migrate({
      'src/page.ts': `/** The licence. */
import {
  Component,
  Input,
  OnDestroy,
  OnInit,
} from '@angular/core';
import { interval, map, Subscription } from 'rxjs';

@Component({ template: '' })
export class Page implements OnInit, OnDestroy {
  @Input() step = 1;
  // All subscriptions, for clean-up.
  private subs = new Subscription();

  ngOnInit(): void {
    // The clock.
    this.subs.add(
      interval(1000)
        .pipe(
          map((tick) => tick * this.step), // Scaled.
        )
        .subscribe((time) => {
          console.log(\`at
            \${time}\`);
        }),
    );
    this.subs.add(
      interval(5)
        .subscribe(console.log),
    );
    this.subs.add(interval(9).subscribe({ complete: () => alert() }));
  }

  /** Avoids leaks. */
  ngOnDestroy(): void {
    this.subs.unsubscribe();
  }
}
`,
    });
    expect(readFile(root, 'src/page.ts')).toBe(`/** The licence. */
import {
  Component,
  DestroyRef,
  inject,
  Input,
  OnInit,
} from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { interval, map } from 'rxjs';

@Component({ template: '' })
export class Page implements OnInit {
  @Input() step = 1;
  private readonly destroyRef = inject(DestroyRef);

  ngOnInit(): void {
    // The clock.
    interval(1000)
      .pipe(
        map((tick) => tick * this.step), // Scaled.
        takeUntilDestroyed(this.destroyRef),
      )
      .subscribe((time) => {
        console.log(\`at
            \${time}\`);
      });
    interval(5)
      .pipe(takeUntilDestroyed(this.destroyRef))
      .subscribe(console.log);
    const subscription = interval(9).subscribe({ complete: () => alert() });
    this.destroyRef.onDestroy(() => subscription.unsubscribe());
  }
}
`);
  });

  it('breaks the lines that it makes too long, and no others', async () => {
    const { root } = await migrate({
      'src/page.ts': `import { ChangeDetectionStrategy, Component, Input, OnInit } from '@angular/core';
import { interval, map, Subscription } from 'rxjs';

@Component({ template: '', changeDetection: ChangeDetectionStrategy.OnPush })
export class Page implements OnInit {
  @Input() step = 1;
  private subs = new Subscription();

  ngOnInit(): void {
    this.subs.add(interval(1).subscribe());
    this.subs.add(interval(this.step * 1000 * 60 * 60 * 24 * 365).subscribe((year) => {
      console.log(year);
    }));
    this.subs.add(interval(1).pipe(map((tick) => tick * 1000 * 60 * 60 * 24 * 365)).subscribe());
  }

  ngOnDestroy(): void {
    this.subs.unsubscribe();
  }
}
`,
    });
    expect(readFile(root, 'src/page.ts')).toMatch(/^import \{\n {2}ChangeDetectionStrategy,\n/);
    expect(readFile(root, 'src/page.ts')).toContain(`
    interval(1).pipe(takeUntilDestroyed(this.destroyRef)).subscribe();
    interval(this.step * 1000 * 60 * 60 * 24 * 365)
      .pipe(takeUntilDestroyed(this.destroyRef))
      .subscribe((year) => {
        console.log(year);
      });
    interval(1)
      .pipe(map((tick) => tick * 1000 * 60 * 60 * 24 * 365), takeUntilDestroyed(this.destroyRef))
      .subscribe();
`);
  });

  it('breaks a condition, a registration and an import that do not fit', async () => {
    const { root } = await migrate({
      'src/late.ts': `import { Component } from '@angular/core';
import { interval, Subject, takeUntil } from 'rxjs';

@Component({ template: '' })
export class Late {
  private gone = new Subject<void>();

  start(): void {
    setTimeout(() => {
      interval(1).pipe(takeUntil(this.gone)).subscribe(console.log);
    });
  }

  ngOnDestroy(): void {
    this.gone.next();
  }
}
`,
      'src/menu.ts': `import { Component, ElementRef, inject, Renderer2 } from '@angular/core';

@Component({ template: '' })
export class Menu {
  private host = inject(ElementRef).nativeElement;
  private renderer = inject(Renderer2);
  private stops: (() => void)[] = [];

  ngOnInit(): void {
    this.stops.push(this.renderer.listen(this.host, 'click', console.log));
  }

  ngOnDestroy(): void {
    this.stops.forEach((stop) => stop());
  }
}
`,
    });
    expect(readFile(root, 'src/late.ts')).toContain(`
          this.destroyRef.destroyed
            ? identity
            : takeUntilDestroyed(this.destroyRef)
`);
    expect(readFile(root, 'src/menu.ts')).toMatch(/^import \{\n {2}Component,\n {2}DestroyRef,/);
    expect(readFile(root, 'src/menu.ts')).toContain(`
    this.destroyRef.onDestroy(
      this.renderer.listen(this.host, 'click', console.log)
    );
`);
  });

  describe('with a chain of just over 100 characters,', () => {
    const textWith = async (settings) => {
      const { root } = await migrate({
        ...settings,
        'src/page.ts': `import { Component } from '@angular/core';
import { interval, Subscription } from 'rxjs';

@Component({ template: '' })
export class Page {
  private api = { watch: (step: number) => interval(step) };
  private subs = new Subscription();

  start(): void {
    this.subs.add(this.api.watch(1000 * 60 * 60 * 24).subscribe(console.log));
  }

  ngOnDestroy(): void {
    this.subs.unsubscribe();
  }
}
`,
      });
      return readFile(root, 'src/page.ts');
    };

    it('breaks it before each call, as Prettier would', async () => {
      expect(await textWith({ '.prettierrc': '{ "singleQuote": true }' })).toContain(`
    this.api
      .watch(1000 * 60 * 60 * 24)
      .pipe(takeUntilDestroyed(this.destroyRef))
      .subscribe(console.log);
`);
    });

    for (const settings of [
      { '.prettierrc.yaml': 'printWidth: 120' },
      { 'src/prettier.config.js': 'module.exports = { printWidth: 120 };' },
      { '.editorconfig': '[*]\nmax_line_length = 120\n' },
      { '.editorconfig': '[*.md]\nmax_line_length = 80\n[*.{js,ts}]\nmax_line_length = 120\n' },
      {
        '.editorconfig': '[*]\nmax_line_length = 120\n',
        '.prettierrc': '{}',
        'src/.editorconfig': '[*.html]\nmax_line_length = 80\n',
      },
    ]) {
      it(`keeps it whole where ${JSON.stringify(settings)} allows that`, async () => {
        expect(await textWith(settings)).toContain('24).pipe(takeUntilDestroyed(');
      });
    }
  });

  it('keeps a comment that is not about teardown', async () => {
    const { root } = await migrate(
      filesOfCode(component('', '// TODO: save the draft.\n    this.gone.next();')),
    );
    expect(readFile(root, PROBE)).toContain('// TODO: save the draft.');
  });

  it('removes a comment that described only what is removed', async () => {
    const hook = "log('left');\n\n    // Let go of it all.\n    this.gone.next();";
    const { root } = await migrate(filesOfCode(component('', hook)));
    expect(readFile(root, PROBE)).toContain("    log('left');\n  }");
  });

  it('breaks a guard with a test of `destroyed`, and ends a broken list as the file does', async () => {
    const { root } = await migrate({
      'src/page.ts': `import { ChangeDetectionStrategy, Component, OnDestroy, ViewEncapsulation } from '@angular/core';
import { interval, Subject, takeUntil } from 'rxjs';

@Component({
  template: '',
  changeDetection: ChangeDetectionStrategy.OnPush,
  encapsulation: ViewEncapsulation.None,
})
export class Page implements OnDestroy {
  private gone = new Subject<void>();

  async start(): Promise<void> {
    await Promise.resolve();
    interval(1).pipe(takeUntil(this.gone)).subscribe(console.log);
  }

  ngOnDestroy(): void {
    this.gone.next();
  }
}
`,
    });
    const text = readFile(root, 'src/page.ts');
    expect(text).toContain(",\n} from '@angular/core';");
    expect(text).toContain('destroyed ? identity');
    expect(text.split('\n').filter(({ length }) => length > 100)).toEqual([]);
  });
});
