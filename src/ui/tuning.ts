import type { ClosedLoopResult } from '../core/sim/plant/closed-loop.js';
import type { Change } from '../core/sim/tune/changes.js';
import type { Check, Tuning } from '../core/sim/tune/tune.js';
import type { Trust } from '../core/sim/tune/trust.js';
import { renderTable } from './table.js';
import { colours, printable } from './terminal.js';

/** In °C: what another draw of noise may take from a margin. */
const MARGIN_SLACK = 0.5;
/** In seconds. */
const COSTLY_LAG = 2;
const LAG_HINT = 'If you know that the sensor is quicker, "thermanager fit --sensor-lag" says so, and wins back work.';
const NO_EVIDENCE =
  'That is true of the plant alone. It has no evidence from "thermanager fit", so tune cannot tell what a real device will do, and left no margin.';

export function renderTuning(result: Omit<Tuning, 'source'> & { output: string }): string {
  const { changes, checks, interval, limit, overshoot, output, trust } = result;
  const polling = interval === null ? "thermanager's own polling" : `a ${interval} s poll`;
  const failed = checks.filter(({ ok }) => !ok).map(({ scenario }) => printable(scenario));
  const highest = `${Number((limit + overshoot).toFixed(3))} °C`;
  return [
    changes.length > 0 ? renderChanges(changes) : 'No settings did better than the present ones, so nothing changed.',
    `Simulated with ${polling} and a limit of ${limit} °C, before -> after:\n${renderChecks(checks)}`,
    failed.length > 0
      ? colours.yellow(
          `It halts or passes ${highest} with: ${failed.join(', ')}. Stronger levels or a lower --limit give more room.`,
        )
      : colours.green(`It stays at or under ${highest} in every check.`),
    trust ? renderTrust(trust, highest) : NO_EVIDENCE,
    `Wrote ${printable(output)}.`,
  ].join('\n\n');
}

function renderTrust({ verdict, reasons, margin, marginLeft, slowSensorLag }: Trust, highest: string): string {
  const lag = slowSensorLag === null ? '' : `, with a sensor that lags ${slowSensorLag.toFixed(1)} s`;
  const left = marginLeft > 0 ? `a margin of ${marginLeft.toFixed(1)} °C` : 'no margin';
  const aimed = marginLeft < margin - MARGIN_SLACK ? `, where it aimed for ${margin} °C` : '';
  const worstCase = `The worst case is a device somewhat hotter and quicker than the plant${lag}. There it leaves ${left}${aimed}.`;
  const stays = `stays at or under ${highest}`;
  const headline =
    verdict === 'holds'
      ? [colours.green(`Expect that the device ${stays}, in air no warmer than it was tuned for.`)]
      : [
          colours.yellow(`It cannot tell whether the device ${stays}:`),
          ...reasons.map((each) => `- ${printable(each)}`),
        ];
  const lagHint = (slowSensorLag ?? 0) > COSTLY_LAG ? [LAG_HINT] : [];
  return [...headline, worstCase, ...lagHint].join('\n');
}

function renderChanges(changes: Change[]): string {
  const rows = changes.map(({ line, element, attributes }) => {
    const parts = attributes.map(({ name, from, to }) =>
      from === null ? `${name} ${to}` : `${name} ${from} -> ${to}`,
    );
    return [String(line), element, printable(parts.join(', '))];
  });
  return renderTable([{ title: 'Line', align: 'right' }, { title: 'Element' }, { title: 'Change' }], rows, Infinity);
}

const MEASURES: [title: string, text: (result: ClosedLoopResult) => string][] = [
  ['Peak °C', ({ peak }) => peak.toFixed(1)],
  ['Over limit s', ({ timeOverLimit }) => timeOverLimit.toFixed(0)],
  ['Work %', ({ work }) => work.toFixed(1)],
  ['Changes', ({ levelChanges }) => String(levelChanges)],
  ['Fan %', ({ meanFan }) => meanFan?.toFixed(0) ?? ''],
];

function renderChecks(checks: Check[]): string {
  const measures = MEASURES.filter(([, text]) => text(checks[0]!.after) !== '');
  const columns = measures.map(([, text]) => {
    const width = Math.max(...checks.map(({ after }) => text(after).length));
    return checks.map(({ before, after }) => `${text(before)} -> ${text(after).padStart(width)}`);
  });
  const rows = checks.map(({ scenario, ok }, row) => {
    const cells = [printable(scenario), ...columns.map((column) => column[row]!)];
    return ok ? cells : cells.map((cell) => colours.yellow(cell));
  });
  const titles = measures.map(([title]) => ({ title, align: 'right' as const }));
  return renderTable([{ title: 'Check' }, ...titles], rows, Infinity);
}
