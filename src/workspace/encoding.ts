/** As TypeScript reads a file: UTF-16 by its byte order mark, and else UTF-8. */
export type Encoding = 'utf-8' | 'utf-8-bom' | 'utf-16le' | 'utf-16be';

const BOM = '\ufeff';

/**
 * A file in a legacy code page has bytes that are no UTF-8, and the compiler reads each as U+FFFD.
 * Here each stands as a lone surrogate, which no UTF-8 decodes to, and which holds the byte. So the
 * byte is written back as it was, wherever an edit moves its text.
 */
const RAW_BYTES = /([\udc80-\udcff]+)/u;
const RAW_OFFSET = 0xdc00;

export function decode(bytes: Buffer): { text: string; encoding: Encoding } {
  const mark = bytes.toString('hex', 0, 3);
  const pairs = bytes.subarray(2, bytes.length & ~1);
  if (mark.startsWith('fffe')) return { text: pairs.toString('utf16le'), encoding: 'utf-16le' };
  if (mark.startsWith('feff'))
    return { text: Buffer.from(pairs).swap16().toString('utf16le'), encoding: 'utf-16be' };
  return mark === 'efbbbf'
    ? { text: fromUtf8(bytes.subarray(3)), encoding: 'utf-8-bom' }
    : { text: fromUtf8(bytes), encoding: 'utf-8' };
}

function fromUtf8(bytes: Buffer): string {
  const text = bytes.toString();
  if (!text.includes('\ufffd')) return text;
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (latin1) => {
    const run = Buffer.from(latin1, 'latin1');
    return Buffer.from(run.toString()).equals(run)
      ? run.toString()
      : Array.from(run, (byte) => String.fromCharCode(RAW_OFFSET + byte)).join('');
  });
}

export function encode(text: string, encoding: Encoding): Buffer {
  const marked = encoding === 'utf-8' ? text : BOM + text;
  if (encoding === 'utf-16le') return Buffer.from(marked, 'utf16le');
  if (encoding === 'utf-16be') return Buffer.from(marked, 'utf16le').swap16();
  // Latin-1 writes the low byte of each character, which is the one that a surrogate holds.
  return Buffer.concat(
    marked.split(RAW_BYTES).map((part, index) => Buffer.from(part, index % 2 ? 'latin1' : 'utf8')),
  );
}

/** Whether a text holds bytes of a legacy code page. */
export function hasRawBytes(text: string): boolean {
  return RAW_BYTES.test(text);
}
