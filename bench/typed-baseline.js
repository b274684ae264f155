// The least that a typed linter must do for missing-super-call: build the program, and ask the checker
// for the base's version of each hook of a subclass. It prints a row for each override, as JSON.
const path = require('node:path');
const ts = require('typescript');

const HOOK = /^ng(OnChanges|OnInit|DoCheck|After(Content|View)(Init|Checked)|OnDestroy)$/;

const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(
  path.resolve(process.argv[2]),
  {},
  ts.sys,
);
const program = ts.createProgram(fileNames, options);
const checker = program.getTypeChecker();
const rows = [];

function reachesSuper(node, hook) {
  const isAccess =
    ts.isPropertyAccessExpression(node) &&
    node.expression.kind === ts.SyntaxKind.SuperKeyword &&
    node.name.text === hook;
  return isAccess || ts.forEachChild(node, (child) => reachesSuper(child, hook));
}

function judge(subclass) {
  for (const { name } of subclass.members.filter(
    (member) => ts.isMethodDeclaration(member) && member.body,
  )) {
    if (!HOOK.test(name.text)) continue;
    const [base] = checker.getBaseTypes(checker.getDeclaredTypeOfSymbol(subclass.symbol));
    const inherited = base?.getProperty(name.text)?.declarations ?? [];
    if (inherited.some(({ body }) => body?.statements.length))
      rows.push({
        class: subclass.name?.text,
        verdict: reachesSuper(subclass, name.text) ? 'called' : 'missing',
      });
  }
}

function visit(node) {
  if (
    ts.isClassLike(node) &&
    node.heritageClauses?.some(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
  )
    judge(node);
  ts.forEachChild(node, visit);
}

for (const file of program.getSourceFiles())
  if (!file.isDeclarationFile && !file.fileName.includes('/node_modules/')) visit(file);
console.log(JSON.stringify(rows));
