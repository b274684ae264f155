const rx = require('rxjs');
const operators = require('rxjs/operators');
const { RXJS_COMBINERS, RXJS_OPERATORS } = require('../../dist/src/known/operators');

/** Arguments for each operator that needs some. `other` is a stream that stays open. */
function argumentsFor(name, other) {
  const rows = [
    [
      /^(auditTime|bufferTime|debounceTime|delay|sampleTime|throttleTime|timeout|windowTime)$/,
      [50],
    ],
    [/^(bufferCount|elementAt|skip|skipLast|take|takeLast|windowCount|repeat|retry)$/, [2]],
    [/^(bufferToggle|windowToggle)$/, [rx.of(1), () => other]],
    [
      /^(audit|debounce|delayWhen|throttle|bufferWhen|windowWhen|catchError|expand)$/,
      [() => other],
    ],
    [/Map$|^(repeatWhen|retryWhen)$/, [() => other]],
    [/^(mergeScan|switchScan)$/, [() => other, 0]],
    [/^timeoutWith$/, [50, other]],
    [/MapTo$|With$(?<!startWith|endWith)|Until$|^(buffer|window|sample|sequenceEqual)$/, [other]],
    [/^(combineLatest|concat|merge|race|zip|onErrorResumeNext|withLatestFrom)$/, [other]],
    [/^(observeOn|subscribeOn)$/, [rx.asyncScheduler]],
    [/^(every|filter|takeWhile|map|groupBy|finalize|reduce|scan)$/, [() => true]],
    [/^(find|findIndex|skipWhile)$/, [() => false]],
    [/^(connect)$/, [(shared) => shared]],
    [/^(multicast)$/, [new rx.Subject()]],
    [/^(defaultIfEmpty|distinctUntilKeyChanged|endWith|mapTo|pluck|startWith)$/, ['key']],
  ];
  return rows.find(([pattern]) => pattern.test(name))?.[1] ?? [];
}

/** Subscribes through an operator, sends some values, and says what the step `then` brought about. */
function observe(name, values, then) {
  const [source, other] = [new rx.Subject(), new rx.Subject()];
  const make = operators[name] ?? rx[name];
  const before = name === 'refCount' ? source.pipe(operators.publish()) : source;
  const stream = before.pipe(make(...argumentsFor(name, other)));
  const seen = [];
  const subscription = stream.subscribe({
    next: () => seen.push('next'),
    error: () => seen.push('error'),
    complete: () => seen.push('complete'),
  });
  const connection = name === 'refCount' ? undefined : stream.connect?.();
  const value = () =>
    name === 'dematerialize' ? { kind: 'N', value: 1 } : /All$|^exhaust$/.test(name) ? other : 1;
  for (let count = 0; count < values; count++) source.next(value());
  const [early, hadOther] = [seen.splice(0), other.observed];
  then({ source, subscription });
  const result = {
    early,
    seen: [...seen],
    source: source.observed,
    joined: !hadOther && other.observed,
  };
  subscription.unsubscribe();
  connection?.unsubscribe();
  return result;
}

describe('the table of operators', () => {
  it('has a row for each operator that RxJS exports, and no other', () => {
    expect(Object.keys(RXJS_OPERATORS)).toEqual(
      jasmine.arrayWithExactContents([...Object.keys(operators), 'onErrorResumeNextWith']),
    );
    expect(Object.keys(RXJS_COMBINERS).filter((name) => !rx[name])).toEqual([]);
  });

  // It gives two streams, and so cannot stand in a pipe.
  for (const name of Object.keys(RXJS_OPERATORS).filter((other) => other !== 'partition')) {
    it(`says all that ${name} does in RxJS`, () => {
      const traits = RXJS_OPERATORS[name];
      const shown = new Set();
      for (const values of [0, 1, 3]) {
        const { early, seen, joined } = observe(name, values, ({ source }) => source.complete());
        const isOver = early.includes('complete') || early.includes('error');
        if (seen.includes('next')) shown.add('flushes');
        if (seen.includes('error')) shown.add('fails');
        if (joined) shown.add('continues');
        if (!isOver && !seen.includes('complete') && !seen.includes('error'))
          shown.add(name === 'subscribeOn' ? 'resubscribes' : 'outlives');
        if (early.includes('complete') && !traits.includes('limits')) shown.add('stops');
        if (traits.includes('defers')) expect(early).toEqual([]);
        if (traits.includes('limits') && values === 3 && !name.startsWith('find'))
          expect(early).toContain('complete');
      }
      if (observe(name, 1, ({ subscription }) => subscription.unsubscribe()).source)
        shown.add('keepsSource');
      expect([...shown].filter((trait) => !traits.includes(trait))).toEqual([]);
    });
  }
});
