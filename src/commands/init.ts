import { Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { rootFlag } from '../cli/flags.js';
import { nextSteps, rootWords } from '../cli/next-steps.js';
import { ResultFile } from '../cli/result-file.js';
import { loadState } from '../core/daemon/hand-back/state-file.js';
import { UserError } from '../core/base/errors.js';
import { findOtherConfigs } from '../core/import/usual-places.js';
import { type Plan, planConfig } from '../core/init/plan.js';
import { renderConfig } from '../core/init/render.js';
import { discover, hasTemperatureSensors, type Machine } from '../core/discovery/machine.js';
import { Reader } from '../core/discovery/reader.js';
import { RealSysfs } from '../core/system/linux/real-sysfs.js';
import { RealStateDirectory } from '../core/system/platform.js';
import { shellWord } from '../core/text/shell-word.js';

export default class Init extends BaseCommand {
  static override summary = 'Write a short, commented config for this machine.';
  static override description = `Fans stay with their firmware until the processor, a drive or a graphics card is hot, and then run no slower than the firmware would run them. A processor is capped only where nothing else protects it, or as a backstop. The config lists what it leaves out, and never powers the machine off.

It needs no root and never overwrites a file. It exits with 1 when there is nothing to control.`;
  static override examples = [
    { description: 'Print the config:', command: 'thermanager init' },
    { description: 'Save it:', command: 'thermanager init --output thermanager.xml' },
  ];
  static override flags = {
    output: Flags.string({
      char: 'o',
      helpValue: 'FILE',
      summary: 'Write the config to this new file. Default: stdout.',
    }),
    root: rootFlag,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Init);
    const reader = new Reader(new RealSysfs(flags.root));
    for (const { tool, path } of findOtherConfigs(reader.sysfs)) {
      const file = shellWord((flags.root ?? '').replace(/\/$/, '') + path);
      this.notice(
        `There is a ${tool} config here. To keep its settings: thermanager import ${file}${rootWords(flags.root)}`,
      );
    }
    const machine = await discover(reader);
    const { originals, problem } = loadState(new RealStateDirectory(reader.sysfs.root));
    const plan = await planConfig(reader, machine, originals);
    if (problem) plan.notes.push(`${problem} What a daemon has set was taken for the machine's own setting.`);
    if (plan.coolings.length === 0) throw nothingToControl(machine, plan);
    for (const note of plan.notes) this.notice(note);

    const config = renderConfig(plan);
    if (flags.output === undefined || flags.output === '-') return this.print(config.trimEnd());
    new ResultFile(flags.output, 'never', []).write(config);
    this.notice(...nextSteps(flags.output, flags.root, true));
  }
}

function nothingToControl(machine: Machine, plan: Plan): UserError {
  const hasSensors = hasTemperatureSensors(machine);
  const cause = hasSensors ? 'no usable fan or frequency limit goes with a sensor' : 'it has no temperature sensors';
  return new UserError(`There is nothing to control on this machine: ${cause}. No config was written.`, {
    hint: [
      ...plan.leftOut.map((entry) => `Left out: ${entry}`),
      ...plan.notes,
      hasSensors
        ? 'A driver may be missing. "thermanager status" shows what there is, and "thermanager thermonitor" watches it.'
        : 'To try thermanager on a simulated board: thermanager run --demo',
    ].join('\n'),
    exitCode: 1,
  });
}
