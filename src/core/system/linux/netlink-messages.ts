import { fromUtf8, toBytes } from './bytes.js';

const LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
const HEADERS = 20;
const CONTROLLER = 16;
const REQUEST = 1;
const GET_FAMILY = 3;
const FAMILY_NAME = 2;
const FAMILY_GROUPS = 7;
const GROUP_NAME = 1;
const GROUP_ID = 2;

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const padded = (length: number) => (length + 3) & ~3;

/** Asks the generic netlink controller about a family. */
export function familyRequest(family: string): Uint8Array {
  const attributeLength = 4 + family.length + 1;
  const message = new Uint8Array(HEADERS + padded(attributeLength));
  const view = viewOf(message);
  view.setUint32(0, message.length, LITTLE_ENDIAN);
  view.setUint16(4, CONTROLLER, LITTLE_ENDIAN);
  view.setUint16(6, REQUEST, LITTLE_ENDIAN);
  view.setUint8(16, GET_FAMILY);
  view.setUint16(HEADERS, attributeLength, LITTLE_ENDIAN);
  view.setUint16(HEADERS + 2, FAMILY_NAME, LITTLE_ENDIAN);
  message.set(toBytes(family), HEADERS + 4);
  return message;
}

/** The number of a multicast group, from the controller's reply. Nothing if the kernel lacks the family. */
export function groupIn(reply: Uint8Array, name: string): number | undefined {
  if (reply.length < HEADERS || viewOf(reply).getUint16(4, LITTLE_ENDIAN) !== CONTROLLER) return undefined;
  for (const entry of attributesIn(attributesIn(reply.subarray(HEADERS)).get(FAMILY_GROUPS)).values()) {
    const group = attributesIn(entry);
    const [id, label] = [group.get(GROUP_ID), group.get(GROUP_NAME)];
    if (id && label && fromUtf8(label) === `${name}\0`) return viewOf(id).getUint32(0, LITTLE_ENDIAN);
  }
  return undefined;
}

function attributesIn(bytes: Uint8Array = new Uint8Array(0)): Map<number, Uint8Array> {
  const attributes = new Map<number, Uint8Array>();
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
export function concernsUs(uevent: Uint8Array): boolean {
  return /\0SUBSYSTEM=(thermal|hwmon|cpu|devfreq|powercap|power_supply)\0/.test(fromUtf8(uevent));
}
