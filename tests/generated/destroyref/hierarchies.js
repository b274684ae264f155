// How the owner's code is spread over classes. Each option takes the pieces and gives `bases`,
// which can be in a file of their own, and the `parent` and `body` of the class `Owner`.
const { block, lines, method } = require('../writing');

const visible = (modifier, members) => members.map((member) => `${modifier} ${member}`);
const hook = (...body) => method('ngOnDestroy()', body);
const abstract = ({ decorator }, head, ...body) =>
  lines(decorator, block(`export abstract class ${head}`, body));
const holding = (pieces) =>
  abstract(pieces, 'Base', visible('protected', pieces.held), hook(pieces.end));

/** The hook of a class whose parent ends the streams. */
function around({ before, end, after }, call = 'super.ngOnDestroy();', isNeeded = false) {
  if (!end) return hook(before, after);
  return (before || after || isNeeded) && block('override ngOnDestroy()', before, call, after);
}

const heirThat = (call, rest) => (pieces) => ({
  bases: holding(pieces),
  parent: 'Base',
  body: [pieces.body('super();'), around(pieces, call, true)],
  ...rest,
});

const heir = (pieces) => ({
  bases: holding(pieces),
  parent: 'Base',
  body: [pieces.body('super();'), around(pieces)],
});

const plain = {
  own: ({ held, body, before, end, after }) => ({
    body: [visible('private', held), body(), hook(before, end, after)],
  }),
  base: heir,
  middle: (pieces) => ({
    bases: lines(
      holding(pieces),
      abstract(pieces, 'Middle extends Base', pieces.body('super();'), around(pieces)),
    ),
    parent: 'Middle',
  }),
  'all in the base': (pieces) => ({
    bases: abstract(
      pieces,
      'Base',
      visible('protected', pieces.held),
      pieces.body(),
      hook(pieces.end),
    ),
    parent: 'Base',
    body: around(pieces),
  }),
  mixin: (pieces) => ({
    ...heir(pieces),
    bases: block(
      'export function Ending<T extends new (...args: any[]) => object>(Parent: T)',
      `${block('return class extends Parent', pieces.held, hook(pieces.end))};`,
    ),
    parent: 'Ending(class {})',
  }),
};

const free = {
  'template method': (pieces) => ({
    bases: abstract(
      pieces,
      'Base',
      visible('protected', pieces.held),
      hook('this.leaving();', pieces.end, 'this.left();'),
      'protected leaving() {}',
      'protected left() {}',
    ),
    parent: 'Base',
    body: [
      pieces.body('super();'),
      method('protected override leaving()', pieces.before),
      method('protected override left()', pieces.after),
    ],
  }),
};

const hazards = {
  'forgotten super': Object.assign(heirThat("log('own hook');"), { leaks: true }),
  'super on a condition': Object.assign(heirThat('if (state.isOpen) super.ngOnDestroy();'), {
    leaks: true,
  }),
  'super in a timer': heirThat('setTimeout(() => super.ngOnDestroy());'),
  'super twice': heirThat('super.ngOnDestroy();\nsource$.next(-9);\nsuper.ngOnDestroy();'),
  'redeclared members': (pieces) => {
    const { body, ...rest } = heir(pieces);
    const fields = pieces.held.filter((member) => /^\w+(: [^=]+)? = /.test(member));
    return { ...rest, body: [visible('protected override', fields), body] };
  },
  'base that emits after the end': (pieces) =>
    heir({ ...pieces, end: lines(pieces.end, 'source$.next(-9);') }),
  'stray heir': (pieces) => ({
    ...heir(pieces),
    bases: lines(
      holding(pieces),
      abstract(pieces, 'Stray extends Base', block('restart()', pieces.end)),
    ),
  }),
  'hook as a property': Object.assign(
    ({ held, body, before, end, after }) => ({
      body: [
        visible('private', held),
        body(),
        `${block('ngOnDestroy = () =>', before, end, after)};`,
      ],
    }),
    { leaks: true },
  ),
};

module.exports = { weight: 3, plain, free, hazards };
