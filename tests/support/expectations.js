function filesIn(files, name) {
  return Object.fromEntries(
    Object.entries(files).filter(([file]) => file.startsWith(`src/${name}/`)),
  );
}

/** Holds one case to the words of its heading, given the runs before and after a migration. */
function expectCase({ name, words }, before, after) {
  const own = (errors) => errors.filter((error) => error.startsWith(`src/${name}/`));
  const text = Object.values(filesIn(after.files, name)).join('\n');
  const occurs = (word) =>
    new RegExp(`(?<![\\w$])${word.replaceAll('$', '\\$')}(?![\\w$])`).test(text);
  expect(own(before.errors)).withContext('errors of the input').toEqual([]);
  expect(before.traces[name].join()).withContext('trace of the input').not.toContain('threw');
  expect(own(after.errors)).withContext(text).toEqual([]);
  expect((words.gone?.split(',') ?? []).filter(occurs))
    .withContext(`words left in\n${text}`)
    .toEqual([]);
  expect((words.has?.split(',') ?? []).filter((word) => !occurs(word)))
    .withContext(`words missing in\n${text}`)
    .toEqual([]);
  if (words.skip && !words.gone && !words.has)
    expect(filesIn(after.files, name)).toEqual(filesIn(before.files, name));

  const trace = before.traces[name];
  if (words.leaked) expect(trace.at(-1)).not.toBe('leaks: 0');
  const expected = words.leaked
    ? [...trace.slice(0, trace.indexOf('destroyed') + 1), 'leaks: 0']
    : trace;
  expect(after.traces[name]).withContext(text).toEqual(expected);
}

module.exports = { expectCase, filesIn };
