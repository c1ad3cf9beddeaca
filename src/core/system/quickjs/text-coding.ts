// The part of the web's `TextEncoder` and `TextDecoder` that we use.
import { native } from './native.js';

const LONE_SURROGATES = /\p{Cs}/gu;
/** Names that the web reads as a wider encoding than the C library does, or that the library does not know. */
const ALIASES: [RegExp, string][] = [
  [/^utf-?8$/, 'utf-8'],
  [/^((us-)?ascii|ansi_x3.4-1968|x-cp1252|l1|iso_?8859[-_]?1|cp819|ibm819)$/, 'windows-1252'],
  [/^(gb_?2312(-80)?|x-gbk|gbk)$/, 'gb18030'],
  [/^(windows-31j|ms932|ms_kanji|x-sjis)$/, 'shift_jis'],
  [/^(ks_c_5601-198[79]|windows-949)$/, 'euc-kr'],
  [/^(latin2|l2)$/, 'iso-8859-2'],
  [/^cyrillic$/, 'iso-8859-5'],
  [/^greek$/, 'iso-8859-7'],
  [/^(hebrew|iso-8859-8-i)$/, 'iso-8859-8'],
  [/^(latin5|l5|iso[-_]?8859-?9)$/, 'windows-1254'],
  [/^l9$/, 'iso-8859-15'],
  [/^(windows|dos)-874$/, 'tis-620'],
  [/^ibm866$/, 'cp866'],
];
/** A character of several bytes, as much of one as is there, or a stray byte. */
const SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|(\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]?|(\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{0,2}|[\x80-\xff]/g;

/** The web puts one replacement in the place of each damaged sequence. QuickJS counts otherwise, and takes surrogates. */
function fromDoubtfulUtf8(bytes: Uint8Array): string {
  const characters = Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
  return characters.replace(SEQUENCE, (sequence) => {
    const text = native.fromUtf8(Uint8Array.from(sequence, (character) => character.charCodeAt(0)));
    return text.includes('\ufffd') ? '\ufffd' : text;
  });
}

/** UTF-8 has no form for half of a pair, but QuickJS gives it one. */
function wellFormed(text: string): string {
  return text.replace(LONE_SURROGATES, '\ufffd');
}

export class Utf8Encoder {
  encode(text: string): Uint8Array {
    const bytes = native.toUtf8(text);
    return bytes.length === text.length ? bytes : native.toUtf8(wellFormed(text));
  }
}

export class Decoder {
  readonly encoding: string;

  constructor(
    label = 'utf-8',
    private readonly options: { fatal?: boolean; ignoreBOM?: boolean } = {},
  ) {
    const name = label.toLowerCase();
    this.encoding = ALIASES.find(([pattern]) => pattern.test(name))?.[1] ?? name;
    const nothing = new Uint8Array(0);
    if (native.iconv(this.encoding, nothing, nothing) < 0) throw new RangeError(`There is no encoding "${label}".`);
  }

  decode(bytes: Uint8Array): string {
    const text = this.encoding === 'utf-8' ? this.fromUtf8(bytes) : this.convert(bytes);
    return this.options.ignoreBOM ? text : text.replace(/^\ufeff/, '');
  }

  private fromUtf8(bytes: Uint8Array): string {
    const raw = native.fromUtf8(bytes);
    const isDoubtful = raw.includes('\ufffd') || (raw.length < bytes.length && bytes.includes(0xed));
    const text = isDoubtful ? fromDoubtfulUtf8(bytes) : raw;
    if (this.options.fatal) {
      const again = native.toUtf8(text);
      const isSame = again.length === bytes.length && again.every((byte, at) => byte === bytes[at]);
      if (!isSame) throw new TypeError('It is not valid UTF-8.');
    }
    return text;
  }

  private convert(bytes: Uint8Array): string {
    const result = new Uint8Array(4 * bytes.length);
    return native.fromUtf8(result.subarray(0, native.iconv(this.encoding, bytes, result)));
  }
}
