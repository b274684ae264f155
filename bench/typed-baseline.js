// The least that a typed linter must do for missing-super-call: build the program, and ask the
// checker for the base's version of each hook. It prints the number of overrides that skip it.
const path = require('node:path');
const ts = require(require.resolve('typescript', { paths: [process.cwd()] }));

const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(
  path.resolve(process.argv[2]),
  {},
  ts.sys,
);
const program = ts.createProgram(fileNames, options);
const checker = program.getTypeChecker();
let missing = 0;

function visit(node) {
  const isHook =
    ts.isMethodDeclaration(node) &&
    node.body &&
    ts.isClassLike(node.parent) &&
    /^ng(On|Do|After)/.test(node.name.text);
  if (isHook && !node.body.getText().includes(`super.${node.name.text}`)) {
    const bases = checker.getTypeAtLocation(node.parent).getBaseTypes() ?? [];
    const inherited = bases.flatMap((base) => base.getProperty(node.name.text)?.declarations ?? []);
    if (inherited.some(({ body }) => body?.statements.length !== 0)) missing++;
  }
  ts.forEachChild(node, visit);
}

for (const file of program.getSourceFiles()) if (!file.isDeclarationFile) visit(file);
console.log(missing);
