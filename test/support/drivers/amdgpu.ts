import { integer, refuse } from './device.js';
import { FanChip, firmwareDuty } from './hwmon-chip.js';

const [FULL, MANUAL, AUTOMATIC] = [0, 1, 2];
const IDLE_SECONDS = 5;

/** amdgpu up to RDNA2. */
export class Amdgpu extends FanChip {
  chip = 'amdgpu';
  parent = `/sys/devices/pci0000:00/0000:00:01.1/0000:0${3 + this.slot}:00.0`;
  mode = AUTOMATIC;
  duty = firmwareDuty(this.celsius);
  /** A card that drives no screen suspends when it is left alone. */
  maySleep = false;
  /** Kernels after 6.12 refuse a read where 6.12 wakes the card. */
  refusesWhileAsleep = false;
  secondsIdle = 0;

  get firmwareInCharge() {
    return this.mode === AUTOMATIC;
  }

  get speed() {
    return this.duty;
  }

  get isAsleep() {
    return this.maySleep && this.secondsIdle >= IDLE_SECONDS;
  }

  attributes() {
    return {
      temp1_label: 'edge',
      temp1_input: this.waking(() => this.reading),
      fan1_input: this.waking(this.tachometer.read),
      pwm1: this.waking(
        () => this.speed,
        (text) => this.setDuty(integer(text, 0, 255)),
      ),
      pwm1_enable: this.waking(
        () => this.mode,
        (text) => this.setMode(integer(text, 0, 2)),
      ),
    };
  }

  directories() {
    const runtime_status = { fromMemory: true, read: () => (this.isAsleep ? 'suspended' : 'active') };
    return [...super.directories(), { path: `${this.parent}/power`, files: { runtime_status } }];
  }

  waking(read, write = undefined) {
    const awake = (call) => (text) => {
      if (call === read && this.isAsleep && this.refusesWhileAsleep) refuse('EPERM');
      this.secondsIdle = 0;
      return call(text);
    };
    return { read: awake(read), write: write && awake(write) };
  }

  setDuty(duty) {
    if (this.mode !== MANUAL) refuse('EINVAL');
    this.duty = duty;
  }

  setMode(mode) {
    this.mode = mode;
    if (mode === FULL) this.duty = 255;
  }

  tick(seconds) {
    this.secondsIdle += seconds;
    if (this.mode === AUTOMATIC) this.duty = firmwareDuty(this.celsius);
  }

  declareSensor(name, attributes) {
    return this.hwmonResource(name, attributes, 'label="edge"');
  }

  interfere() {
    this.mode = AUTOMATIC;
  }

  reset() {
    this.mode = AUTOMATIC;
  }
}

/** The same card in a classic config, which writes the mode and the duty as two plain files. */
export class AmdgpuAsRawFiles extends Amdgpu {
  isRawFile = true;

  declareOutput(name) {
    return `<resource name="${name}-mode" type="sysfs">${this.paths.hwmon}/pwm1_enable</resource>
      <resource name="${name}" type="sysfs">${this.paths.hwmon}/pwm1</resource>`;
  }

  valuesFor(name, share) {
    return `<value resource="${name}-mode">${MANUAL}</value>${super.valuesFor(name, share)}`;
  }
}
