const { memoized, recursively } = require('../../dist/src/classes/memo');

describe('queries that ask each other', () => {
  const edges = { a: ['b'], b: ['a', 'c'], c: [] };
  const reachedFrom = memoized((owner, name) => {
    const find = () => [name, ...edges[name].flatMap((next) => reachedFrom(owner, next))];
    const found = recursively(owner, reachedFrom, name, find);
    return found === 'cycle' ? [] : found;
  });

  it('give the same answers whichever is asked first', () => {
    for (const order of [
      ['a', 'b'],
      ['b', 'a'],
    ]) {
      const owner = {};
      for (const name of order) expect(new Set(reachedFrom(owner, name))).toEqual(new Set('abc'));
    }
  });

  it('keep an answer that no cycle has cut short', () => {
    const owner = {};
    expect(reachedFrom(owner, 'a')).toBe(reachedFrom(owner, 'a'));
  });

  it('give up on endless nesting, and start afresh afterwards', () => {
    const owner = {};
    const endless = () => recursively(owner, endless, undefined, endless);
    expect(endless()).toBe('too-large');
    expect(recursively(owner, endless, undefined, () => 'done')).toBe('done');
  });
});
