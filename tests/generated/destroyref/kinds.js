// What the owner is, and how the component `Probe` hosts it.
const { method } = require('../writing');

/** The properties of a decorator that are lists, where they are not empty. */
function listed(lists) {
  return Object.entries(lists)
    .filter(([, items]) => items.length)
    .map(([key, items]) => `${key}: [${[...new Set(items)].join(', ')}], `)
    .join('');
}

function viewOf(imports, template) {
  const pipes = template.includes('| async') ? ['AsyncPipe'] : [];
  return `${listed({ imports: [...imports, ...pipes] })}template: \`${template}\``;
}

const lifeMethods = (init) => (program) => [
  method(init, program.init),
  method('poke()', program.poke),
];

const element = {
  isElement: true,
  isInjectable: true,
  baseDecorator: '@Directive()',
  initCall: 'ngOnInit()',
  methods: lifeMethods('ngOnInit()'),
  hostMember: '@ViewChild(Owner) owner?: Owner;',
  host: (program) => program.hostImports.unshift('Owner'),
};

const service = (host, rest) => ({
  isInjectable: true,
  baseDecorator: '@Injectable()',
  initCall: 'open()',
  methods: lifeMethods('open()'),
  hostMember: 'private owner = inject(Owner);',
  hostInit: 'this.owner.open();',
  decorator: () => '@Injectable()',
  host(program) {
    program.hostProviders.push(...program.providers);
    host(program);
  },
  ...rest,
});
const providedAs = (entry, declaration) =>
  service((program) => {
    program.hostProviders.push(entry);
    program.lateClasses.push(declaration);
  });

const plain = {
  component: {
    ...element,
    tag: 'a-owner',
    decorator: ({ providers, hostDirectives, imports, template }) =>
      `@Component({ selector: 'a-owner', ${listed({ providers, hostDirectives })}${viewOf(imports, `${template.join('')}<ng-content />`)} })`,
  },
  directive: {
    ...element,
    attribute: 'owner',
    decorator: ({ providers, hostDirectives }) =>
      `@Directive({ ${listed({ providers, hostDirectives })}selector: '[owner]' })`,
  },
  pipe: {
    baseDecorator: '@Injectable()',
    initCall: 'transform(0)',
    methods: ({ init, poke }) => [
      method(
        'transform(step: number)',
        method('if (step === 0)', init),
        method('if (step === 1)', poke),
        'return step;',
      ),
    ],
    hostMember: 'step = 0;',
    hostPoke: 'this.step++;',
    decorator: () => "@Pipe({ name: 'owner' })",
    host(program) {
      program.hostImports.unshift('Owner');
      program.hostProviders.push(...program.providers);
      program.content.push('{{ step | owner }}');
    },
  },
  'provided service': providedAs('Owner'),
};

const free = {
  'view-provided service': service((program) => program.hostViewProviders.push('Owner')),
  'environment service': service(
    (program) => {
      const providers = [...new Set(['Owner', ...program.providers])].join(', ');
      program.hostMembers.unshift(
        `private scope = createEnvironmentInjector([${providers}], inject(EnvironmentInjector));`,
        'private owner = this.scope.get(Owner);',
      );
      program.hostTeardown.push('this.scope.destroy();');
    },
    { isInjectable: false, hostMember: '' },
  ),
};

const hazards = {
  'service provided through a constant': providedAs('PROVIDERS', 'const PROVIDERS = [Owner];'),
  'service provided through a function': providedAs(
    'provideOwner()',
    'function provideOwner() { return [Owner]; }',
  ),
  'service provided by useClass': providedAs(
    '{ provide: Owner, useClass: forwardRef(() => Owner) }',
  ),
  'service provided by a factory': providedAs('{ provide: Owner, useFactory: () => new Owner() }'),
};

module.exports = { kinds: { weight: 2, plain, free, hazards }, listed, viewOf };
