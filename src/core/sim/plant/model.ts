import { Fan } from './fan.js';
import { HeatSource } from './heat-source.js';
import { leakedWatts } from './leakage.js';
import { ThermalNetwork } from './network.js';
import { Random } from './random.js';
import type { Plant } from './types.js';

export interface ModelOptions {
  seed: number;
  /** For each source, the top frequency to take if it states none. */
  assumedMhz?: (number | undefined)[];
}

/** In seconds: how long firmware goes without a look at the temperatures. */
export const FIRMWARE_PERIOD = 0.25;

const isPowerLimited = ({ limitWatts }: HeatSource) => limitWatts < Infinity;

/** A plant in motion. It starts cold, with no load. Sensors, sources and fans go by their place in the plant. */
export class PlantModel {
  readonly network: ThermalNetwork;
  readonly sources: HeatSource[];
  readonly fans: Fan[];
  private readonly followsTemperature: boolean;
  /** Those whose leakage takes a share of a power limit. Watts that are only a scale cannot be set against one. */
  private readonly leaking: HeatSource[];
  private readonly sensorNodes: number[];
  private readonly sourceNodes: number[];
  private readonly firmwareSensors: number[];
  private readonly steadyHeat: Float64Array;
  private readonly random: Random;

  constructor(
    readonly plant: Plant,
    { seed, assumedMhz = [] }: ModelOptions,
  ) {
    const { nodes, sensors, sources, fans = [] } = plant;
    this.network = new ThermalNetwork(plant);
    this.sources = sources.map((source, index) => new HeatSource(source, assumedMhz[index]));
    this.fans = fans.map((fan) => new Fan(fan, plant.ambient));
    this.leaking = this.sources.filter(({ source }) => source.leakage && source.wattsMeasured !== false);
    this.followsTemperature =
      fans.some((fan) => fan.firmware) || sources.some((source) => source.throttleAt !== undefined);
    this.sensorNodes = sensors.map(({ node }) => this.network.indexOf(node));
    this.sourceNodes = sources.map(({ node }) => this.network.indexOf(node));
    this.firmwareSensors = fans.map(({ firmware }) => sensors.findIndex(({ name }) => name === firmware?.sensor));
    this.steadyHeat = Float64Array.from(nodes, ({ watts = 0 }) => watts);
    this.random = new Random(seed);
    this.updateHeat();
    this.updateFans();
  }

  /**
   * Whether a fan follows a curve, a source throttles itself, or one that leaks is kept to a power limit. If so,
   * `runFirmware` must be called.
   */
  get hasFirmware(): boolean {
    return this.followsTemperature || this.leaking.some(isPowerLimited);
  }

  /** `load` is from 0 to 1. */
  setLoad(load: number): void {
    for (const each of this.sources) each.load = load * (each.source.loadShare ?? 1);
    this.updateHeat();
  }

  /** Takes the fan from its firmware. `duty` is from 0 to 1. */
  setFan(fan: number, duty: number): void {
    this.fans[fan]!.drive(duty);
    this.updateFans();
  }

  /** Call it after changing a fan. */
  updateFans(): void {
    for (let index = 0; index < this.fans.length; index++) this.network.setFan(index, this.fans[index]!.speed);
  }

  /** Call it after changing a source's limits. */
  updateHeat(): void {
    const { heat, temperatures } = this.network;
    heat.set(this.steadyHeat);
    this.sources.forEach((source, index) => {
      const node = this.sourceNodes[index]!;
      if (this.leaking.includes(source)) source.leakedWatts = leakedWatts(source.source.leakage!, temperatures[node]!);
      source.update();
      heat[node]! += source.watts;
    });
  }

  /** Sets what the firmware decides, for the next `seconds`: at most `FIRMWARE_PERIOD`. */
  runFirmware(seconds: number): void {
    this.fans.forEach((each, index) => {
      const { firmware } = each.fan;
      if (firmware) each.followFirmware(firmware, this.network.sensed(this.firmwareSensors[index]!), seconds);
    });
    this.updateFans();
    this.throttle();
  }

  /** The true temperature at a sensor: that of its node. */
  temperature(sensor: number): number {
    return this.network.temperatures[this.sensorNodes[sensor]!]!;
  }

  /** What the sensor shows, in °C: late, with noise, and rounded. */
  read(sensor: number): number {
    const { noise = 0, step = 0 } = this.plant.sensors[sensor]!;
    const reading = this.network.sensed(sensor) + noise * this.random.normal();
    return step > 0 ? Math.round(reading / step) * step : reading;
  }

  /** A source that protects itself takes no more than its share of the power that its node can bear. */
  private throttle(): void {
    const { network, sources } = this;
    for (const each of sources) each.throttleWatts = Infinity;
    this.updateHeat();
    sources.forEach((each, index) => {
      const { throttleAt } = each.source;
      if (throttleAt === undefined) return;
      const node = this.sourceNodes[index]!;
      const bearable =
        network.wattsToReach(node, throttleAt, FIRMWARE_PERIOD) - this.steadyHeat[node]! - network.leakedInto(node);
      const wanted = network.heat[node]! - this.steadyHeat[node]!;
      if (wanted > Math.max(0, bearable)) each.throttleWatts = (each.watts * bearable) / wanted;
    });
    this.updateHeat();
  }
}
