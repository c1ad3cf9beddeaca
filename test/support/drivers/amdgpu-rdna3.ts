import { Amdgpu } from './amdgpu.js';
import { integer, refuse } from './device.js';
import { firmwareDuty } from './hwmon-chip.js';

const ZERO_RPM_BELOW = 50;
const emptyCurve = () => Array.from({ length: 5 }, () => [0, 0]);

/** RDNA3 accepts a mode and stays automatic. Only a curve of five points, once committed, moves its fan. */
export class AmdgpuRdna3 extends Amdgpu {
  hasOverdrive = true;
  draft = emptyCurve();
  curve = undefined;

  get firmwareInCharge() {
    return this.curve === undefined;
  }

  get speed() {
    if (this.celsius < ZERO_RPM_BELOW) return 0;
    if (!this.curve) return firmwareDuty(this.celsius);
    const [, percent] = this.curve.findLast(([celsius]) => celsius <= this.celsius) ?? this.curve[0];
    return Math.round((percent * 255) / 100);
  }

  get curvePath() {
    return `${this.parent}/gpu_od/fan_ctrl/fan_curve`;
  }

  directories() {
    const fan_curve = this.waking(
      () => this.describe(),
      (text) => this.command(text.trim()),
    );
    const overdrive = this.hasOverdrive ? [{ path: `${this.parent}/gpu_od/fan_ctrl`, files: { fan_curve } }] : [];
    const core = { path: `${this.parent}/ip_discovery/die/0/GC/0`, files: { major: 11 } };
    return [...super.directories(), core, ...overdrive];
  }

  setMode() {}

  describe() {
    const points = this.draft.map(([celsius, percent], index) => `${index}: ${celsius}C ${percent}%`);
    const range = ['OD_RANGE:', 'FAN_CURVE(hotspot temp): 25C 100C', 'FAN_CURVE(fan speed): 15% 100%'];
    return ['OD_FAN_CURVE:', ...points, ...range].join('\n');
  }

  command(text) {
    if (text === 'r') return this.reset();
    if (text === 'c') return void (this.curve = [...this.draft]);
    const [index, celsius, percent, extra] = text.split(' ');
    if (extra !== undefined) refuse('EINVAL');
    this.draft[integer(index, 0, 4)] = [integer(celsius, 25, 100), integer(percent, 15, 100)];
  }

  interfere() {
    this.reset();
  }

  reset() {
    Object.assign(this, { draft: emptyCurve(), curve: undefined });
  }
}

/** On RDNA4 the duty is read-only, and there is no mode. */
export class AmdgpuRdna4 extends AmdgpuRdna3 {
  attributes() {
    const files = super.attributes();
    delete files.pwm1_enable;
    delete files.pwm1.write;
    return files;
  }
}

export class AmdgpuRdna3WithoutOverdrive extends AmdgpuRdna3 {
  hasOverdrive = false;
  staysWithFirmware = true;
}
