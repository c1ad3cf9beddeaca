import { emitKeypressEvents, type Key } from 'node:readline';

const CSI = '\x1b[';
/** The alternate screen, without a cursor and without line wrapping. */
const ENTER = `${CSI}?1049h${CSI}?25l${CSI}?7l`;
const LEAVE = `${CSI}0m${CSI}?7h${CSI}?25h${CSI}?1049l`;
/** Terminals that know these show an update all at once. The others ignore them. */
const BEGIN_UPDATE = `${CSI}?2026h`;
const END_UPDATE = `${CSI}?2026l`;
const ERASE_REST_OF_LINE = `${CSI}K`;

export interface Size {
  columns: number;
  rows: number;
}

export interface ScreenEvents {
  /** `key` is a name such as `q`, `up` or `pagedown`, with `ctrl-` before it where that was held. */
  onKey(key: string): void;
  /** What was drawn is gone or no longer fits. */
  onInvalid(): void;
}

/** The whole terminal, borrowed until `close` or the end of the process. */
export class Screen {
  private shown: string[] = [];
  private borrowed = false;

  constructor(
    private readonly events: ScreenEvents,
    private readonly input = process.stdin,
    private readonly output = process.stdout,
  ) {
    // `exit` also comes after an uncaught error, before Node prints it.
    process.on('exit', this.giveBack).on('SIGTSTP', this.suspend).on('SIGCONT', this.resume);
    output.on('resize', this.invalidate);
    if (input.isTTY) {
      emitKeypressEvents(input);
      // A terminal that hangs up fails its reads, and its SIGHUP ends the command.
      input.on('keypress', this.onKeypress).on('error', () => undefined);
    }
    this.borrow();
  }

  get size(): Size {
    return { columns: this.output.columns || 80, rows: this.output.rows || 24 };
  }

  /** Rewrites only the lines that changed, and never clears the screen, so nothing flickers. */
  draw(lines: string[]): void {
    const changes = lines.map((line, row) =>
      line === this.shown[row] ? '' : `${CSI}${row + 1};1H${line}${ERASE_REST_OF_LINE}`,
    );
    this.shown = lines;
    if (changes.some(Boolean)) this.output.write(`${BEGIN_UPDATE}${changes.join('')}${END_UPDATE}`);
  }

  close(): void {
    process.off('exit', this.giveBack).off('SIGTSTP', this.suspend).off('SIGCONT', this.resume);
    this.output.off('resize', this.invalidate);
    this.giveBack();
    if (this.input.isTTY) this.input.off('keypress', this.onKeypress).pause();
  }

  private borrow(): void {
    if (this.borrowed) return;
    this.borrowed = true;
    if (this.input.isTTY) this.input.setRawMode(true);
    this.output.write(ENTER);
  }

  private readonly giveBack = (): void => {
    if (!this.borrowed) return;
    this.borrowed = false;
    this.output.write(LEAVE);
    if (this.input.isTTY) this.input.setRawMode(false);
  };

  private readonly suspend = (): void => {
    this.giveBack();
    process.kill(process.pid, 'SIGSTOP');
  };

  private readonly resume = (): void => {
    this.borrow();
    this.invalidate();
  };

  private readonly invalidate = (): void => {
    this.shown = [];
    this.events.onInvalid();
  };

  private readonly onKeypress = (_text: string | undefined, { name = '', ctrl }: Key): void => {
    // In raw mode the terminal no longer turns Ctrl-Z into a signal for the process group.
    if (ctrl && name === 'z') process.kill(0, 'SIGTSTP');
    else if (ctrl && name === 'l') this.invalidate();
    else this.events.onKey(ctrl ? `ctrl-${name}` : name);
  };
}
