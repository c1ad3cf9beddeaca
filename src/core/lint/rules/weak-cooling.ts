import { driverNameOf, outputsOfControl, quantityOf } from '../../config/resources.js';
import type { Config, Declared, Watcher } from '../../config/types.js';
import { USUAL_DRIVER } from '../../devices/driver.js';
import { driverNamed } from '../../devices/drivers/index.js';
import { groupBy } from '../../base/group-by.js';
import { governedControls } from '../analysis/controls.js';
import { type Cooler, coolersOf, describeSetting, type CoolerSetting, speedAt } from '../analysis/coolers.js';
import { demandsOf, hasStrayNumber } from '../analysis/demands.js';
import { sameScaleAs } from '../analysis/scale.js';
import type { Problem, Rule } from '../rule.js';
import { describeSwept, haltReadingOf, type HeatSweep, heatSweepsOf } from '../sweep/questions.js';
import { controlsNamedBy, followersBySensor } from '../sweep/subjects.js';

/** How much of the way from its weakest setting to its strongest counts as all of it. */
const ENOUGH = { fan: 0.85, throttle: 0.7 };
/** Of a fan's full speed. People do keep a loud fan somewhat under that. */
const FAST_ENOUGH = 2 / 3;
/** A cap whose lowest value is above this part of its highest hardly cools. */
const HARDLY_LOWER = 0.9;
/** Some drivers outside the kernel's tree take a few steps in place of a duty. */
const MOST_STEPS = 10;

/** The most that one sensor gets out of a cooler, short of its halt and under its best conditions. */
interface Peak {
  sweep: HeatSweep;
  setting: CoolerSetting;
  /** A reading from which on it holds. */
  from: number;
}

export const weakCooling: Rule = {
  code: 'weak-cooling',
  severity: 'warning',
  summary: 'A fan or a throttle stays well short of its full strength, however hot it gets.',
  followsFrom: ['late-cooling', 'idle-actor'],
  *check(config) {
    const { sweeps, skipped } = heatSweepsOf(config);
    // What was not swept may be what asks for the rest.
    if (sweeps.length === 0 || skipped.length > 0) return;
    const byControl = groupBy(
      sweeps.flatMap((sweep) => [...sweep.rising.at(-1)!.levels.keys()].map((control) => ({ control, sweep }))),
      ({ control }) => control,
    );
    for (const cooler of coolersOf(config).filter((each) => isJudged(config, each))) {
      const its = new Set([...cooler.controls].flatMap((name) => byControl.get(name) ?? []).map(({ sweep }) => sweep));
      const peaks = [...groupBy(its, ({ sensor }) => sensor).values()].flatMap((alike) => peakOf(cooler, alike) ?? []);
      const best = strongestOf(peaks);
      if (!best) continue;
      yield* allAlike(config, cooler, best);
      yield* slowAtItsBest(config, cooler, best);
      yield* hardlyThrottles(config, cooler, best);
      // Any one sensor may ask for only a part, unless it powers the machine off with a fan to spare.
      const halting = cooler.isFan ? peaks.filter(({ sweep }) => haltsByItself(config, sweep)) : [];
      for (const peak of new Set([best, ...halting])) yield* shortOfItsLevels(config, cooler, peak);
    }
  },
};

/** Thresholds often use a few rows of a whole table of frequencies. A raised `auto` may be any speed. */
function isJudged(config: Config, { isFan, controls, settings }: Cooler): boolean {
  if (settings.some(({ isAuto, level }) => isAuto && level > 0)) return false;
  return isFan || [...controls].some((control) => governedControls(config).has(control));
}

function peakOf({ settings }: Cooler, sweeps: HeatSweep[]): Peak | undefined {
  const byOutput = [...groupBy(settings, ({ output }) => output.name)].map(
    ([name, its]) => [name, new Map(its.map((setting) => [setting.text, setting]))] as const,
  );
  const peaks = sweeps.flatMap((sweep) =>
    sweep.rising
      .filter(({ halt }) => !halt)
      .flatMap(({ outputs, lowest: from }) =>
        byOutput.flatMap(([name, byText]) => {
          const setting = byText.get(outputs.get(name)!);
          return setting ? { sweep, setting, from } : [];
        }),
      ),
  );
  return strongestOf(peaks);
}

function strongestOf(peaks: Peak[]): Peak | undefined {
  return peaks.reduce((best, peak) => (peak.setting.strength > best!.setting.strength ? peak : best), peaks[0]);
}

/** A union gets hot only with one of its members, whose own voters its sweep leaves out. */
function haltsByItself(config: Config, sweep: HeatSweep): boolean {
  const members = sameScaleAs(config, sweep.sensor).slice(1);
  return haltReadingOf(sweep) !== undefined && !members.some(({ name }) => followersBySensor(config).has(name));
}

