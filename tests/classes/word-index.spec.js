const { ClassGraph } = require('../../dist/src/classes/class-graph');
const { identifiersNamed } = require('../../dist/src/classes/references');
const { sourcesWithWord } = require('../../dist/src/classes/word-index');
const { UTF8 } = require('../../dist/src/workspace/encoding');
const { TextFile } = require('../../dist/src/workspace/text-file');
const { wordPattern } = require('../../dist/src/workspace/text');
const fc = require('fast-check');

describe('the word index', () => {
  it('finds just the files that a search of each text finds', () => {
    const word = fc.string({ unit: fc.constantFrom(...'aB$_9é'), minLength: 1, maxLength: 4 });
    const text = fc
      .array(fc.oneof(word, fc.constantFrom(' ', '.', '\n', '救')))
      .map((parts) => parts.join(''));
    fc.assert(
      fc.property(fc.array(text), word, (texts, sought) => {
        const sources = texts.map((content, index) => new TextFile(`/${index}.ts`, content, UTF8));
        expect(sourcesWithWord(new ClassGraph({ sources }), sought)).toEqual(
          sources.filter((file) => wordPattern([sought]).test(file.text)),
        );
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('leads to each identifier with a name, past comments, strings and long chains', () => {
    const text = `// item
      @Tag(item) class A<item> { /* item */ run(items = 'item') { return \`\${item}\`; } }
      const sum = ${Array(50).fill('item + other').join(' + ')}; a.item; // item`;
    expect(identifiersNamed(new TextFile('/a.ts', text, UTF8), 'item').length).toBe(54);
  });
});
