import { findConfigIfAny } from '../config/file.js';
import { RESOURCE_TYPES } from '../config/resources.js';
import { readLiveStatus } from '../daemon/live-status.js';
import { runningDaemons } from '../devices/rivals.js';
import { Reader } from '../discovery/reader.js';
import { ConfigMonitor } from '../monitor/config-monitor.js';
import { readStatus, type Status } from '../monitor/status.js';
import { isRoot } from '../system/platform.js';
import type { Sysfs } from '../system/sysfs.js';
import { type CheckedConfig, checkConfig } from './checked-config.js';
import { FORMAT_WORDS, maskConfigText } from './config-text.js';
import { type DeviceDriver, listDrivers } from './drivers.js';
import { type Identifiers, identifiersOf } from './identifiers.js';
import { Masker, withTextsChanged } from './masker.js';
import { quotationMasker } from './quotations.js';
import { sparingDisks } from './spared-disks.js';
import { Tally } from './tally.js';
import { type OwnVersions, readVersions, type Versions } from './versions.js';

/** Names that many machines and accounts have, or that every report holds. */
const COMMON_WORDS = 'root localhost user host linux thermal class devices platform system cpu fan power'.split(' ');

/** `status --report --json` prints it, so its fields must stay. */
export interface BugReport {
  versions: Versions;
  asRoot: boolean;
  /** It was made under `--root`. */
  copiedTree: boolean;
  drivers: DeviceDriver[];
  /** Other daemons that drive fans or caps. */
  otherDaemons: string[];
  status: Status;
  config: CheckedConfig | null;
  masked: Tally['counts'];
}

/** What the command knows of itself and its user. */
export type Reporter = Omit<Identifiers, 'serials'> & { versions: OwnVersions; config: string | undefined };

type Facts = Omit<BugReport, 'masked'>;

/** It runs no program, and asks no disk: either might wake one, and a program may print anything. */
export async function makeBugReport(machine: Sysfs, reporter: Reporter): Promise<BugReport> {
  const sysfs = sparingDisks(machine);
  const file = findConfigIfAny(reporter.config ?? readLiveStatus(sysfs)?.config, {
    workingDirectory: true,
    root: sysfs.root,
  });
  const { checked = null, config } = file === undefined ? {} : await checkConfig(file, sysfs);
  const reader = new Reader(sysfs);
  const status = await readStatus(reader, config && new ConfigMonitor(config, reader));
  const facts = {
    versions: await readVersions(sysfs, reporter.versions),
    asRoot: isRoot(),
    copiedTree: sysfs.root !== undefined,
    drivers: listDrivers(sysfs, status),
    otherDaemons: [...new Set(runningDaemons(sysfs).map(({ name }) => name))],
    status,
    config: checked,
  };
  return masked(facts, await identifiersOf(sysfs, reporter), sysfs.root);
}

/** The data is masked and not the finished text, in which a table might have cut a name in two. */
function masked(facts: Facts, identifiers: Identifiers, root: string | undefined): BugReport {
  const { status, config } = facts;
  const tally = new Tally();
  const masker = new Masker(identifiers, commonWordsOf(facts), tally);
  const shown = maskConfigText(config?.text ?? '', tally);
  const maskQuotations = quotationMasker(shown, tally);
  const files = [config?.file, status.daemon?.config].flatMap((file) => file ?? []);
  const maskPaths = (text: string) => masker.paths(text, files, root);

  const fromUser = withTextsChanged(
    { config: config && { ...config, text: null }, sensors: status.config, daemon: status.daemon },
    (text) => maskPaths(maskQuotations(text)),
  );
  const report = withTextsChanged(
    {
      ...facts,
      status: { ...status, config: fromUser.sensors, daemon: fromUser.daemon },
      config: fromUser.config && { ...fromUser.config, text: config?.text === null ? null : maskPaths(shown.text) },
    },
    (text) => masker.text(text),
  );
  return { ...report, masked: tally.counts };
}

function commonWordsOf({ versions, status, drivers }: Facts): string[] {
  const products = [versions.distribution, versions.machine].flatMap((text) => text?.split(/[\s,/]+/) ?? []);
  const devices = [...status.zones.map(({ type }) => type), ...drivers.flatMap(({ name, driver }) => [name, driver])];
  return [...COMMON_WORDS, ...FORMAT_WORDS, ...RESOURCE_TYPES, ...products, ...devices.flatMap((name) => name ?? [])];
}
