import { listZones } from '../classes.js';
import { directoryForName } from '../impossible-names.js';
import type { DeviceKind } from '../kind.js';
import { inDirectory, inThermalDirectory, selectDevice, type Selector } from '../location.js';
import { TEXT } from '../schema-parts.js';

/** It has a `path`, or else the `zone`'s type and perhaps a part of its `device`'s real path. */
type ZoneSelector = Selector & { zone?: string; device?: string };

/** Types that only mainline drivers and device trees give to a zone. Other zones' units vary with the vendor. */
const MAINLINE_ZONE = /[-_]thermal$|^(acpitz|x86_pkg_temp)$/;

export const thermalZone: DeviceKind<ZoneSelector> = {
  type: 'tz',
  role: 'device',
  classic: true,
  isZone: true,
  schema: {
    properties: { '@zone': TEXT, '@device': TEXT },
    if: { not: { required: ['@zone'] } },
    then: { description: 'a path between its tags, or a "zone" attribute', required: ['#text'] },
  },
  filesInside: /\/temp$/,
  whyImpossible: ({ zone = '' }) => directoryForName(zone, 'type'),
  ambiguityHint: 'Name one by its path',
  read: ({ text }, element) =>
    text('zone') === undefined ? { path: element.text } : { zone: text('zone'), device: text('device') },
  locate(sysfs, { path = '', zone, device }) {
    if (zone === undefined) return inThermalDirectory(sysfs, path, 'temp');
    return selectDevice(sysfs, listZones(sysfs), 'thermal zone of type', zone, device, ({ directory }) => [
      inDirectory(directory, 'temp'),
    ]);
  },
  measure: ({ zone = '' }) => ({
    holds: 'kernel-temperature',
    seemsTemperature: true,
    unit: MAINLINE_ZONE.test(zone) ? 'mC' : undefined,
  }),
  namesInLogs: ({ zone }) => (zone === undefined ? undefined : [zone]),
  addedAttribute: ({ zone }) => (zone === undefined ? undefined : 'zone='),
};
