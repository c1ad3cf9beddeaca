import type { Config } from '../../config/types.js';
import type { ProgressHandler, Trace } from '../../trace/types.js';
import { Session, type SessionOptions, type Simulation } from '../observe/session.js';
import { checkSetReadings } from '../set-readings.js';
import { checkSensorNames } from './match.js';
import { judgeAll, otherDevices, refuseDoubtfulPass } from './other-devices.js';
import { type FeedOptions, Player } from './player.js';
import { feedablesOf } from './sensors.js';

export type ReplayOptions = FeedOptions & SessionOptions & { onProgress?: ProgressHandler };

/** Plays a trace to one config, or to two at once. Reads it once, and keeps nothing that grows with its length. */
export async function replay(trace: Trace, configs: Config[], options: ReplayOptions): Promise<Simulation> {
  const sensors = configs.flatMap((config) => [...feedablesOf(config).keys()]);
  checkSensorNames('--map', options.map.keys(), sensors);
  checkSensorNames('--unit', options.unitBySensor.keys(), sensors);
  checkSetReadings(options.set ?? [], configs);

  const session = new Session(options, configs.length);
  const players = configs.map((config) => new Player(trace, config, options));
  const recorders = players.map(({ engine }) => session.record(engine, 'samples'));
  const shown = players.flatMap((player) => player.columns);
  // They are played only to be judged.
  const others = (options.assertions.length > 0 ? otherDevices(trace, configs[0]!, options.map) : []).map(
    ({ label, map }) => {
      const judge = new Session({ assertions: options.assertions, charts: false }, 1);
      const player = new Player(trace, configs[0]!, { ...options, map });
      return { label, judge, player, recorder: judge.record(player.engine, 'samples'), end: 0 };
    },
  );
  const playOthers = (t: number, values: Float64Array) => {
    let first = shown.length;
    for (const other of others) {
      if (trace.hasNewsOf(other.player.columns)) other.player.play((other.end = t), values, first, other.recorder);
      first += other.player.columns.length;
    }
  };

  let duration = 0;
  const onRow = (t: number, values: Float64Array) => {
    if (others.length > 0) {
      playOthers(t, values);
      if (!trace.hasNewsOf(shown)) return;
    }
    for (let side = 0, first = 0; side < players.length; first += players[side++]!.columns.length) {
      players[side]!.play(t, values, first, recorders[side]!);
    }
    session.compare();
    duration = t;
  };
  const columns = [...shown, ...others.flatMap(({ player }) => player.columns)];
  const { skippedRows, notices } = await trace.read(columns, onRow, options.onProgress);

  const outcome = session.finish(duration);
  refuseDoubtfulPass(trace, outcome);
  const judged = judgeAll(
    outcome.verdicts,
    others.map(({ label, judge, end }) => ({ label, verdicts: judge.finish(end).verdicts })),
  );
  const [own = [], other = []] = players.map((player, side) => player.finish(outcome.runs[side]!.summary));
  const othersOnly = other
    .filter((notice) => !own.includes(notice))
    .map((text) => `${configs[1]!.source.file}: ${text}`);
  return {
    ...outcome,
    verdicts: judged.verdicts,
    source: { kind: 'replay', name: trace.name, skippedRows },
    notices: [...notices, ...own, ...othersOnly, ...judged.notices],
  };
}
