import { MAX_CONFIG_BYTES } from '../config/file.js';
import { UserError } from '../base/errors.js';
import { lintSource } from '../lint/lint.js';
import type { Sysfs } from '../system/sysfs.js';
import { decodeSource, type Source } from '../text/source.js';
import { Devices } from './devices.js';
import { Draft, type Notice } from './draft.js';
import { importFan2go } from './fan2go/fan2go.js';
import { importFancontrol } from './fancontrol.js';
import { recognise } from './recognise.js';
import { importThinkfan } from './thinkfan/thinkfan.js';
import type { Tool } from './usual-places.js';

export const MAX_IMPORT_BYTES = 256 * 1024;

const IMPORTERS: Record<Tool, (text: string, draft: Draft, devices: Devices) => void> = {
  fancontrol: importFancontrol,
  thinkfan: importThinkfan,
  fan2go: importFan2go,
};

export interface Imported {
  tool: Tool;
  xml: string;
  notices: Notice[];
}

/** Turns another tool's config into ours. It reads the machine's names, and runs and changes nothing. */
export function importConfig({ file, text }: Source, sysfs: Sysfs, from?: Tool): Imported {
  const draft = new Draft(file);
  const tool = recognise(draft, text, from);
  IMPORTERS[tool](text, draft, new Devices(sysfs, draft));
  const xml = draft.render(tool);
  requireValid(file, Buffer.from(xml));
  return { tool, xml, notices: draft.notices };
}

/** The last check: whatever the file held, a config with an error is never handed out. */
function requireValid(file: string, bytes: Uint8Array): void {
  const problem =
    bytes.length > MAX_CONFIG_BYTES
      ? 'It would be larger than 1 MiB.'
      : lintSource(decodeSource(bytes, file)).findings.find(({ severity }) => severity === 'error')?.message;
  if (problem === undefined) return;
  throw new UserError(`${file} does not make a valid config. ${problem}`, { hint: 'No config was written.' });
}
