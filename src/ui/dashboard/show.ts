import { readLiveStatus } from '../../core/daemon/live-status.js';
import type { Sysfs } from '../../core/system/sysfs.js';
import type { ConfigMonitor } from '../../core/monitor/config-monitor.js';
import type { Sample } from '../../core/monitor/sampler.js';
import type { Tick } from '../../core/monitor/ticks.js';
import { HALT_WARNING } from '../readings.js';
import { Dashboard } from './dashboard.js';
import { rowsOf } from './rows.js';
import { Screen } from './screen.js';

export interface DashboardOptions {
  title: string;
  intervalMs: number;
  sysfs: Sysfs;
  monitor: ConfigMonitor | undefined;
  /** Must end the samples. */
  quit(): void;
}

const QUIT_KEYS = ['q', 'ctrl-c', 'ctrl-d'];

/** Shows the samples on the whole terminal until they end, and then gives it back. */
export async function showDashboard(samples: AsyncIterable<Sample & Tick>, options: DashboardOptions): Promise<void> {
  const { title, intervalMs, sysfs, monitor } = options;
  const dashboard = new Dashboard({ title, intervalMs });
  const draw = () => screen.draw(dashboard.frame(screen.size));
  const screen: Screen = new Screen({
    onInvalid: draw,
    onKey(key) {
      if (QUIT_KEYS.includes(key)) return options.quit();
      dashboard.press(key);
      draw();
    },
  });
  try {
    draw();
    for await (const sample of samples) {
      const daemon = readLiveStatus(sysfs);
      const controls = daemon?.controls ?? monitor?.controls;
      dashboard.heading.warning = daemon?.haltArmed ? HALT_WARNING : undefined;
      dashboard.add(rowsOf(sample, controls && { live: daemon !== undefined, controls }), sample.time);
      draw();
    }
  } finally {
    screen.close();
  }
}
