import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { validateSource } from '../../src/core/lint/validate.js';
import { sourceOf } from './config.js';
import { makeTree, PROJECT } from './files.js';
import { chip, under } from './hardware.js';

export const RULES_PAGE = readFileSync(join(PROJECT, 'docs/rules.md'), 'utf8');

const BASE = /```xml\n(<thermanager>[^]*?)```/.exec(RULES_PAGE)[1];
/** An element at the left margin, with the comment before it and the indented lines after it. */
const ITEM = /^(?:<!--.*\n)?»?<(\w+).*(?:\n(?: .*|<\/.*))*/gm;

/** The config that an example stands for, put together as docs/rules.md says. */
export function exampleConfig(example) {
  let base = BASE;
  const parts = { resource: [], threshold: [], section: [] };
  for (const [text, tag] of example.matchAll(ITEM)) {
    const name = /^»?<\w+ name="([^"]*)"/.exec(text)?.[1];
    if (tag === 'resource') base = base.replace(new RegExp(`<resource name="${name}".*`), '');
    if (tag === 'control') base = base.replace(new RegExp(`<control name="${name}">[^]*?</control>`), '');
    (parts[tag] ?? parts.section).push(text);
  }
  const fallback = '<threshold><mitigation name="cpu" level="off"/></threshold>';
  const ladder = ['<configuration sensor="soc">', fallback, ...parts.threshold, '</configuration>'];
  const added = ['<resources>', ...parts.resource, '</resources>', ...parts.section];
  return base.replace('</thermanager>', () =>
    [...added, ...(parts.threshold.length > 0 ? ladder : []), '</thermanager>'].join('\n'),
  );
}

export async function findingsIn(xml, options = {}) {
  return (await validateSource(sourceOf(xml), options)).findings;
}

/**
 * Checks an example in which `»` stands before each element that `code` must report. Gives the places that were
 * marked and those that were reported, as "line:column".
 */
export async function placesOf(code, example, options = {}) {
  const xml = exampleConfig(example);
  // Each mark before it on its line moves an element one column to the right.
  const marked = xml
    .split('\n')
    .flatMap((line, row) => [...line.matchAll(/»/g)].map(({ index }, earlier) => `${row + 1}:${index + 1 - earlier}`));
  const all = await findingsIn(xml.replaceAll('»', ''), options);
  const findings = all.filter((finding) => finding.code === code);
  return {
    marked,
    reported: findings.map(({ line, column }) => `${line}:${column}`),
    text: findings.map(({ message, hint }) => `${message} ${hint}`).join('\n'),
    codes: all.map((finding) => finding.code),
  };
}

/** The machine that docs/rules.md describes, with `files` added or replaced. */
export function exampleMachine(files = {}) {
  const thermal = 'sys/class/thermal';
  const policy = 'sys/devices/system/cpu/cpufreq/policy0';
  const drive = (id, name) => ({
    [`sys/class/hwmon/${id}/name`]: 'nvme',
    [`sys/class/hwmon/${id}/temp1_input`]: 38850,
    [`sys/class/hwmon/${id}/device`]: { link: `../../../devices/${name}` },
    [`sys/devices/${name}/model`]: 'disk',
  });
  const cooling = (number, type, states) => ({
    [`${thermal}/cooling_device${number}/type`]: type,
    [`${thermal}/cooling_device${number}/max_state`]: states,
    [`${thermal}/cooling_device${number}/cur_state`]: 0,
  });
  const tree = makeTree({
    [`${thermal}/thermal_zone0/type`]: 'cpu-thermal',
    [`${thermal}/thermal_zone0/temp`]: 45000,
    [`${thermal}/thermal_zone1/type`]: 'modem',
    [`${thermal}/thermal_zone1/temp`]: -274000,
    ...cooling(0, 'Fan', 2),
    ...cooling(1, 'LCD', 0),
    [`${policy}/scaling_max_freq`]: 1800000,
    [`${policy}/cpuinfo_min_freq`]: 600000,
    [`${policy}/cpuinfo_max_freq`]: 1800000,
    [`${policy}/scaling_available_frequencies`]: '1800000 1200000 600000 \n',
    'sys/class/hwmon/hwmon0/name': 'nouveau',
    'sys/class/hwmon/hwmon0/pwm1': 40,
    ...drive('hwmon1', 'nvme0'),
    ...drive('hwmon2', 'nvme1'),
    ...chip(10, 'thinkpad', { pwm1: 255, pwm1_enable: 2 }),
    'sys/module/thinkpad_acpi/parameters/fan_control': 'N',
    ...chip(11, 'dell_smm', { pwm1: 128, pwm2: 128, pwm1_enable: '' }, 'new-dell'),
    ...chip(12, 'dell_smm', { pwm1: 128 }, 'old-dell'),
    ...chip(13, 'k10temp', { temp1_label: 'Tctl', temp1_input: 65000, temp2_label: 'Tdie', temp2_input: 45000 }),
    ...under('sys/firmware/acpi', { platform_profile: 'balanced', platform_profile_choices: 'low-power balanced' }),
    ...under('sys/class/powercap/intel-rapl:0', {
      enabled: 0,
      constraint_0_name: 'long_term',
      constraint_0_power_limit_uw: 45e6,
    }),
    'usr/bin/logger': '',
    ...files,
  });
  chmodSync(tree.path('usr/bin/logger'), 0o755);
  return tree;
}
