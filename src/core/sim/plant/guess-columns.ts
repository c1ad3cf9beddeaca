import { DUTY_UNIT } from '../../devices/kinds/pwm.js';
import { looksLikeTemperature } from '../../trace/columns.js';
import type { Column, Part, Trace } from '../../trace/types.js';
import { mean } from './series.js';
import { isLoadAverage, normalise, type Signal, SIGNALS } from './signals.js';

/** A chip whose temperature, load, frequency and power belong together. */
export interface Processor {
  part: 'cpu' | 'gpu';
  /** Where the log has several. */
  device?: string;
}

/** For a column whose format does not say. The first that fits counts, so "GPU Memory Clock" is the memory's. */
const PART_NAMES: [Part, RegExp][] = [
  ['memory', /mem|ram\b|swap|page|dmc|ddr|\b(emc|[mfu]clk|hbm)/i],
  [
    'other',
    /disk|drive|nvme|batt|\bbat\d|bus\b|\bring|agent|npu|video|h264|\b(enc|dec)(oder)?\b|uncore|\btsc|tjmax|limit/i,
  ],
  ['gpu', /gpu|gfx|gr3d|v3d|(?<!cpu.*)graphics|^(sm|gtemp|pclk|sclk)\b/i],
  ['cpu', /cpu|core|soc|pkg|package|k10temp|tctl|arm|big/i],
];
const WHOLE = /total|avg|average|overall|package|pkg|tctl|^%?[cg]pu([\s_]?(load|usage|util)|$)/i;
/** A setting or an extreme, where the log may also have the present value. */
const BOUND = /\b(max|min|peak|base|target|cap)/i;
/** On a Raspberry Pi, "core" is the graphics core. */
const SURELY_CPU = /cpu|arm/i;
/** The frequency while busy. turbostat's average has the load in it already. */
const WHILE_BUSY = /bzy/i;

const FITS: Record<Signal, (column: Column) => boolean> = {
  temperature: looksLikeTemperature,
  load: ({ name, unit }) =>
    (unit ?? '%') === '%' && /(?<!down|up|pay|off)load|usage|util|busy|^(%?[cg]pu\d*|sm)$/i.test(name),
  frequency: ({ name, unit }) => (unit ? unit.endsWith('Hz') : /freq|clock|clk|[mkg]hz/i.test(name)),
  power: ({ name, unit }) => (unit ? unit.endsWith('W') : /^m?w$|power|watt|pwr/i.test(name)),
  fan: ({ name, unit }) => (unit && unit !== '%' ? unit === DUTY_UNIT || unit === 'rpm' : /fan|pwm|rpm/i.test(name)),
};
const INPUTS = ['load', 'frequency', 'power'] as const;

const wordsOf = ({ header }: Column) => header.replace(/[_.]/g, ' ');
const named = (pattern: RegExp) => (column: Column) => pattern.test(wordsOf(column));

export function partOf(column: Column): Part | undefined {
  return column.part ?? PART_NAMES.find(([, pattern]) => named(pattern)(column))?.[0];
}

function holding(trace: Trace, signal: Signal): Column[] {
  return trace.columns.filter((column) => {
    if (column.kind !== 'number') return false;
    if (column.quantity) return column.quantity === signal;
    // In our own recordings, the columns without a unit are the raw readings of a config's sensors.
    return trace.isRecording && column.unit === undefined ? signal === 'temperature' : FITS[signal](column);
  });
}

/** The devices that have both a temperature and an input of their own. Others are only cores or sensor chips. */
function wholeDevices(trace: Trace): string[] {
  const inputs = INPUTS.flatMap((signal) => holding(trace, signal));
  const devices = holding(trace, 'temperature').flatMap(({ device }) => device ?? []);
  return [...new Set(devices)].filter((device) => inputs.some((input) => input.device === device));
}

