import type { Simulation } from '../../core/sim/observe/session.js';

/** What `--json` prints. The first config's summary stands at the top, whatever else was asked for. */
export function simulationJson({ runs, source, verdicts, firstDifference }: Simulation): object {
  const [first, second] = runs.map(({ config, summary }, side) => {
    if (source.kind === 'replay') return { ...summary, config: config.source.file };
    const { sensor, limit, peak, timeOverLimit, work, meanMhz, meanFan, levelChanges, peaks, fans } =
      source.results[side]!;
    const plant = { name: source.name, load: source.load, sensor, limit };
    const measures = { peak, timeOverLimit, work, meanMhz, meanFan, levelChanges, peaks, fans };
    return { ...summary, config: config.source.file, plant, ...measures };
  });
  return {
    ...first,
    ...(source.kind === 'replay' && { skippedRows: source.skippedRows }),
    ...(second && { compare: { ...second, firstDifference } }),
    ...(verdicts.length > 0 && { assertions: verdicts }),
  };
}
