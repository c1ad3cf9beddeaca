import { HeatSource } from './heat-source.js';
import { ThermalNetwork } from './network.js';
import { Random } from './random.js';
import type { Plant } from './types.js';

export interface ModelOptions {
  seed: number;
  /** For each source, the top frequency to take if it states none. */
  assumedMhz?: (number | undefined)[];
}

/** A plant in motion. It starts cold, with no load. Sensors, sources and fans go by their place in the plant. */
export class PlantModel {
  readonly network: ThermalNetwork;
  readonly sources: HeatSource[];
  /** From 0 to 1. */
  readonly fanDuties: number[];
  private readonly sensorNodes: number[];
  private readonly sourceNodes: number[];
  private readonly random: Random;

  constructor(
    readonly plant: Plant,
    { seed, assumedMhz = [] }: ModelOptions,
  ) {
    this.network = new ThermalNetwork(plant);
    this.sources = plant.sources.map((source, index) => new HeatSource(source, assumedMhz[index]));
    this.fanDuties = (plant.fans ?? []).map(({ duty = 0 }) => duty);
    this.sensorNodes = plant.sensors.map(({ node }) => this.network.indexOf(node));
    this.sourceNodes = plant.sources.map(({ node }) => this.network.indexOf(node));
    this.random = new Random(seed);
    this.updateHeat();
  }

  /** `load` is from 0 to 1. */
  setLoad(load: number): void {
    for (const each of this.sources) each.load = load * (each.source.loadShare ?? 1);
    this.updateHeat();
  }

  setFan(fan: number, duty: number): void {
    this.fanDuties[fan] = Math.min(1, Math.max(0, duty));
    this.network.setFan(fan, this.fanDuties[fan]);
  }

  /** Call it after changing a source's limits. */
  updateHeat(): void {
    const { heat } = this.network;
    heat.fill(0);
    this.sources.forEach((source, index) => {
      source.update();
      heat[this.sourceNodes[index]!]! += source.watts;
    });
  }

  /** The true temperature at a sensor. */
  temperature(sensor: number): number {
    return this.network.temperatures[this.sensorNodes[sensor]!]!;
  }

  /** What the sensor shows, in °C: with noise, and rounded. */
  read(sensor: number): number {
    const { noise = 0, step = 0 } = this.plant.sensors[sensor]!;
    const reading = this.temperature(sensor) + noise * this.random.normal();
    return step > 0 ? Math.round(reading / step) * step : reading;
  }
}
