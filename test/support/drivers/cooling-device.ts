import { between, Device, integer } from './device.js';

/** The files of a cooling device, for anything with a `state`, a `maxState` and `setState`. */
export function coolingDeviceDirectory(device, type, parent = undefined) {
  const cur_state = {
    read: () => device.state,
    write: (text) => device.setState(integer(text, 0, device.maxState)),
  };
  return { numbered: 'cooling_device', hardware: parent, files: { type, max_state: device.maxState, cur_state } };
}

/** A device of the thermal class. It states its `type`, `role` and `maxState`. */
export class CoolingDevice extends Device {
  state = 0;

  get cooling() {
    return this.state / this.maxState;
  }

  directories() {
    return [coolingDeviceDirectory(this, this.type, this.hardware)];
  }

  setState(state) {
    this.state = state;
  }

  declareOutput(name) {
    return `<resource name="${name}" type="cooling-device" device="${this.type}"/>`;
  }

  valueFor(share) {
    return between(0, this.maxState, share);
  }

  interfere() {
    this.setState(0);
  }

  raise() {
    this.setState(this.maxState);
  }

  reset() {
    this.setState(0);
  }
}
