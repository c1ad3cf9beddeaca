import type { Sysfs } from '../system/sysfs.js';
import { now } from '../system/time.js';
import { leadingInteger } from '../text/numbers.js';
import { driverNamed } from './drivers/index.js';
import { suspendsWhenIdle } from './gpu-sleep.js';

/** In millidegrees: no sensor of a cool GPU reads more, and none of a steady one rises by more between two looks. */
const COOL = 60_000;
const STEADY = 1000;
/** In percent. */
const IDLE_LOAD = 2;

/** In seconds, like the rest. */
const LOOK_PERIOD = 1.5;
const USUAL_IDLE_TIME = 5;
/** A GPU that needs longer than this to fall asleep is kept awake, rather than left unread for so long. */
const LONGEST_IDLE_TIME = 10;
/** The kernel lets its idle timer run over by a quarter. */
const lullFor = (idleTime: number) => idleTime * 1.25 + 0.5;
/** Something else keeps a GPU awake that has stayed so through a lull, so the next one is put off. */
const AFTER_VAIN_LULL = 40;

interface Look {
  hottest: number;
  interrupts: string;
}

/**
 * Each read restarts a GPU's idle timer, so polling would keep it awake for ever. This grants one that is idle, cool and
 * steady a lull without reads, long enough to fall asleep in. The lull ends as soon as the GPU raises an interrupt,
 * which it does when it finishes work, and which can be seen without touching it.
 */
export class GpuLull {
  private last: Look | undefined;
  private endsAt: number | undefined;
  private nextLook = -Infinity;
  private answer: Promise<boolean> | undefined;

  /** `chip` is the GPU's hwmon directory. */
  constructor(
    private readonly sysfs: Sysfs,
    private readonly chip: string,
  ) {}

  /** Whether the GPU, which is awake, is to be left unread now. Those who ask together get one answer. Never rejects. */
  isOn(): Promise<boolean> {
    return (this.answer ??= this.decide().finally(() => (this.answer = undefined)));
  }

  noteAsleep(): void {
    this.last = this.endsAt = undefined;
    this.nextLook = -Infinity;
  }

  private async decide(): Promise<boolean> {
    if (this.endsAt !== undefined) return this.goesOn(this.endsAt);
    if (now() < this.nextLook) return false;
    this.nextLook = now() + LOOK_PERIOD;
    const idleTime = this.idleTime();
    // The reads that are asking still take place, so that the lull starts from fresh readings.
    if (idleTime !== undefined && (await this.isIdleAndCool())) this.endsAt = now() + lullFor(idleTime);
    return false;
  }

  private async goesOn(endsAt: number): Promise<boolean> {
    const isQuiet = (await this.interrupts()) === this.last?.interrupts;
    if (isQuiet && now() < endsAt) return true;
    this.last = this.endsAt = undefined;
    this.nextLook = now() + (isQuiet ? AFTER_VAIN_LULL : LOOK_PERIOD);
    return false;
  }

  /** How long it must be left alone to fall asleep. Nothing if a lull would not help. */
  private idleTime(): number | undefined {
    const { sysfs, chip } = this;
    if (!suspendsWhenIdle(sysfs, chip) || !driverNamed(sysfs.label(`${chip}/name`)).readsKeepAwake) return undefined;
    const delay = sysfs.label(`${chip}/device/power/autosuspend_delay_ms`);
    const seconds = delay ? leadingInteger(delay) / 1000 : USUAL_IDLE_TIME;
    return seconds >= 0 && seconds <= LONGEST_IDLE_TIME && !this.lightsScreen() ? seconds : undefined;
  }

  private lightsScreen(): boolean {
    const { sysfs } = this;
    const within = (directory: string, pattern: RegExp) =>
      sysfs.list(directory).flatMap((name) => (pattern.test(name) ? `${directory}/${name}` : []));
    return within(`${this.chip}/device/drm`, /^card\d+$/)
      .flatMap((card) => within(card, /^card\d+-/))
      .some((port) => sysfs.label(`${port}/enabled`) === 'enabled' && sysfs.label(`${port}/dpms`) !== 'Off');
  }

  private async isIdleAndCool(): Promise<boolean> {
    const { sysfs, chip, last } = this;
    const loadFile = `${chip}/device/gpu_busy_percent`;
    const load = sysfs.access(loadFile).exists ? leadingInteger(await this.text(loadFile)) : 0;
    let hottest = -Infinity;
    for (const name of sysfs.list(chip).filter((each) => /^temp\d+_input$/.test(each))) {
      hottest = Math.max(hottest, leadingInteger(await this.text(`${chip}/${name}`)));
    }
    const interrupts = await this.interrupts();
    this.last = { hottest, interrupts };
    // A read that failed gave NaN, with which every comparison is false.
    return last?.interrupts === interrupts && load <= IDLE_LOAD && hottest <= COOL && hottest <= last.hottest + STEADY;
  }

  /** The kernel's counts of its interrupts, as text. They never change where it does not show them. */
  private async interrupts(): Promise<string> {
    const { sysfs, chip } = this;
    const vectors = sysfs.list(`${chip}/device/msi_irqs`);
    let counts = '';
    for (const line of vectors.length > 0 ? vectors : [sysfs.label(`${chip}/device/irq`)]) {
      if (line !== undefined) counts += `${await this.text(`/sys/kernel/irq/${line}/per_cpu_count`)};`;
    }
    return counts;
  }

  private text(path: string): Promise<string> {
    return this.sysfs.read(path).catch(() => '');
  }
}

/** One lull for each GPU, whichever of its files are read. */
export class GpuLulls {
  private readonly byChip = new Map<string, GpuLull>();

  constructor(private readonly sysfs: Sysfs) {}

  of(chip: string): GpuLull {
    if (!this.byChip.has(chip)) this.byChip.set(chip, new GpuLull(this.sysfs, chip));
    return this.byChip.get(chip)!;
  }
}
