export interface Encoding {
  readonly name: 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';
  readonly bom: boolean;
}

export const UTF8: Encoding = { name: 'utf-8', bom: false };

const BOM = '\ufeff';

// Bytes 0x80 to 0x9F. The five unassigned ones map to themselves, where codec libraries give
// U+FFFD, so that a file in any other legacy code page is also written back byte for byte.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Whether bytes that were read as UTF-8 are just that, with no BOM. */
export function isPlainUtf8(text: string): boolean {
  return !text.startsWith(BOM) && !text.slice(0, 2).includes('\0') && !text.includes('\ufffd');
}

export function decode(bytes: Buffer): { text: string; encoding: Encoding } {
  const [name, marked] = decodeWithBom(bytes);
  const bom = marked.startsWith(BOM);
  return { text: bom ? marked.slice(1) : marked, encoding: { name, bom } };
}

function decodeWithBom(bytes: Buffer): [Encoding['name'], string] {
  const [first, second] = bytes;
  if (bytes.length % 2 === 0) {
    // Source text starts with ASCII, so UTF-16 with no BOM shows as a zero byte.
    if ((first === 0xff && second === 0xfe) || (first && second === 0)) {
      return ['utf-16le', bytes.toString('utf16le')];
    }
    if ((first === 0xfe && second === 0xff) || (first === 0 && second)) {
      return ['utf-16be', Buffer.from(bytes).swap16().toString('utf16le')];
    }
  }
  const utf8 = bytes.toString();
  if (!utf8.includes('\ufffd') || Buffer.from(utf8).equals(bytes)) return ['utf-8', utf8];
  const hasUtf8Bom = utf8.startsWith(BOM);
  const text = bytes
    .toString('latin1', hasUtf8Bom ? 3 : 0)
    .replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
  return ['windows-1252', hasUtf8Bom ? BOM + text : text];
}

export function encode(text: string, { name, bom }: Encoding): Buffer {
  const marked = bom ? BOM + text : text;
  switch (name) {
    case 'utf-8':
      return Buffer.from(marked);
    case 'utf-16le':
      return Buffer.from(marked, 'utf16le');
    case 'utf-16be':
      return Buffer.from(marked, 'utf16le').swap16();
    case 'windows-1252': {
      const latin1 = text.replace(/[\u0100-\uffff]/g, (character) => {
        const index = WINDOWS_1252.indexOf(character);
        return index < 0 ? '?' : String.fromCharCode(0x80 + index);
      });
      return Buffer.concat([Buffer.from(bom ? BOM : ''), Buffer.from(latin1, 'latin1')]);
    }
  }
}
