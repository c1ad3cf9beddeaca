import stringWidth from 'string-width';

/** Fits plain text to widths in terminal cells, of which some characters take two. */

export function cut(text: string, width: number): string {
  if (stringWidth(text) <= width) return text;
  const kept = [...text].slice(0, Math.max(0, width));
  while (kept.length > 0 && stringWidth(kept.join('')) >= width) kept.pop();
  return width > 0 ? `${kept.join('')}…` : '';
}

/** What a name leaves to the device in brackets after it, when both must be cut. */
const DEVICE_SHARE = 0.4;

/** Keeps the end of the name as well as that of its device: `Core 3 (coretemp.1)` differs from others in both. */
export function cutName(text: string, width: number): string {
  const [, name, device] = /^(.+)( \(.+\))$/.exec(text) ?? [];
  if (name === undefined || device === undefined) return cutInMiddle(text, width);
  const shortDevice = cutInMiddle(device, Math.max(width - stringWidth(name), Math.ceil(width * DEVICE_SHARE)));
  return cutInMiddle(name, width - stringWidth(shortDevice)) + shortDevice;
}

function cutInMiddle(text: string, width: number): string {
  if (stringWidth(text) <= width) return text;
  if (width <= 0) return '';
  const end = [...text].slice(-width);
  while (end.length > 0 && stringWidth(end.join('')) > (width - 1) / 2) end.shift();
  const ending = end.join('');
  return cut(text, width - stringWidth(ending)) + ending;
}

export function padded(text: string, width: number): string {
  const shown = cut(text, width);
  return shown + ' '.repeat(Math.max(0, width - stringWidth(shown)));
}

export function rightAligned(text: string, width: number): string {
  return cut(text, width).padStart(width);
}

export function spread(left: string, right: string, width: number): string {
  return right.length < width ? padded(left, width - right.length) + right : padded(left, width);
}
