import { mkdirSync, mkdtempSync, readFileSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { leadingInteger } from '../core/text/numbers.js';
import { errorCode } from '../core/base/errors.js';
import { DEMO_CONFIG, DemoBoard } from '../core/sim/plant/demo-board.js';

export { DEMO_CYCLE_SECONDS } from '../core/sim/plant/demo-board.js';

const TICK_MS = 100;
/** After a stop or a sleep the board goes on from where it was, so that it does not heat up unmanaged. */
const LONGEST_TICK_SECONDS = 0.5;

export interface RunningDemoBoard {
  /** For `--root`. */
  root: string;
  configFile: string;
  /** Whether the board is in the busy part of its cycle. */
  isLoaded(): boolean;
  /** Removes the tree. */
  stop(): void;
}

/** Makes a temporary sysfs tree whose temperature answers to its load, its frequency cap and its fan. */
export function startDemoBoard(): RunningDemoBoard {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'thermanager-demo-')));
  const board = new DemoBoard();
  const initial = Object.entries({ ...board.fixedFiles(), ...board.liveFiles(), 'demo.xml': DEMO_CONFIG });
  for (const [file, content] of initial) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), `${content}\n`);
  }

  let last = performance.now();
  const timer = setInterval(() => {
    const now = performance.now();
    tick(board, root, Math.min((now - last) / 1000, LONGEST_TICK_SECONDS));
    last = now;
  }, TICK_MS).unref();

  const stop = () => {
    clearInterval(timer);
    process.off('exit', stop);
    rmSync(root, { recursive: true, force: true });
  };
  process.on('exit', stop);
  return { root, configFile: join(root, 'demo.xml'), isLoaded: () => board.loaded, stop };
}

function tick(board: DemoBoard, root: string, seconds: number): void {
  const scratch = join(root, '.next');
  try {
    board.advance(seconds, (file) => leadingInteger(readFileSync(join(root, file), 'utf8')));
    for (const [file, content] of Object.entries(board.liveFiles())) {
      writeFileSync(scratch, `${content}\n`);
      renameSync(scratch, join(root, file));
    }
  } catch (error) {
    // Someone may take a file away to see what the daemon does. The board then stands still until it is back.
    if (errorCode(error) === undefined) throw error;
  }
}