function tellsOfCpu(trace: Trace): boolean {
  return SIGNALS.some((signal) => holding(trace, signal).some((column) => partOf(column) === 'cpu'));
}

/** The processors that the log may tell of, the CPU first. `chosen` are columns that the user named. */
export function processorsOf(trace: Trace, chosen: Column[] = []): Processor[] {
  const whole = wholeDevices(trace);
  const chosenPart = chosen.map(partOf).find((part) => part === 'cpu' || part === 'gpu');
  const chosenDevice = whole.find((device) => chosen.some((column) => column.device === device));
  const devices = chosenDevice === undefined ? [undefined, ...whole] : [chosenDevice];
  // A GPU without inputs of its own shares a die with the CPU, or its temperature would not have been asked for.
  const gpuHasInputs = INPUTS.some(
    (signal) => guessColumns(trace, signal, { part: 'gpu', device: devices.at(-1) }).length > 0,
  );
  const parts = chosenPart ? [gpuHasInputs ? chosenPart : 'cpu'] : (['cpu', 'gpu'] as const);
  return parts.flatMap((part) => devices.map((device) => ({ part, device })));
}

/** The columns that most likely hold a signal. Several are to be averaged, as the loads of single cores are. */
export function guessColumns(trace: Trace, signal: Signal, { part, device }: Processor): Column[] {
  const whole = wholeDevices(trace);
  const isOwn = (column: Column) => column.device === device || !whole.includes(column.device!);
  // A column that names no part may be any processor's, and the whole board's power follows that of each.
  // Beside a CPU's columns, an unnamed one is the CPU's too.
  const unnamedIsOwn = part === 'cpu' || signal === 'fan' || !tellsOfCpu(trace);
  const mayTell = (column: Column) => [part, 'board'].includes(partOf(column) ?? (unnamedIsOwn ? part : 'other'));
  const candidates = holding(trace, signal).filter((column) => isOwn(column) && mayTell(column));
  const best = (...tests: ((column: Column) => boolean)[]) =>
    [(column: Column) => column.device === device, ...tests].reduce(
      (columns, test) => (columns.some(test) ? columns.filter(test) : columns),
      candidates,
    );
  const isPresent = (column: Column) => !named(BOUND)(column);
  const isOfPart = (column: Column) => partOf(column) === part;
  const isOwnIfGpu = (column: Column) => part === 'cpu' || isOfPart(column);
  const isNotBoard = (column: Column) => partOf(column) !== 'board';

  switch (signal) {
    case 'temperature':
    case 'power':
      return highest(trace, best(isNotBoard, named(WHOLE), isOfPart), signal);
    case 'fan':
      return best(named(/pwm/i), isOfPart).slice(0, 1);
    case 'load': {
      const loads = best(
        (each) => !isLoadAverage(each),
        isPresent,
        isOwnIfGpu,
        named(WHOLE),
        isOfPart,
        (each) => each.unit === '%',
      );
      return loads.some(isLoadAverage) ? loads.slice(0, 1) : siblings(loads);
    }
    case 'frequency':
      return siblings(best(isPresent, named(WHILE_BUSY), named(WHOLE), isOfPart, named(SURELY_CPU)));
  }
}

/** The first column, and those that differ from it only as the cores or clusters of one processor do. */
function siblings(columns: Column[]): Column[] {
  const familyOf = ({ name }: Column) => name.toLowerCase().replace(/\d+(-\d+)?|big|little|mid|prime|\b[pe]\b/g, '');
  const [first] = columns;
  if (!first || first.name === '') return columns.slice(0, 1);
  return columns.filter((column) => familyOf(column) === familyOf(first));
}

function highest(trace: Trace, columns: Column[], signal: Signal): Column[] {
  const means = trace.preview(columns).map((values, index) => mean(normalise(signal, columns[index]!, values)) || 0);
  return columns.length > 0 ? [columns[means.indexOf(Math.max(...means))]!] : [];
}
