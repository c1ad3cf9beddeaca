import type { Run } from '../../core/sim/observe/recorder.js';
import type { Simulation } from '../../core/sim/observe/session.js';
import { NO_DAEMON } from '../../core/sim/plant/no-daemon.js';
import { renderTable } from '../table.js';
import { colours, printable, wrapped } from '../terminal.js';
import { renderChart } from './chart.js';
import { describeLimits, describeSimulation, type RunFinding, findingsOf, verdictFinding } from './findings.js';
import { describeRest, type Section, summarySections, timelineSection } from './sections.js';

const EVENTS_SHOWN = 20;
const TONES = { good: colours.green, plain: colours, warning: colours.yellow, bad: colours.red.bold };

export function renderSimulation(simulation: Simulation, width = 80): string {
  const { runs, source, verdicts } = simulation;
  const blocks = [
    colours.bold(printable(describeSimulation(simulation))),
    renderChart(runs, source.kind === 'replay', width),
    runs.length === 1 && runs[0]!.config !== NO_DAEMON && renderTimeline(runs[0]!),
    ...summarySections(simulation).map((section) => renderSection(section, width)),
    findingsOf(simulation).map(renderFinding).join('\n'),
    colours.dim(wrapped(describeLimits(simulation), width)),
    verdicts.map(verdictFinding).map(renderFinding).join('\n'),
  ];
  return blocks.filter(Boolean).join('\n\n');
}

function renderFinding({ tone, text }: RunFinding): string {
  return TONES[tone](printable(text));
}

function renderSection({ columns, rows }: Section, width: number): string {
  const cells = rows.map((row) => row.map(printable));
  return renderTable(columns, cells, width);
}

/** An event is never cut short, since its cause comes last. */
function renderTimeline(run: Run): string {
  if (run.eventCount === 0) return 'No control left level 0.';
  const rest = describeRest(run, EVENTS_SHOWN);
  return renderSection(timelineSection(run, EVENTS_SHOWN), Infinity) + (rest ? `\n${colours.dim(rest)}` : '');
}
