// Prints the median time, in seconds, that the plugin's rules take on a changed file in a warm process.
const fs = require('node:fs');
const { ESLint } = require('eslint');
const lifeguard = require('ng-lifeguard/eslint');
const { parser } = require('typescript-eslint');
const { median } = require('./measure');

async function main(files) {
  const overrideConfig = [
    { files: ['**/*.ts'], languageOptions: { parser } },
    lifeguard.configs.recommended,
  ];
  const eslint = new ESLint({ overrideConfigFile: true, overrideConfig, stats: true });
  const timeOf = async (filePath, edit) => {
    const [{ stats }] = await eslint.lintText(
      `${fs.readFileSync(filePath, 'utf8')}// Edit ${edit}.\n`,
      { filePath },
    );
    return (
      Object.values(stats.times.passes[0].rules).reduce((sum, { total }) => sum + total, 0) / 1000
    );
  };
  const medians = [];
  for (const file of files) {
    const times = [];
    for (let edit = 0; edit < 7; edit++) times.push(await timeOf(file, edit));
    medians.push(median(times));
  }
  console.log(JSON.stringify({ median: median(medians), slowest: Math.max(...medians) }));
}

main(process.argv.slice(2));
