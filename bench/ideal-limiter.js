// The yardstick for governors. It has its own thermal arithmetic, so that it also checks the product's.

const TICK = 0.01;

/**
 * The mean MHz of a limiter that knows the true temperature and changes level at once: at every tick it takes the
 * fastest level that does not carry the heated node past the limit. The plant has one source, with a table of
 * levels, and starts cold. `loadAt` and `airAt` give the load, from 0 to 1, and the air's temperature at a time.
 */
export function idealMeanMhz(plant, limit, duration, { loadAt = () => 1, airAt = () => plant.ambient } = {}) {
  const [{ node, levels, idleWatts = 0, leakage }] = plant.sources;
  const fastestFirst = levels.toSorted((a, b) => b.mhz - a.mhz);
  const names = [...plant.nodes.map(({ name }) => name), 'ambient'];
  const heated = names.indexOf(node);
  const links = plant.links.map((link) => ({ ...link, from: names.indexOf(link.from), to: names.indexOf(link.to) }));
  const celsius = names.map(() => plant.ambient);
  const watts = new Float64Array(names.length);

  const ticks = Math.round(duration / TICK);
  let total = 0;
  for (let tick = 0; tick < ticks; tick++) {
    const load = loadAt((tick + 0.5) * TICK);
    celsius[names.length - 1] = airAt(tick * TICK);
    watts.fill(0);
    for (const { from, to, resistance } of links) {
      const flow = (celsius[from] - celsius[to]) / resistance;
      watts[from] -= flow;
      watts[to] += flow;
    }
    if (leakage) watts[heated] += leakage.watts * 2 ** ((celsius[heated] - leakage.at) / leakage.doubling);
    const allowed = ((limit - celsius[heated]) * plant.nodes[heated].capacity) / TICK - watts[heated];
    const wattsOf = (level) => idleWatts + load * (level.watts - idleWatts);
    const level = fastestFirst.find((each) => wattsOf(each) <= allowed) ?? fastestFirst.at(-1);
    watts[heated] += wattsOf(level);
    plant.nodes.forEach(({ capacity }, index) => (celsius[index] += (watts[index] * TICK) / capacity));
    total += load * level.mhz;
  }
  return total / ticks;
}
