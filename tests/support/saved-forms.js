const inUtf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const withoutEmoji = (text) => text.replaceAll('🛟 救', '');

/** Ways in which people save a file. Each takes clean text, and gives the bytes on disk. */
const SAVED_FORMS = {
  clean: (text) => Buffer.from(text),
  'a BOM': (text) => Buffer.from(`\ufeff${text}`),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'mixed line ends': (text) => Buffer.from(text.replace(/^(\/\/.*|<!--.*)\n/gm, '$1\r\n')),
  tabs: (text) =>
    Buffer.from(text.replace(/^( {2})+/gm, (indent) => '\t'.repeat(indent.length / 2))),
  'no semicolons': (text) => Buffer.from(text.replace(/;$/gm, '')),
  'double quotes': (text) => Buffer.from(text.replaceAll("'", '"')),
  'Windows-1252': (text) => Buffer.from(withoutEmoji(text).replaceAll('€', '\x80'), 'latin1'),
  'UTF-16 LE': inUtf16,
  'UTF-16 BE': (text) => inUtf16(text).swap16(),
};

module.exports = { SAVED_FORMS };
