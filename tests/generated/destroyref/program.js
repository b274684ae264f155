const { block, exportsOf, lines, mentioned, method, withImports } = require('../writing');
const { listed, viewOf } = require('./kinds');
const { DECLARATIONS, MEMBERS, OUTPUTS } = require('./library');

const OWNER_PARTS = `fields construction init poke methods beforeEnd afterEnd
  providers hostDirectives imports template`;
const HOST_PARTS = `hostMembers hostPoke hostTeardown hostImports hostProviders hostViewProviders
  hostHostDirectives attributes content earlierSiblings laterSiblings earlyClasses lateClasses`;

const usesMember = (code, name) =>
  code.split(/[^\w$.]+/).some((word) => `${word}.`.startsWith(`this.${name}.`));

/**
 * A program under construction: the class `Owner`, which has the teardown, and the component `Probe`,
 * which hosts it. Options add lines to its parts.
 */
class Program {
  /** The patterns in use, each with its own `name`. */
  resources = [];
  needsHook = false;
  escapes = false;

  constructor(kind) {
    this.kind = kind;
    for (const part of `${OWNER_PARTS} ${HOST_PARTS}`.split(/\s+/)) this[part] = [];
  }

  /** An expression for the owner that holds anywhere. */
  escape() {
    this.escapes = true;
    return 'latest.owner';
  }

  /** An expression for the owner in its host. */
  reach() {
    return this.kind.hostPoke ? this.escape() : 'this.owner';
  }

  addResource(pattern) {
    const name = `held${this.resources.length}`;
    const named = (code = '') => code.replace(/\bheld(?!\d)/g, name);
    this.resources.push({ ...pattern, name, named });
    this.construction.push(named(pattern.opening));
    this.poke.push(named(pattern.poke));
    if (pattern.provider) this.providers.push(pattern.provider);
    return this.resources.at(-1);
  }

  /** The members from the library that the owner's code uses. */
  #libraryMembers(ownCode) {
    const names = mentioned(MEMBERS, ownCode, usesMember);
    if (names.includes('store')) this.providers.push('Store');
    return names.map((name) => {
      const [member, binding] = (this.kind.isElement && OUTPUTS[name]) || [MEMBERS[name]];
      this.attributes.push(binding);
      return member;
    });
  }

  #untilDestroy() {
    const settings = this.resources.flatMap(({ untilDestroy, named }) =>
      untilDestroy === undefined ? [] : [named(untilDestroy)],
    );
    const byKey = new Map(settings.filter(Boolean).map((one) => [one.split(':')[0], one]));
    const options = byKey.size ? `{ ${[...byKey.values()].join(', ')} }` : '';
    return settings.length && `@UntilDestroy(${options})`;
  }

  /** Gives the `bases` and the class `owner`. Call it once, after the sites are added. */
  writeOwner(hierarchy) {
    const { kind, resources } = this;
    if (this.escapes) this.construction.unshift('latest.owner = this;');
    if (!lines(this.init)) this.init.push("log('init');");
    const held = resources.flatMap(({ members, named }) => members.map(named));
    const end = lines(resources.map(({ end, named }) => named(end)));
    const [before, after] = [lines(this.beforeEnd), lines(this.afterEnd)];
    const methods = [kind.methods(this), this.methods];
    const members = this.#libraryMembers(
      lines(this.fields, this.construction, methods, before, after),
    );
    const body = (superCall) => [
      members,
      this.fields,
      lines(this.construction) && block('constructor()', superCall, this.construction),
      methods,
    ];
    const {
      bases,
      parent,
      body: own,
    } = hierarchy({
      held,
      body,
      before: before || (this.needsHook && !end ? "log('hook');" : ''),
      end,
      after,
      decorator: kind.baseDecorator,
    });
    const head = `export class Owner${parent ? ` extends ${parent}` : ''}`;
    return { bases, owner: lines(this.#untilDestroy(), kind.decorator(this), block(head, own)) };
  }

  #writeHost(wrap) {
    const { kind } = this;
    kind.host(this);
    const tag = kind.tag ?? 'div';
    const opening = [tag, kind.attribute, ...this.attributes].filter(Boolean).join(' ');
    const template = wrap(
      [
        ...this.earlierSiblings,
        `<${opening}>`,
        ...this.content,
        `</${tag}>`,
        ...this.laterSiblings,
      ].join(''),
    );
    const lists = listed({
      providers: this.hostProviders,
      viewProviders: this.hostViewProviders,
      hostDirectives: this.hostHostDirectives,
    });
    const poke = kind.hostPoke ?? (lines(this.poke) && 'this.owner?.poke();');
    return lines(
      `@Component({ ${lists}${viewOf(this.hostImports, template)} })`,
      block(
        'export class Probe',
        kind.hostMember,
        this.hostMembers,
        template.includes('heard(') && "heard(value: unknown) { log('heard', value); }",
        method('ngOnInit()', kind.hostInit),
        method('poke()', poke, this.hostPoke),
        method('ngOnDestroy()', this.hostTeardown),
      ),
    );
  }

  /** The whole program, in the format of cases. */
  write({ bases, owner }, { wrap, isSplit }) {
    const host = this.#writeHost(wrap);
    const main = lines(owner, this.lateClasses, host);
    const latest = this.escapes && 'export const latest: { owner?: any } = {};';
    const used = mentioned(DECLARATIONS, lines(this.earlyClasses, bases, main)).map(
      (name) => DECLARATIONS[name],
    );
    const shared = lines(latest, used, this.earlyClasses, bases);
    if (!isSplit || !shared) return withImports(lines(shared, main));
    return lines(
      withImports(main, { './shared': exportsOf(shared) }),
      '--- shared.ts',
      withImports(shared),
    );
  }
}

module.exports = { Program };
