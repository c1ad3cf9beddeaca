/** Maps become objects. An open end of a range becomes `null`, as any infinite number does. */
export function plainJson(result: unknown): unknown {
  const replacer = (_: string, value: unknown): unknown => (value instanceof Map ? Object.fromEntries(value) : value);
  return JSON.parse(JSON.stringify(result, replacer));
}
