// Who makes a second owner, and who calls the hook by hand.

const NEEDS_CONTEXT =
  /\b(inject|effect|output\w*|model|toSignal|toObservable|claim)[(<]|takeUntilDestroyed\(\)/;

/** The host makes an owner outside any injection context, unless the input needs one too. */
const madeBy = (making, declaration) => (program, ownerCode) => {
  program.lateClasses.push(declaration);
  if (NEEDS_CONTEXT.test(ownerCode)) {
    program.hostMembers.push(`private extra = ${making};`);
    program.hostPoke.push(`this.extra.${program.kind.initCall};`);
  } else program.hostPoke.push(`${making}.${program.kind.initCall};`);
  program.hostProviders.push(...program.providers);
};

const creators = {
  weight: 2,
  plain: { none() {} },
  hazards: {
    new: madeBy('new Owner()'),
    alias: madeBy('new Alias()', 'const Alias = Owner;'),
    record: madeBy("new KINDS['one']()", 'const KINDS: Record<string, any> = { one: Owner };'),
    map: madeBy("new (KINDS.get('one')!)()", "const KINDS = new Map([['one', Owner]]);"),
    factory: madeBy('make(Owner)', 'function make<T>(kind: new () => T): T { return new kind(); }'),
    'returned class': madeBy('new (kindOf())()', 'function kindOf() { return Owner; }'),
    reflection: madeBy('Reflect.construct(Owner, [])'),
    subclass: madeBy('new Copy()', 'class Copy extends Owner {}'),
    'factory provider': (program) => {
      program.hostProviders.push(
        ...program.providers,
        '{ provide: EXTRA, useFactory: () => new Owner() }',
      );
      program.lateClasses.push("const EXTRA = new InjectionToken<Owner>('extra');");
      program.hostMembers.push('private extra = inject(EXTRA);');
      program.hostPoke.push(`this.extra.${program.kind.initCall};`);
    },
  },
};

const byHost = (write) => (program) => {
  program.needsHook = true;
  program.hostPoke.push(write(program.reach()));
};
const byItself = (code) => (program) => {
  program.needsHook = true;
  program.poke.push(code);
};

const callers = {
  weight: 2,
  plain: { none() {} },
  hazards: {
    host: byHost((owner) => `${owner}?.ngOnDestroy();`),
    'host, untyped': byHost((owner) => `(${owner} as any).ngOnDestroy();`),
    'host, by key': byHost((owner) => `${owner}?.['ngOnDestroy']();`),
    'host, through an interface': byHost((owner) => `dispose(${owner});`),
    'host, through the prototype': byHost((owner) => `Owner.prototype.ngOnDestroy.call(${owner});`),
    template: (program) => {
      program.needsHook = true;
      program.hostMembers.push(`get target() { return ${program.reach()}; }`);
      program.laterSiblings.push('<button (click)="target?.ngOnDestroy()"></button>');
    },
    // The code may stand in a base, and the hook only in its subclass.
    itself: byItself('(this as any).ngOnDestroy();'),
    'itself, through a function': byItself('dispose(this);'),
    'itself, bound': byItself('[0].forEach((this as any).ngOnDestroy.bind(this));'),
  },
};

module.exports = { callers, creators };
