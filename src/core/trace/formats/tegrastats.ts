import { field, type Reading } from '../moments.js';
import type { Part } from '../types.js';
import { byLines, type LogFormat } from './format.js';
import { stampIn, splitStamp } from './loop-stamps.js';
import { Rounds } from './rounds.js';

const START = /\bRAM (\d+)\/\d+MB \(lfb /;
/** `CPU [4%@2035,off]`, and in the oldest releases `cpu [4%,off]@2035`. */
const CORES = /\bcpu \[([^\]]*)\](?:@(\d+))?/i;
const CORE = /^(\d+)%(?:@(\d+))?$/;
/** `EMC_FREQ 12%@204`, `GR3D_FREQ 39%@[305,0]`, `GR3D_FREQ @[314,314]` */
const ENGINE = /\b(EMC|GR3D)(?:_FREQ)? (?:(\d+)%)?(?:@\[?(\d+))?/g;
const TEMPERATURE = /(?<=\s)([\w-]+)@(-?\d+(?:\.\d+)?)C/g;
/** The first number is the present one, in mW. Means follow it. */
const RAIL = /(?<=\s)([A-Z]\w+) (\d+)(?:mW)?(?:\/\d+(?:mW)?)+(?=\s|$)/g;
/** What a zone reads while its part of the chip has no power. */
const SWITCHED_OFF = -256;
const RAM = field('RAM', { unit: 'MB', quantity: 'other' });

function partOf(name: string): Part {
  if (/_IN$|^VIN/i.test(name)) return 'board';
  if (/cpu/i.test(name)) return 'cpu';
  if (/gpu|gr3d/i.test(name)) return 'gpu';
  return /ddr|emc/i.test(name) ? 'memory' : 'other';
}

function loadAndClock(name: string, load: string | undefined, clock: string | undefined): Reading[] {
  const part = partOf(name);
  return [
    [field(`${name} load`, { unit: '%', quantity: 'load', part }), load],
    [field(`${name} frequency`, { unit: 'MHz', quantity: 'frequency', part }), clock],
  ];
}

function readingsOf(text: string): Reading[] {
  const [, cores, commonClock] = CORES.exec(text) ?? [];
  const ofCores = (cores?.split(',') ?? []).flatMap((core, index) => {
    const [, load, clock = commonClock] = CORE.exec(core) ?? [];
    return load === undefined
      ? loadAndClock(`CPU${index}`, undefined, undefined)
      : loadAndClock(`CPU${index}`, load, clock);
  });
  const ofEngines = [...text.matchAll(ENGINE)].flatMap(([, name, load, clock]) => loadAndClock(name!, load, clock));
  const temperatures = [...text.matchAll(TEMPERATURE)].map(([, name, value]): Reading => {
    // The power chip has no thermometer, and its zone shows a fixed number.
    const quantity = name === 'PMIC' ? 'other' : 'temperature';
    return [
      field(name!, { unit: 'C', quantity, part: partOf(name!) }),
      Number(value) > SWITCHED_OFF ? value : undefined,
    ];
  });
  const rails = [...text.matchAll(RAIL)].map(([, name, value]): Reading => {
    // On an AGX Xavier, a rail and a zone are both called CPU.
    const label = /^(VDD|VIN|POM)_/.test(name!) ? name! : `${name} power`;
    return [field(label, { unit: 'mW', quantity: 'power', part: partOf(name!) }), value];
  });
  return [[RAM, START.exec(text)![1]], ...ofCores, ...ofEngines, ...temperatures, ...rails];
}

/** NVIDIA's monitor for Jetson boards: one line a moment, which newer releases start with the time. */
export const tegrastats: LogFormat = {
  name: 'tegrastats',
  recognises: (head) => head.some((text) => START.test(text)),
  open(findings, head) {
    const rounds = new Rounds(findings, head);
    const take = (text: string, line: number) => {
      const start = text.search(START);
      if (start < 0) return rounds.other(text, line);
      const before = text.slice(0, start);
      rounds.add(readingsOf(text.slice(start)), line, splitStamp(before)[0] ?? stampIn(before)?.text);
    };
    return byLines(findings, take, () => rounds.end());
  },
};
