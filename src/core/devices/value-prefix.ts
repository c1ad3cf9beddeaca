// Some files hold several settings, each written as `KEY:VALUE`. `4:1382400` sets only the part `4:` of its file.

/** The key that tells one write to a file from another. Plain values all have the key ''. */
export function prefixOf(value: string): string {
  return value.slice(0, value.indexOf(':') + 1);
}

/** Every part that a value such as `0:787200 4:614400` sets. A value without any sets all of its file, ''. */
export function partsSetBy(value: string): string[] {
  const settings = value.split(/\s+/).filter((word) => /^\w+:./.test(word));
  return settings.length > 0 ? settings.map(prefixOf) : [''];
}
