import { basename } from 'node:path';
import { counted } from '../../core/text/counted.js';
import type { Verdict } from '../../core/sim/observe/assertions.js';
import type { Difference } from '../../core/sim/observe/divergence.js';
import type { Summary } from '../../core/sim/observe/recorder.js';
import type { Simulation } from '../../core/sim/observe/session.js';
import type { ClosedLoopResult } from '../../core/sim/plant/closed-loop.js';
import { NO_DAEMON } from '../../core/sim/plant/no-daemon.js';
import { runNames } from './format.js';
import { formatExactMoment, formatMoment, formatSpan } from './time.js';
import { SIDES } from './sections.js';

/** One conclusion, in a sentence that may hold users' text. */
export interface RunFinding {
  tone: 'good' | 'plain' | 'warning' | 'bad';
  text: string;
}

export function describeSimulation({ runs, source }: Simulation): string {
  const { samples, duration } = runs[0]!.summary;
  const names = runNames(runs);
  const configs = names.length > 1 ? names.map((name, side) => `${name} (${SIDES[side]})`).join(' and ') : names[0];
  return source.kind === 'replay'
    ? `${configs} on ${basename(source.name)}: ${counted(samples, 'sample')} over ${formatSpan(duration)}`
    : `${configs} on the plant ${basename(source.name)}: ${formatSpan(duration)}, load: ${basename(source.load)}`;
}

export function describeLimits({ source }: Simulation): string {
  return source.kind === 'replay'
    ? 'A replay does not change the recorded temperatures: it shows what the config would have done, not how much that would have cooled the device. For that, use --plant.'
    : 'This is a simulation: the temperatures come from a model, not from a device.';
}

/** Halts, fans that stood and flapping for each config, and where two configs part. */
export function findingsOf({ runs, source, firstDifference }: Simulation): RunFinding[] {
  const findings = runs.flatMap(({ config, summary }, side) =>
    config === NO_DAEMON
      ? []
      : [
          ...haltFindings(summary),
          ...stallFindings(summary),
          ...(source.kind === 'plant' ? standingFindings(source.results[side]!) : []),
          ...flappingFindings(summary),
        ].map(({ tone, text }) => ({ tone, text: runs.length > 1 ? `${SIDES[side]}: ${text}` : text })),
  );
  const areTwoConfigs = runs.filter(({ config }) => config !== NO_DAEMON).length > 1;
  return areTwoConfigs ? [...findings, { tone: 'plain', text: describeDifference(firstDifference) }] : findings;
}

function haltFindings({ haltedAt, haltsCancelled, haltPendingAt }: Summary): RunFinding[] {
  if (haltedAt !== null) {
    return [{ tone: 'bad', text: `Would have halted at ${formatExactMoment(haltedAt)}. The simulation went on.` }];
  }
  const warnings = [
    haltsCancelled > 0 && `a halt was armed and cancelled ${counted(haltsCancelled, 'time')}`,
    haltPendingAt !== null && `a halt is still armed at the end, and due at ${formatMoment(haltPendingAt)}`,
  ].filter(Boolean);
  return warnings.length > 0
    ? [{ tone: 'warning', text: `No halt, but ${warnings.join(', and ')}.` }]
    : [{ tone: 'good', text: 'No halt.' }];
}

function stallFindings({ stalls = {} }: Summary): RunFinding[] {
  return Object.entries(stalls).map(([name, { count, firstAt, seconds }]) => ({
    tone: 'bad',
    text: `The fan ${name} stalled (${counted(count, 'time')}, ${formatSpan(seconds)} in all, first at ${formatMoment(firstAt)}).`,
  }));
}

function standingFindings({ fans }: ClosedLoopResult): RunFinding[] {
  return Object.entries(fans)
    .filter(([, { timeStanding }]) => timeStanding > 0)
    .map(([name, { timeStanding }]) => ({
      tone: 'warning',
      text: `The plant's ${name} stood for ${formatSpan(timeStanding)} at a duty too low to start it or keep it turning.`,
    }));
}

function flappingFindings({ controls }: Summary): RunFinding[] {
  const findings = Object.entries(controls).flatMap(([name, { flapping }]): RunFinding[] => {
    if (!flapping) return [];
    const { episodes, firstAt, seconds } = flapping;
    const extent = `${counted(episodes, 'episode')}, ${formatSpan(seconds)} in all, first at ${formatMoment(firstAt)}`;
    return [{ tone: 'warning', text: `Flapping: ${name} goes back and forth (${extent}).` }];
  });
  return findings.length > 0 ? findings : [{ tone: 'good', text: 'No control flaps.' }];
}

function describeDifference(difference: Difference | null): string {
  if (!difference) return 'The two configs do not differ here: the same levels, values and halts throughout.';
  const start = `They first differ at ${formatExactMoment(difference.t)}`;
  const inEach = ([a, b]: readonly unknown[]) => `${String(a)} in A and ${String(b)} in B`;
  if ('control' in difference) return `${start}: ${difference.control} is at level ${inEach(difference.levels)}.`;
  if ('resource' in difference) return `${start}: ${difference.resource} is set to ${inEach(difference.values)}.`;
  const states = { none: 'not armed', armed: 'armed', halted: 'carried out' };
  return `${start}: a halt is ${inEach(difference.halt.map((state) => states[state]))}.`;
}

export function verdictFinding(verdict: Verdict): RunFinding {
  const [demand, outcome] = describeVerdict(verdict);
  return verdict.failedAt === null
    ? { tone: 'good', text: `Passed: ${demand}${outcome && ` (${outcome})`}.` }
    : {
        tone: 'bad',
        text: `FAILED at ${formatExactMoment(verdict.failedAt)}: ${demand}${outcome && ` (${outcome})`}.`,
      };
}

function describeVerdict(verdict: Verdict): [demand: string, outcome: string] {
  const { actual } = verdict;
  switch (verdict.kind) {
    case 'no-halt':
      return ['no halt', verdict.passed ? '' : actual > 0 ? 'it would have halted' : 'one is still armed at the end'];
    case 'no-stall':
      return ['no stall', verdict.passed ? '' : `fans stalled ${counted(actual, 'time')}`];
    case 'max-level':
      return [`${verdict.control} stays at level ${verdict.limit} or below`, `its highest was ${actual}`];
    case 'max-transitions':
      return [`${verdict.control} has at most ${counted(verdict.limit, 'transition')}`, `it had ${actual}`];
    case 'max-time-above':
      return [
        `${verdict.control} spends at most ${formatSpan(verdict.limit)} above level ${verdict.level}`,
        `it spent ${formatSpan(actual)}`,
      ];
    case 'max-peak':
      return [`a peak of at most ${verdict.limit} °C`, `it was ${actual.toFixed(2)} °C`];
    case 'max-time-over-limit':
      return [`at most ${formatSpan(verdict.limit)} over the limit`, `it was ${formatSpan(actual)}`];
    case 'min-work':
      return [`at least ${verdict.limit}% of the work`, `it delivered ${actual.toFixed(2)}%`];
  }
}
