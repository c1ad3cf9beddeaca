import { endianness } from 'node:os';

const LITTLE_ENDIAN = endianness() === 'LE';
const HEADERS = 20;
const CONTROLLER = 16;
const REQUEST = 1;
const GET_FAMILY = 3;
const FAMILY_NAME = 2;
const FAMILY_GROUPS = 7;
const GROUP_NAME = 1;
const GROUP_ID = 2;

const viewOf = (bytes: Buffer) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const padded = (length: number) => (length + 3) & ~3;

/** Asks the generic netlink controller about a family. */
export function familyRequest(family: string): Buffer {
  const attributeLength = 4 + family.length + 1;
  const message = Buffer.alloc(HEADERS + padded(attributeLength));
  const view = viewOf(message);
  view.setUint32(0, message.length, LITTLE_ENDIAN);
  view.setUint16(4, CONTROLLER, LITTLE_ENDIAN);
  view.setUint16(6, REQUEST, LITTLE_ENDIAN);
  view.setUint8(16, GET_FAMILY);
  view.setUint16(HEADERS, attributeLength, LITTLE_ENDIAN);
  view.setUint16(HEADERS + 2, FAMILY_NAME, LITTLE_ENDIAN);
  message.write(family, HEADERS + 4);
  return message;
}

/** The number of a multicast group, from the controller's reply. Nothing if the kernel lacks the family. */
export function groupIn(reply: Buffer, name: string): number | undefined {
  if (reply.length < HEADERS || viewOf(reply).getUint16(4, LITTLE_ENDIAN) !== CONTROLLER) return undefined;
  for (const entry of attributesIn(attributesIn(reply.subarray(HEADERS)).get(FAMILY_GROUPS)).values()) {
    const group = attributesIn(entry);
    const id = group.get(GROUP_ID);
    if (id && group.get(GROUP_NAME)?.toString() === `${name}\0`) return viewOf(id).getUint32(0, LITTLE_ENDIAN);
  }
  return undefined;
}

function attributesIn(bytes: Buffer = Buffer.alloc(0)): Map<number, Buffer> {
  const attributes = new Map<number, Buffer>();
  const view = viewOf(bytes);
  for (let at = 0; at + 4 <= bytes.length;) {
    const length = view.getUint16(at, LITTLE_ENDIAN);
    if (length < 4) break;
    attributes.set(view.getUint16(at + 2, LITTLE_ENDIAN) & 0x3fff, bytes.subarray(at + 4, at + length));
    at += padded(length);
  }
  return attributes;
}

/** Whether a uevent is about a kind of device that we read or write. */
export function concernsUs(uevent: Buffer): boolean {
  return /\0SUBSYSTEM=(thermal|hwmon|cpu|devfreq|powercap|power_supply)\0/.test(uevent.toString('latin1'));
}
