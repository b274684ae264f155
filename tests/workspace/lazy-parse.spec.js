const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');
const { parseLazily } = require('../../dist/src/workspace/lazy-parse');
const { parse } = require('../../dist/src/workspace/parse');
const { PROJECT_ROOT } = require('../support/workspace');

const FILLER = `    console.log('${'long enough to be deferred '.repeat(3)}');\n`;
const method = (head, code = '') => `  ${head} {\n${FILLER}    ${code}\n  }\n`;
const inClass = (...members) => `class A {\n${members.join('')}}\n`;

function shapeOf({ ast, problem }) {
  const lines = [problem?.message];
  const visit = (node) => {
    lines.push(`${node.kind} ${node.pos} ${node.getStart()} ${node.end} ${node.parent?.pos}`);
    ts.forEachChild(node, visit, (list) => {
      lines.push(`list ${list.pos} ${list.end}`);
      list.forEach(visit);
    });
  };
  visit(ast);
  return lines.join('\n');
}

const isSame = (text) => shapeOf(parseLazily('/a.ts', text)) === shapeOf(parse('/a.ts', text));

describe('a lazy parse gives the tree of a whole one', () => {
  for (const [what, text] of Object.entries({
    'await and yield': inClass(method('async a()', 'await (b);'), method('*c()', 'yield (d);')),
    'braces in literals': inClass(method('a()', "f('}', /[{]/, `${`}`}`); // }"), method('b()')),
    'a closing line in a template': inClass(method('a()', 'f(`\n  }\n`);'), method('b()')),
    'a method in a comment': `/*\n${method('a()')}*/\n${inClass(method('b()'))}`,
    'a method in a template': `f(\`\n${method('a()')}\`);`,
    'uneven indentation': inClass(`  a() {\n${FILLER}    }\n    b() {\n${FILLER}  }\n`),
    'Windows line ends': inClass(method('a()'), method('b(): void')).replaceAll('\n', '\r\n'),
    'an error outside the bodies': inClass(method('a()'), '  b c d;\n'),
  })) {
    it(`with ${what}`, () => expect(isSame(text)).toBeTrue());
  }

  it('on the sources of this package', () => {
    const texts = ['classes', 'workspace'].flatMap((name) => {
      const folder = path.join(PROJECT_ROOT, 'src', name);
      const files = fs.readdirSync(folder).filter((file) => file.endsWith('.ts'));
      return files.map((file) => fs.readFileSync(path.join(folder, file), 'utf8'));
    });
    expect(texts.filter((text) => !isSame(text))).toEqual([]);
    expect(texts.filter((text) => parseLazily('/a.ts', text).isPartial).length).toBeGreaterThan(30);
  });
});
