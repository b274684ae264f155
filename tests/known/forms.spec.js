require('../support/angular');
const { FormArray, FormControl, FormGroup } = require('@angular/forms');
const { CALLS } = require('../../dist/src/known/calls');
const { rowFor } = require('../../dist/src/known/rows');
const { FORM_EMIT_METHODS, STATUS_ONLY_METHODS } = require('../../dist/src/known/emit-methods');

const control = () => new FormControl('');
const FORMS = {
  control,
  group: () => new FormGroup({ a: control() }),
  array: () => new FormArray([control()]),
};

/** What a method needs before its options. */
function argumentsFor(name, form) {
  const given = {
    setValue: [form.value],
    patchValue: [form.value],
    reset: [form.value],
    setErrors: [{ wrong: true }],
    removeControl: ['a'],
    removeAt: [0],
    push: [control()],
    insert: [0, control()],
    addControl: ['b', control()],
    registerControl: ['b', control()],
    setControl: [form instanceof FormArray ? 0 : 'a', control()],
    setParent: [null],
  };
  return given[name] ?? (/Validators?$|^register|^get$|Error$/.test(name) ? [() => null] : []);
}

function streamsThatEmit(make, name, ...options) {
  const form = make();
  const heard = new Set();
  for (const stream of ['valueChanges', 'statusChanges', 'events'])
    form[stream].subscribe(() => heard.add(stream));
  form[name](...argumentsFor(name, form), ...options);
  return [...heard];
}

function methodsOf(form) {
  const names = [];
  for (
    let type = Object.getPrototypeOf(form);
    type !== Object.prototype;
    type = Object.getPrototypeOf(type)
  ) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(type)))
      if (typeof value === 'function' && !/^(_|constructor$|get$|(get|has)Error$)/.test(name))
        names.push(name);
  }
  return names;
}

for (const [kind, make] of Object.entries(FORMS)) {
  describe(`the table of forms, for a ${kind},`, () => {
    const methods = methodsOf(make());
    const listed = methods.filter((name) => FORM_EMIT_METHODS.has(name));

    it('has every method that makes it emit', () => {
      const emitting = methods.filter((name) => streamsThatEmit(make, name).length);
      expect(emitting).toContain('setValue');
      expect(listed).toEqual(jasmine.arrayContaining(emitting));
    });

    it('knows where each takes the option that silences it', () => {
      for (const name of listed) {
        expect(argumentsFor(name, make()).length)
          .withContext(name)
          .toBe(FORM_EMIT_METHODS.get(name));
        const heard = streamsThatEmit(make, name, { emitEvent: false });
        expect(heard.filter((stream) => stream !== 'events'))
          .withContext(name)
          .toEqual([]);
      }
    });

    it('has none that emits among the calls that run no listener', () => {
      const quiet = methods.filter((name) => rowFor(CALLS, { library: '@angular/forms', name }));
      expect(quiet).toContain('setValidators');
      expect(quiet.filter((name) => streamsThatEmit(make, name).length)).toEqual([]);
    });

    it('knows those that tell of no value', () => {
      for (const name of listed.filter((each) => STATUS_ONLY_METHODS.test(each)))
        expect(streamsThatEmit(make, name)).withContext(name).not.toContain('valueChanges');
    });
  });
}
