import { Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { rootFlag } from '../cli/flags.js';
import { ResultFile } from '../cli/result-file.js';
import { UserError } from '../core/errors.js';
import { describeOmissions, type Plan, planConfig } from '../core/init/plan.js';
import { renderConfig } from '../core/init/render.js';
import { discover, hasTemperatureSensors, type Machine } from '../core/discovery/machine.js';
import { Reader } from '../core/discovery/reader.js';
import { RealSysfs } from '../core/system/node/real-sysfs.js';

export default class Init extends BaseCommand {
  static override summary = 'Write a cautious, commented config for this machine.';
  static override description = `It names devices in ways that outlast a reboot, takes its levels from the real frequency tables and fans, and keeps its thresholds below the hardware's own limits. No level stops a fan or powers the machine off.

It needs no root and never overwrites a file. It exits with 1 when there is nothing to control.`;
  static override examples = ['<%= config.bin %> init', '<%= config.bin %> init --output thermanager.xml'];
  static override flags = {
    output: Flags.string({ char: 'o', helpValue: 'FILE', summary: 'A new file to write. Default: stdout.' }),
    root: rootFlag,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Init);
    const sysfs = new RealSysfs(flags.root);
    const machine = await discover(new Reader(sysfs));
    const plan = planConfig(sysfs, machine);
    if (plan.parts.length === 0) throw nothingToControl(machine, plan);

    const config = renderConfig(plan);
    if (flags.output === undefined || flags.output === '-') return this.print(config.trimEnd());
    new ResultFile(flags.output, 'never', []).write(config);
    this.notice(`Wrote ${flags.output}. Read it, then check it and watch what it would do:`);
    const root = flags.root === undefined ? undefined : `--root ${shellWord(flags.root)}`;
    const file = shellWord(flags.output);
    this.notice(`  thermanager validate ${file} --strict ${root ?? '--live'}`);
    this.notice(`  thermanager run ${file} --dry-run ${root ?? ''}`.trimEnd());
  }
}

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

function nothingToControl(machine: Machine, plan: Plan): UserError {
  const hasSensors = hasTemperatureSensors(machine);
  const cause = hasSensors ? 'no usable fan or frequency limit goes with a sensor' : 'it has no temperature sensors';
  return new UserError(`There is nothing to control on this machine: ${cause}. No config was written.`, {
    hint: [
      ...describeOmissions(plan),
      hasSensors
        ? 'A driver may be missing. "thermanager status" shows what there is, and "thermanager thermonitor" watches it.'
        : 'To try thermanager on a simulated board: thermanager run --demo',
    ].join('\n'),
    exitCode: 1,
  });
}