function* slowAtItsBest(config: Config, { output, settings }: Cooler, peak: Peak): Iterable<Problem> {
  const strongest = settings.at(-1)!;
  // A fan with one level is meant to run at one speed.
  if (settings.every(({ level }) => level === strongest.level)) return;
  if (!((speedAt(output, strongest.text) ?? 1) < FAST_ENOUGH) || mayCountSteps(strongest)) return;
  yield {
    at: strongest.element,
    message: `${describePeak(config, peak)} No level runs it faster than ${describeSetting(output, strongest.text)}.`,
    hint: 'A duty is no percentage: most chips run from 0 to 255. Let the highest level run the fan at full speed.',
    mistake: `${strongest.control} levels`,
  };
}

function mayCountSteps({ output, strength }: CoolerSetting): boolean {
  const chip = driverNameOf(output);
  return strength <= MOST_STEPS && chip !== undefined && driverNamed(chip) === USUAL_DRIVER;
}

function* allAlike(config: Config, { output, settings, controls }: Cooler, peak: Peak): Iterable<Problem> {
  const { element, control, text, level } = settings.at(-1)!;
  if (controls.size > 1 || level === settings[0]!.level || settings.some((each) => each.text !== text)) return;
  if (outputsOfControl(config, control).length > 1) return;
  yield {
    at: element,
    message: `${describePeak(config, peak)} Every level of "${control}" writes that, so "${output.name}" never follows the heat.`,
    hint: 'Give the higher levels values that cool more.',
    mistake: `${control} levels`,
  };
}

/** Two values that are close together may be how a turbo is switched off. */
function* hardlyThrottles(
  config: Config,
  { output, isFan, settings, controls }: Cooler,
  peak: Peak,
): Iterable<Problem> {
  const [weakest, strongest] = [settings[0]!, settings.at(-1)!];
  // Only on a cap does a lower number cool more.
  const [highest, lowest] = [Number(weakest.text), Number(strongest.text)];
  if (isFan || !quantityOf(output) || !(lowest < highest && lowest > HARDLY_LOWER * highest)) return;
  if (new Set(settings.map(({ text }) => text)).size < 3) return;
  if (
    controls.size > 1 ||
    outputsOfControl(config, strongest.control).some((each) => quantityOf(each) !== quantityOf(output))
  )
    return;
  yield {
    at: strongest.element,
    message: `${describePeak(config, peak)} Its levels take only ${Math.round(100 * (1 - lowest / highest))}% off ${highest}, which hardly cools.`,
    hint: 'Let the highest level go down to half of level 0, or less.',
    mistake: `${strongest.control} levels`,
  };
}

function* shortOfItsLevels(config: Config, cooler: Cooler, peak: Peak): Iterable<Problem> {
  const { output, settings, isFan, controls } = cooler;
  const strongest = settings.at(-1)!;
  const weakest = settings.find(({ strength }) => strength > -Infinity) ?? strongest;
  const share = (peak.setting.strength - weakest.strength) / (strongest.strength - weakest.strength);
  if (!(share < (isFan ? ENOUGH.fan : ENOUGH.throttle))) return;
  if (haltReadingOf(peak.sweep) === undefined && (speedAt(output, peak.setting.text) ?? 0) >= FAST_ENOUGH) return;
  const voters = peak.sweep.watchers.filter((watcher) => controlsNamedBy(watcher).some((name) => controls.has(name)));
  if (voters.some((voter) => isExcused(config, voter, peak.sweep))) return;
  const problem = {
    message: `${describePeak(config, peak)} Level ${strongest.level} of "${strongest.control}" would give ${describeSetting(output, strongest.text)}.`,
    hint: `Have the hottest point or threshold ask for level ${strongest.level}, or remove the levels that are not meant to be used.`,
    mistake: `${strongest.control} votes`,
    causes: voters.flatMap(({ element }) => [
      element,
      ...element.children.filter((child) => child.attributes.control === strongest.control),
    ]),
  };
  // Either of the two may be the one that is wrong.
  yield { at: strongest.element, ...problem };
  const hottest = hottestDemand(config, voters, strongest.control);
  if (hottest) yield { at: hottest.element, ...problem };
}

/** Another rule tells of a stray number and of a halt that comes first. To share is what `fair-share` is for. */
function isExcused(config: Config, voter: Watcher, sweep: HeatSweep): boolean {
  if (hasStrayNumber(config, voter) || (voter.type === 'fair-share' && voter.actors.length > 1)) return true;
  return demandsOf(config, voter).some(({ value }) => value > (haltReadingOf(sweep) ?? Infinity));
}

function hottestDemand(config: Config, voters: Watcher[], control: string): Declared | undefined {
  const demands = voters.flatMap((voter) => demandsOf(config, voter, control));
  return demands.sort((a, b) => a.value - b.value).at(-1);
}

function describePeak(config: Config, { sweep, setting: { output, text }, from }: Peak): string {
  const halt = haltReadingOf(sweep);
  const start = from > sweep.rising[0]!.lowest ? ` from ${describeSwept(config, sweep, from)} on` : '';
  const end =
    halt === undefined
      ? `however hot "${sweep.sensor}" gets`
      : `until "${sweep.sensor}" powers the machine off at ${describeSwept(config, sweep, halt)}`;
  return `"${output.name}" gets no further than ${describeSetting(output, text)}${start}, ${end}.`;
}
