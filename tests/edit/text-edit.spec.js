const { stringLiteral } = require('../../dist/src/edit/imports');
const { applyEdits } = require('../../dist/src/edit/text-edit');

const apply = (...edits) =>
  applyEdits(
    '0123456789',
    edits.map(([start, end, text = '']) => ({ start, end, text })),
  );

describe('applyEdits', () => {
  it('joins edits that agree', () => {
    expect(apply([1, 5], [3, 7], [4, 4, 'a'])).toBe('0a789');
    expect(apply([2, 4], [1, 5], [1, 5, 'a'], [5, 6, 'b'], [1, 1, 'c'])).toBe('0cab6789');
  });

  it('throws where an edit overlaps a replacement', () => {
    for (const other of [
      [3, 7, 'b'],
      [2, 5, 'a'],
      [3, 3, 'b'],
      [4, 7],
      [0, 9],
    ])
      expect(() => apply([2, 5, 'a'], other)).toThrowError(/Two edits overlap/);
  });
});

describe('stringLiteral', () => {
  it('gives code for the same string, in either quotes', () => {
    for (const value of ["./bob's/a", './say "hi"/a', './a\\"b\\', './a\nb', './$&/zł'])
      for (const quote of ["'", '"']) expect(eval(stringLiteral(value, quote))).toBe(value);
  });
});
