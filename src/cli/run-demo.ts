import type { ControlLoop } from '../core/daemon/control-loop.js';
import type { Daemon } from '../core/daemon/daemon.js';
import { DemoStory } from '../ui/demo-story.js';
import type { DaemonLog } from './daemon-log.js';
import { stepsAfterDemo } from './demo-next-steps.js';
import { DEMO_CYCLE_SECONDS, startDemoBoard } from './demo.js';
import { runDaemon, type RunOptions } from './run-daemon.js';

const FRAME_MS = 1000;

/** One cycle of the virtual board under the real daemon. With `print` it is told as a story, else through the log. */
export async function runDemo(
  options: Omit<RunOptions, 'configFile'>,
  log: DaemonLog,
  print: ((text: string) => void) | undefined,
  installation: string,
): Promise<boolean> {
  const board = startDemoBoard();
  const story = print && new DemoStory(print, log.log);
  const timers: NodeJS.Timeout[] = [];
  const onReady = (loop: ControlLoop, daemon: Daemon) => {
    const frame = () => story?.frame(loop.t, loop.engine.sensors.inputs[0]!.value / 1000, board.isLoaded());
    frame();
    // Each line of the story shows a fresh reading, though the daemon would poll less often when far from an edge.
    timers.push(setInterval(loop.readSoon, FRAME_MS / 4));
    timers.push(setInterval(frame, FRAME_MS), setTimeout(daemon.stop, DEMO_CYCLE_SECONDS * 1000 - FRAME_MS / 2));
  };
  try {
    story?.begin(DEMO_CYCLE_SECONDS);
    const handedBack = await runDaemon(
      { ...options, root: board.root, configFile: board.configFile, onReady },
      story ?? log,
    );
    story?.end(stepsAfterDemo(installation));
    return handedBack;
  } finally {
    timers.forEach(clearTimeout);
    board.stop();
  }
}
