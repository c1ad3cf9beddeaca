// A made-up device to try fitted plants against. It imports nothing, and is built otherwise than a plant on purpose:
//
//   a plant                          this device
//   up to three lumps in a row       a die on a plate of eight rings, with a board beside it
//   fixed resistances to the air     convection that grows with the rise, radiation, and a room that drifts
//   a fan that acts at once, evenly  one that spins up, and cools with the 0.6th power of its speed
//   frequency to a power             C V² f over a voltage table with a floor
//   leakage that doubles evenly      V T² exp(-b / T)
//   one time constant of lag         a dead time, a bead, an average over a window, and a register that updates slowly

const RINGS = 8;
const KELVIN = 273.15;
/** In seconds. */
export const TICK = 0.05;

/** Park and Miller's generator. */
export function dice(seed) {
  let state = ((seed * 7919 + 104_729) % 2_147_483_646) + 1;
  const next = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  for (let turn = 0; turn < 8; turn++) next();
  return {
    between: (low, high) => low + (high - low) * next(),
    spread: (low, high) => low * (high / low) ** next(),
    pick: (choices) => choices[Math.floor(next() * choices.length)],
    bell: () => (next() + next() + next() - 1.5) * 2,
  };
}

/** Left alone at full load, with any fan at full speed, it would end up roughly `rise` °C above the room. */
export function drawDevice(seed) {
  const { between, spread, pick } = dice(seed);
  const watts = spread(3, 30);
  const rise = between(55, 80);
  const topMhz = pick([1500, 1800, 2400, 3200]);
  const steps = pick([6, 8, 10, 12]);
  const [dieShare, plateShare] = [between(0.1, 0.3), between(0.08, 0.2)];
  const airOhms = (rise * (1 - dieShare - plateShare)) / watts;
  const dieOhms = (rise * dieShare) / watts;
  return {
    seed,
    watts,
    rise,
    room: between(20, 28),
    mhz: Array.from({ length: steps }, (_, step) => Math.round(topMhz * (1 - (0.72 * step) / (steps - 1)))),
    lowestVolts: between(0.62, 0.8),
    idleShare: between(0.04, 0.1),
    leakShare: between(0.08, 0.3),
    leakKelvin: between(1500, 3200),
    dieOhms,
    dieJoules: spread(0.3, 6) / dieOhms,
    ringOhms: (rise * plateShare) / watts / 2.5,
    airOhms,
    plateJoules: spread(40, 200) / airOhms,
    boardShare: between(0.1, 0.3),
    boardSeconds: spread(150, 500),
    sensor: {
      bead: spread(0.5, 8),
      dead: between(0, 0.8),
      window: pick([TICK, 0.5, 1, 2]),
      refresh: pick([0.1, 0.25, 0.5, 1]),
      noise: between(0.05, 0.4),
      grain: pick([0.001, 0.1, 0.5, 1]),
    },
    fan: between(0, 3) < 1 ? { stillShare: between(0.25, 0.6), seconds: between(1, 5) } : undefined,
  };
}

/** A device in motion, from cold. Set `load`, `mhz` and `duty`, and call `tick`. */
export class Device {
  load = 0;
  duty = 0;
  #spin = 0;
  seconds = 0;
  watts = 0;
  #rings;
  #board;
  #bead;
  #past;
  #ticks = 0;

  constructor(build, noiseSeed, warmer = 0) {
    this.build = build;
    this.mhz = build.mhz[0];
    this.room = build.room + warmer;
    this.dice = dice(noiseSeed);
    /** The true temperature, and what the sensor's register holds. */
    this.die = this.reading = this.#board = this.#bead = this.room;
    this.#rings = new Float64Array(RINGS).fill(this.room);
    const { dead, window } = build.sensor;
    this.#past = new Float64Array(Math.round(dead / TICK) + Math.round(window / TICK)).fill(this.room);
  }

  tick() {
    this.seconds = ++this.#ticks * TICK;
    this.watts = this.#power();
    this.#conduct();
    this.#sense();
  }

  #power() {
    const { watts, rise, room, mhz, lowestVolts, idleShare, leakShare, leakKelvin } = this.build;
    const speed = this.mhz / mhz[0];
    const volts = lowestVolts + (1 - lowestVolts) * Math.max(0, (speed - 0.45) / 0.55);
    const [now, rated] = [Math.min(this.die, 140) + KELVIN, room + rise + KELVIN];
    const leak = volts * (now / rated) ** 2 * Math.exp(leakKelvin / rated - leakKelvin / now);
    return watts * (idleShare + leakShare * leak + (1 - idleShare - leakShare) * this.load * volts * volts * speed);
  }

  /** Each cell in turn moves to where its neighbours pull it, implicitly, so no cell is too quick for the tick. */
  #conduct() {
    const { dieOhms, dieJoules, ringOhms, airOhms, plateJoules, boardShare, boardSeconds, rise } = this.build;
    const rings = this.#rings;
    const air = this.room + 0.5 * Math.sin(this.seconds / 400 + this.build.seed);
    const above = Math.abs(rings[RINGS - 1] - air) / (0.65 * rise);
    const radiant = (rings[RINGS - 1] + KELVIN) / (air + 0.65 * rise + KELVIN);
    const toAir =
      (this.#draught() * ((1 - boardShare) * (0.3 + 0.45 * Math.sqrt(Math.sqrt(above)) + 0.25 * radiant ** 1.5))) /
      airOhms;
    const toBoard = (2 * boardShare) / airOhms;

    const dieMass = dieJoules / TICK;
    this.die = (dieMass * this.die + this.watts + rings[0] / dieOhms) / (dieMass + 1 / dieOhms);
    let inflow = (this.die - rings[0]) / dieOhms - (rings[0] - this.#board) * toBoard;
    this.#board += (TICK * (rings[0] + air - 2 * this.#board)) / (2 * boardSeconds);
    for (let ring = 0; ring < RINGS; ring++) {
      const area = (ring + 4) / 60;
      const onward = ring < RINGS - 1 ? (ring + 1) / ringOhms : 0;
      const outer = rings[ring + 1] ?? 0;
      const mass = (area * plateJoules) / TICK;
      rings[ring] =
        (mass * rings[ring] + inflow + onward * outer + area * toAir * air) / (mass + onward + area * toAir);
      inflow = (rings[ring] - outer) * onward;
    }
  }

  #draught() {
    const { fan } = this.build;
    if (!fan) return 1;
    this.#spin += ((this.duty - this.#spin) * TICK) / fan.seconds;
    return fan.stillShare + (1 - fan.stillShare) * this.#spin ** 0.6;
  }

  #sense() {
    const { bead, window, refresh, noise, grain } = this.build.sensor;
    const past = this.#past;
    this.#bead += ((this.die - this.#bead) * TICK) / (bead + TICK);
    past[this.#ticks % past.length] = this.#bead;
    if (this.#ticks % Math.round(refresh / TICK) !== 0) return;
    const count = Math.round(window / TICK);
    let sum = 0;
    for (let oldest = 1; oldest <= count; oldest++) sum += past[(this.#ticks + oldest) % past.length];
    this.reading = Math.round((sum / count + noise * this.dice.bell()) / grain) * grain;
  }
}
