import { createReadStream } from 'node:fs';
import { Args, Flags } from '@oclif/core';
import { BaseCommand } from '../cli/base-command.js';
import { rootFlag } from '../cli/flags.js';
import { nextSteps } from '../cli/next-steps.js';
import { ResultFile } from '../cli/result-file.js';
import { causeOf, UserError } from '../core/base/errors.js';
import { importConfig, MAX_IMPORT_BYTES } from '../core/import/import.js';
import { TOOLS } from '../core/import/usual-places.js';
import { RealSysfs } from '../core/system/linux/real-sysfs.js';
import { decodeSource, type Source } from '../core/text/source.js';
import { printable } from '../ui/terminal.js';

const SIZE_LIMIT = `${MAX_IMPORT_BYTES / 1024} KiB`;

export default class Import extends BaseCommand {
  static override summary = 'Convert a config of fancontrol, thinkfan or fan2go.';
  static override description = `Run it on the machine that the config is for. It can then replace paths such as hwmon3, whose numbers may change at a reboot, with the names of the devices. Whatever it cannot convert exactly is listed on stderr with its line, and in a comment of the new config.

It needs no root, and runs no program that the file names. It exits with 2 if it cannot understand the file, or if the file is larger than ${SIZE_LIMIT}.`;
  static override examples = [
    { description: 'Print the converted config:', command: 'thermanager import /etc/fancontrol' },
    { description: 'Save it:', command: 'thermanager import /etc/thinkfan.conf --output thermanager.xml' },
  ];
  static override args = {
    file: Args.string({ description: "The other tool's config, or - for stdin.", required: true, ignoreStdin: true }),
  };
  static override flags = {
    from: Flags.option({
      options: TOOLS,
      summary: 'The tool that the file is for. Default: detected from its content.',
    })(),
    output: Flags.string({
      char: 'o',
      helpValue: 'FILE',
      summary: 'Write the config to this new file. Default: stdout.',
    }),
    force: Flags.boolean({ summary: 'Replace the output file if it exists.' }),
    root: rootFlag,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Import);
    const sysfs = new RealSysfs(flags.root);
    const output = flags.output === '-' ? undefined : flags.output;
    const source = await readInput(args.file);
    const result = output === undefined ? undefined : new ResultFile(output, flags.force, [args.file]);
    const { tool, xml, notices } = importConfig(source, sysfs, flags.from);

    if (result) result.write(xml);
    else this.print(xml.trimEnd());
    for (const { line, text } of notices) this.notice(printable(`${source.file}:${line}: ${text}`));
    if (!result) return;
    this.notice(...nextSteps(result.path, flags.root, false));
    this.notice(`Stop ${tool} before you run it for real.`);
  }
}

/** Stops reading at the limit: the file may be a pipe or a device that never ends. */
async function readInput(file: string): Promise<Source> {
  const name = file === '-' ? 'stdin' : file;
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of (file === '-' ? process.stdin : createReadStream(file)) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > MAX_IMPORT_BYTES) break;
    }
  } catch (error) {
    throw new UserError(`Cannot read ${name}: ${causeOf(error)}.`, { hint: 'Check the path and its permissions.' });
  }
  if (size <= MAX_IMPORT_BYTES) return decodeSource(Buffer.concat(chunks), name);
  throw new UserError(`${name} is larger than ${SIZE_LIMIT}, the size limit for an import.`, {
    hint: 'Check that this is the right file.',
  });
}
