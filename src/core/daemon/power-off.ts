import type { RunProgram } from '../system/programs.js';

/** Each stage lists its equivalents under systemd, under other init systems and on Android. */
const ORDERLY = [['systemctl', 'poweroff'], ['poweroff'], ['setprop', 'sys.powerctl', 'shutdown,thermal']];
const WITHOUT_STOPPING_SERVICES = [['systemctl', 'poweroff', '--force']];
const AT_ONCE = [
  ['systemctl', 'poweroff', '--force', '--force'],
  ['poweroff', '-f'],
  ['reboot', '-p'],
];

const COMMAND_TIME_LIMIT = 10;
const SECONDS_FOR_FORCED_STAGE = 10;

export const POWER_OFF_PROGRAMS = [...new Set([...ORDERLY, ...AT_ONCE].map(([program]) => program!))];

/**
 * Asks for an orderly power-off, and forces one if the machine is still up `deadline` seconds later or the request
 * fails.
 */
export async function powerOff(run: RunProgram, deadline: number, tell: (message: string) => void): Promise<void> {
  const stages = [
    { commands: ORDERLY, seconds: deadline },
    { commands: WITHOUT_STOPPING_SERVICES, seconds: SECONDS_FOR_FORCED_STAGE },
    { commands: AT_ONCE, seconds: 0 },
  ];
  for (const { commands, seconds } of stages) {
    const end = performance.now() + seconds * 1000;
    for (const command of commands) {
      tell(`Powering off: ${command.join(' ')}`);
      const failure = await run(command, Math.min(COMMAND_TIME_LIMIT, deadline));
      if (failure !== undefined) {
        tell(`"${command.join(' ')}" failed: ${failure}.`);
        continue;
      }
      // At the last stage, a machine that is still up gets every command there is.
      if (seconds === 0) continue;
      await new Promise((resolve) => setTimeout(resolve, Math.max(0, end - performance.now())).unref());
      break;
    }
  }
}
