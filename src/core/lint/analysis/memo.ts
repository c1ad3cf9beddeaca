import type { Config } from '../../config/types.js';

/** Works something out once for each config, however many rules ask. */
export function perConfig<T>(compute: (config: Config) => T): (config: Config) => T {
  const results = new WeakMap<Config, T>();
  return (config) => {
    if (!results.has(config)) results.set(config, compute(config));
    return results.get(config)!;
  };
}

/** Works something out once for each name in a config, however many lines use the name. */
export function perName<T>(compute: (config: Config, name: string) => T): (config: Config, name: string) => T {
  const resultsOf = perConfig(() => new Map<string, T>());
  return (config, name) => {
    const results = resultsOf(config);
    if (!results.has(name)) results.set(name, compute(config, name));
    return results.get(name)!;
  };
}
