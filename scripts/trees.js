// Made-up sysfs trees, for the build and the benchmarks.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** A directory with these files, removed at exit. */
export function scratch(files = {}) {
  const root = mkdtempSync(join(tmpdir(), 'thermanager-bench-'));
  process.on('exit', () => rmSync(root, { recursive: true, force: true }));
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), `${content}\n`);
  }
  return root;
}

/** Four zones, four CPUs and a chip with eight temperatures, as in a laptop. */
export function laptopFiles() {
  const devices = (count, directory, files) =>
    Array.from({ length: count }, (_, index) =>
      Object.entries(files(index)).map(([name, text]) => [`${directory(index)}/${name}`, text]),
    );
  return Object.fromEntries(
    [
      devices(
        4,
        (index) => `sys/class/thermal/thermal_zone${index}`,
        (index) => ({
          type: `zone${index}`,
          temp: 45000,
          mode: 'enabled',
          policy: 'step_wise',
          trip_point_0_type: 'critical',
          trip_point_0_temp: 105000,
        }),
      ),
      devices(
        4,
        (index) => `sys/devices/system/cpu/cpufreq/policy${index}`,
        (index) => ({
          related_cpus: index,
          scaling_cur_freq: 800000,
          scaling_max_freq: 3000000,
          cpuinfo_min_freq: 400000,
          cpuinfo_max_freq: 3000000,
        }),
      ),
      devices(
        8,
        () => 'sys/class/hwmon/hwmon0',
        (index) => ({
          name: 'coretemp',
          [`temp${index + 1}_input`]: 45000,
          [`temp${index + 1}_label`]: `Core ${index}`,
          [`temp${index + 1}_crit`]: 100000,
        }),
      ),
    ].flat(2),
  );
}
