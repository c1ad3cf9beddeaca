import type { ShownUnit } from '../core/config/shown-units.js';
import type { Host } from '../core/daemon/host.js';
import type { EngineEvent } from '../core/engine/events.js';
import { describeEvent } from './events.js';
import { colours } from './terminal.js';

const BAR = { from: 35, degreesPerCell: 2, cells: 24 };
const WARM = 58;
const HOT = 72;

export interface NextStep {
  purpose: string;
  command: string;
}

/** Tells a run on the demo board to a newcomer: a line a second, each decision, and a summary. */
export class DemoStory {
  units: ReadonlyMap<string, ShownUnit> = new Map();
  private readonly written = new Map<string, number>();
  private readonly restored: string[] = [];
  private readonly changes = new Map<string, { count: number; highest: number; last: number }>();
  private peak = -Infinity;
  private celsius = NaN;

  constructor(
    private readonly print: (text: string) => void,
    private readonly warn: Host['log'],
  ) {}

  readonly log: Host['log'] = (priority, message) => {
    if (priority !== 'info') this.warn(priority, message);
    else if (typeof message === 'string' && message.startsWith('Restored ')) this.restored.push(message);
  };

  readonly report = (event: EngineEvent): void => {
    if (event.event === 'write') return void this.written.set(event.resource, Number(event.value));
    if (event.event === 'level') {
      if (event.from === null) return;
      const { count = 0, highest = 0 } = this.changes.get(event.control) ?? {};
      this.changes.set(event.control, { count: count + 1, highest: Math.max(highest, event.to), last: event.to });
      this.peak = Math.max(this.peak, (event.cause?.reading ?? -Infinity) / 1000);
    }
    this.print(colours.cyan(`${event.t.toFixed(1).padStart(5)} s  ${describeEvent(event, this.units)}`));
  };

  begin(seconds: number): void {
    this.print(colours.bold(`The daemon, on a simulated board, for ${seconds} seconds.`));
    this.print('The board is busy at first and then idle. Nothing on this machine is touched.\n');
  }

  frame(t: number, celsius: number, isBusy: boolean): void {
    if (Number.isNaN(celsius)) return;
    this.celsius = celsius;
    this.peak = Math.max(this.peak, celsius);
    const cells = Math.max(1, Math.min(BAR.cells, Math.round((celsius - BAR.from) / BAR.degreesPerCell)));
    const paint = celsius >= HOT ? colours.red : celsius >= WARM ? colours.yellow : colours.green;
    const bar = paint('█'.repeat(cells).padEnd(BAR.cells));
    const cap = `cpu ${String((this.written.get('cpu') ?? 0) / 1000).padStart(4)} MHz`;
    const fan = `fan ${String(Math.round((this.written.get('fan') ?? 0) / 2.55)).padStart(3)}%`;
    this.print(
      `${t.toFixed(1).padStart(5)} s  ${isBusy ? 'busy' : 'idle'}  ${celsius.toFixed(1)} °C  ${bar} ${cap}  ${fan}`,
    );
  }

  end(nextSteps: NextStep[]): void {
    this.print(`\n${colours.bold('Summary')}`);
    this.print(`The board peaked at ${this.peak.toFixed(1)} °C and ended at ${this.celsius.toFixed(1)} °C.`);
    for (const [control, { count, highest, last }] of this.changes) {
      const ending = last === 0 ? 'was released' : `ended at level ${last}`;
      this.print(`${control} went up to level ${highest} and ${ending}, in ${count} changes.`);
    }
    for (const line of this.restored) this.print(line);
    this.print(`
${colours.bold('Try next')}
None of these commands needs root or changes the machine.
`);
    // Each command has its line to itself, since zsh would take a comment after it for arguments.
    for (const { purpose, command } of nextSteps)
      this.print(`${purpose}:
  ${colours.cyan(command)}`);
  }
}
