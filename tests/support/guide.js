const { run } = require('./real-cli');
const { readFile, writeFiles } = require('./workspace');

/** A `diff` block names its file in the first line. One that removes nothing makes the file. */
function applyDiff(root, block) {
  const name = /^--- (.*)/.exec(block)[1];
  const [removed, added] = [/^-(?!--)(.*\n)/gm, /^\+(.*\n)/gm].map((sign) =>
    [...block.matchAll(sign)].map(([, line]) => line).join(''),
  );
  const text = removed && readFile(root, name);
  if (!text.includes(removed)) throw new Error(`${name} lacks:\n${removed}`);
  writeFiles(root, { [name]: text.replace(removed, () => added) });
}

/** Makes the edits of a guide and runs its commands. Gives its text with their output, and those that failed. */
function walkGuide(root, guide) {
  const failed = [];
  const transcript = (line) => {
    const { status, stdout } = run(root, `${line.slice('$ '.length)} 2>&1`);
    if (status) failed.push(line);
    return `${line}\n${stdout.replace(/ +$/gm, '')}`;
  };
  const text = guide.replace(/^```(console|diff)\n([^]*?)^```$/gm, (whole, kind, block) => {
    if (kind === 'console')
      return `\`\`\`console\n${block
        .match(/^\$ .*/gm)
        .map(transcript)
        .join('\n')}\`\`\``;
    applyDiff(root, block);
    return whole;
  });
  return { text, failed };
}

module.exports = { walkGuide };
