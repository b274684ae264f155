// A consumer has an `observer`, or it needs a guard in the pipe and is a `statement` or a `member`.
// `said` stands for the site's own label.

const NEXT = "(value) => log('said', value)";
const SETTLED = `.then((value) => log('said resolved', value), (error) => log('said rejected', error.name));`;
const onComplete = (code) => ({ observer: `{ next: ${NEXT}, complete: () => ${code} }` });
const statement = (write) => ({ statement: write });

// An error gets past a takeWhile that is waiting for its next value.
const free = {
  'observer with error': {
    observer: `{ next: ${NEXT}, error: (error) => log('said', error.name) }`,
  },
};

const plain = {
  callback: { observer: NEXT },
  function: { observer: 'log' },
  method: { observer: '(value) => this.note(value)' },
};

const hazards = {
  nothing: { observer: '' },
  'complete that logs': onComplete("log('said complete')"),
  'complete that emits': onComplete('source$.next(-6)'),
  'complete that writes an output': onComplete("this.changed.emit('complete')"),
  'complete that writes a model': onComplete('this.busy.set(false)'),
  'complete that writes state': onComplete('(state.isOpen = true)'),
  'complete that saves': onComplete('this.save()'),
  'complete as third argument': { observer: `${NEXT}, null, () => log('said complete')` },
  'value that writes an output': { observer: '(value) => this.changed.emit(value)' },
  'observer in a constant': { observer: 'listener' },
  'subject as observer': { observer: 'relay()' },
  'teardown added': { observer: NEXT, suffix: '.add(() => source$.next(-6))' },
  firstValueFrom: statement((stream) => `firstValueFrom(${stream}.pipe(skip(5)))${SETTLED}`),
  lastValueFrom: statement((stream) => `lastValueFrom(${stream})${SETTLED}`),
  toPromise: statement((stream) => `${stream}.toPromise()${SETTLED}`),
  forEach: statement((stream) => `${stream}.forEach(${NEXT})${SETTLED}`),
  concat: statement((stream) => `concat(${stream}, this.api.save()).subscribe(${NEXT});`),
  forkJoin: statement((stream) => `forkJoin([${stream}, of(0)]).subscribe(${NEXT});`),
  merge: statement((stream) => `merge(${stream}, source$).subscribe(${NEXT});`),
  'inner stream': statement(
    (stream) => `source$.pipe(concatMap(() => ${stream})).subscribe(${NEXT});`,
  ),
  'late inner stream': statement(
    (stream) => `timer(1).pipe(switchMap(() => ${stream})).subscribe(${NEXT});`,
  ),
  'handed to a function': statement((stream) => `collect(${stream});`),
  'subscribed late': statement(
    (stream) => `{\n  const later = ${stream};\n  setTimeout(() => later.subscribe(${NEXT}));\n}`,
  ),
  'stream in a field': {
    member: (stream) => `said = ${stream};`,
    init: 'this.said.pipe(toArray()).subscribe(log);',
  },
  output: {
    member: (stream, { isElement }) => `${isElement ? '@Output() ' : ''}said = ${stream};`,
    binding: '(said)="heard($event)"',
  },
  outputFromObservable: {
    member: (stream, { isElement }) =>
      `said = ${isElement ? `outputFromObservable(${stream})` : stream};`,
    binding: '(said)="heard($event)"',
  },
  'async pipe': { member: (stream) => `said = ${stream};`, template: '{{ said | async }}' },
  toSignal: {
    member: (stream) => `said = toSignal(${stream}.pipe(catchError(() => of('failed'))));`,
    init: "setTimeout(() => log('said', this.said()), 4);",
    template: '{{ said() }}',
  },
};

module.exports = { weight: 5, plain, free, hazards };
