import { existsSync } from 'node:fs';
import { Args } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { simulateFlags, type SimulateFlags } from '../cli/simulate/flags.js';
import { runSimulation } from '../cli/simulate/run.js';
import { type Subject, subjectOf } from '../cli/simulate/subject.js';
import { findConfig } from '../core/config/file.js';
import type { Config } from '../core/config/types.js';
import { counted } from '../core/text/counted.js';
import { UserError } from '../core/base/errors.js';
import { loadConfig } from '../core/lint/load.js';
import type { Simulation } from '../core/sim/observe/session.js';
import { NO_DAEMON, NO_DAEMON_NAME } from '../core/sim/plant/no-daemon.js';
import { verdictFinding } from '../ui/simulation/findings.js';
import { simulationJson } from '../ui/simulation/json.js';

const MISTAKES_SHOWN = 3;

export default class Simulate extends BaseCommand {
  static override summary = 'Try a config on a recorded log or on a thermal model.';
  static override description = `It runs the daemon's own engine in virtual time. It touches no hardware, and only reports the halts and programs that the config asks for.

A trace is a log of readings: any table, a recording by thermonitor, or the output of a tool such as sensors, turbostat, tegrastats, nvidia-smi or ipmitool. It may be gzipped. Each column feeds the sensor of the same name, and is converted to that sensor's unit. The temperatures stay as they were recorded, whatever the config does.

A plant is a thermal model of a device. Its temperatures respond to the config's fans and throttling. Use one that is built in, or make your own with "thermanager fit".

It exits with 1 if an assertion fails.`;
  static override usage = ['simulate TRACE [-c CONFIG] [FLAGS]', 'simulate --plant FILE|NAME [-c CONFIG] [FLAGS]'];
  static override examples = [
    {
      description: 'Replay the example trace:',
      command: 'thermanager simulate example-configs/raspberry-pi-trace.csv -c example-configs/raspberry-pi.xml',
    },
    { description: 'See how a log is understood:', command: 'thermanager simulate tegrastats.log --columns' },
    {
      description: 'Feed a sensor from a column of another name, and draw charts:',
      command: "thermanager simulate hwinfo.csv --map 'cpu=CPU Package [°C]' --html report.html",
    },
    { description: 'Compare two configs:', command: 'thermanager simulate log.csv -c old.xml --compare new.xml' },
    {
      description: 'Use a log as a test:',
      command: 'thermanager simulate log.csv --assert-no-halt --assert-max-level cpu=2',
    },
    {
      description: 'Put a model of a board under bursts of load:',
      command: 'thermanager simulate --plant fanless-board -c example-configs/raspberry-pi.xml --load bursts',
    },
    {
      description: 'Compare a config with having no daemon:',
      command: 'thermanager simulate --plant desktop -c example-configs/desktop.xml --compare none',
    },
  ];
  static override args = {
    trace: Args.string({ description: 'A log of readings, - for stdin, or a plant file.', ignoreStdin: true }),
  };
  static override flags = simulateFlags;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Simulate);
    if (flags.compare !== undefined && flags.format === 'jsonl') {
      throw new UserError('--format jsonl lists the events of one config, so it cannot go with --compare.', {
        hint: 'Use --json, or run each config by itself.',
      });
    }
    const subject = await subjectOf(args.trace, flags);
    if (flags.columns) return this.listColumns(subject, flags);
    const file = findConfig(flags.config, { workingDirectory: true });
    if (flags.config === undefined) this.notice(`Config: ${file}`);
    const files = flags.compare === undefined ? [file] : [file, flags.compare];
    const configs = files.map((each) => this.load(each, subject));

    const writeReport = await this.prepareReport(flags, [subject.name, ...files]);

    const simulation = await runSimulation(subject, configs, flags);
    for (const notice of simulation.notices) this.notice(notice);
    if (simulation.verdicts.some(({ passed }) => !passed)) process.exitCode = 1;
    writeReport?.(simulation);
    await this.show(simulation, flags);
    if (writeReport) this.notice(`Wrote the report to ${flags.html}.`);
  }

  private async listColumns({ name }: Subject, flags: SimulateFlags): Promise<void> {
    const { surveyTrace } = await import('../cli/simulate/columns.js');
    const { renderSurvey } = await import('../ui/simulation/columns.js');
    const { survey, notices } = await surveyTrace(name, flags);
    for (const notice of notices) this.notice(notice);
    if (flags.json) this.printJson(survey);
    else this.print(renderSurvey(survey, process.stdout.columns || Infinity));
  }

  private async prepareReport({ html, force, load }: SimulateFlags, inputs: string[]) {
    if (html === undefined) return undefined;
    const { prepareReport } = await import('../cli/simulate/report-file.js');
    return prepareReport(html, force, load === undefined ? inputs : [...inputs, load]);
  }

  private load(file: string, subject: Subject): Config {
    if (file === NO_DAEMON_NAME && !existsSync(file)) {
      if (subject.kind === 'plant') return NO_DAEMON;
      throw new UserError('A replay cannot show what a device does with no daemon.', {
        hint: `Use "${NO_DAEMON_NAME}" with --plant, or name a config's file.`,
      });
    }
    const { config, findings } = loadConfig(file);
    const worstFirst = findings.toSorted((a, b) => a.severity.localeCompare(b.severity));
    for (const { line, column, severity, message, code } of worstFirst.slice(0, MISTAKES_SHOWN)) {
      this.notice(`${file}:${line}:${column}: ${severity}: ${message} [${code}]`);
    }
    const more = findings.length - MISTAKES_SHOWN;
    if (more > 0) this.notice(`${file} has ${counted(more, 'more finding')}, which "thermanager validate" shows.`);
    return config;
  }

  private async show(simulation: Simulation, { json, format }: SimulateFlags): Promise<void> {
    if (!json && format !== 'jsonl') {
      const { renderSimulation } = await import('../ui/simulation/text.js');
      return this.print(renderSimulation(simulation, process.stdout.columns || undefined));
    }
    if (json) this.printJson(simulationJson(simulation));
    for (const verdict of simulation.verdicts) if (!verdict.passed) this.notice(verdictFinding(verdict).text);
  }
}
