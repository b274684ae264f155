// Prints, as JSON, how host directives behave in the Angular that is installed in the working folder.
import console from 'node:console';
import { createRequire } from 'node:module';
import process from 'node:process';
import { pathToFileURL } from 'node:url';
import { JSDOM } from 'jsdom';

const installed = createRequire(`${process.cwd()}/`);
const load = (name) => import(pathToFileURL(installed.resolve(name)).href);
const { window } = new JSDOM('<!doctype html><body></body>');
Object.assign(globalThis, { window, document: window.document, Node: window.Node });

await load('@angular/compiler');
const ng = await load('@angular/core');
const { createApplication } = await load('@angular/platform-browser');
const { injector } = await createApplication({
  providers: [{ provide: ng.NgZone, useClass: ng.ɵNoopNgZone }],
});

const log = [];
const directive = (metadata, type = class {}) =>
  ng.Directive({ standalone: true, ...metadata })(type);
const component = (metadata, type = class {}) =>
  ng.Component({ standalone: true, template: '', ...metadata })(type);

function render(type) {
  const ref = ng.createComponent(type, { environmentInjector: injector });
  ref.changeDetectorRef.detectChanges();
  return ref;
}

function logger(name) {
  return class {
    constructor() {
      log.push(`${name} is built`);
    }
    set label(value) {
      log.push(`${name} gets ${value}`);
    }
    ngOnChanges(changes) {
      log.push(`${name} sees ${Object.keys(changes)}`);
    }
    ngOnDestroy() {
      log.push(`${name} ends`);
    }
  };
}

const exposing = (type) => [{ directive: type, inputs: ['label'] }];

const FACTS = {
  order() {
    const hostDirectives = exposing(directive({ inputs: ['label'] }, logger('directive')));
    const host = component(
      { selector: 'a-host', inputs: ['tone'], hostDirectives },
      logger('host'),
    );
    render(
      component({ imports: [host], template: '<a-host tone="calm" label="one" />' }),
    ).destroy();
    return log;
  },
  takesSetInput() {
    const labelled = directive({ inputs: ['label'] });
    const ref = render(component({ hostDirectives: exposing(labelled) }));
    ref.setInput('label', 'two');
    return ref.injector.get(labelled).label === 'two';
  },
  showsInputsToReflection() {
    const host = component({ hostDirectives: exposing(directive({ inputs: ['label'] })) });
    return ng.reflectComponentType(host).inputs.length > 0;
  },
  sees() {
    const tokens = ['providers', 'viewProviders'].map((name) => new ng.InjectionToken(name));
    const asking = directive(
      {},
      class {
        found = tokens.map((token) => ng.inject(token, { optional: true })).filter(Boolean);
      },
    );
    const [providers, viewProviders] = ['providers', 'viewProviders'].map((useValue, index) => [
      { provide: tokens[index], useValue },
    ]);
    return render(component({ hostDirectives: [asking], providers, viewProviders })).injector.get(
      asking,
    ).found;
  },
  listenerRefreshesOnPush() {
    const counting = directive(
      { host: { '(click)': 'count = count + 1' } },
      class {
        count = 0;
      },
    );
    const host = component(
      {
        selector: 'a-host',
        hostDirectives: [counting],
        template: '{{ counter.count }}',
        changeDetection: ng.ChangeDetectionStrategy.OnPush,
      },
      class {
        counter = ng.inject(counting);
      },
    );
    const { location, changeDetectorRef } = render(
      component({ imports: [host], template: '<a-host />' }),
    );
    location.nativeElement.firstChild.click();
    changeDetectorRef.detectChanges();
    return location.nativeElement.textContent === '1';
  },
  isInherited() {
    const inherited = directive({});
    const parent = component({ hostDirectives: [inherited] });
    return !!render(component({}, class extends parent {})).injector.get(inherited, null);
  },
  mayComeTwice() {
    const hostDirectives = [directive({})];
    const imports = [
      directive({ selector: '[glow]', hostDirectives }),
      component({ selector: 'a-host', hostDirectives }),
    ];
    try {
      return !!render(component({ imports, template: '<a-host glow />' }));
    } catch (error) {
      if (!error.message.includes('NG0309')) throw error;
      return false;
    }
  },
};

console.warn = () => {};
console.log(
  JSON.stringify(Object.fromEntries(Object.entries(FACTS).map(([name, check]) => [name, check()]))),
);
