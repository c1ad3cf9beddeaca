// The yardstick for tuning. It has its own thermal arithmetic, so that it also checks the product's.

const TICK = 0.01;

/**
 * The mean MHz of a limiter that knows the true temperature and changes level at once: at every tick it takes the
 * fastest level that does not carry the heated node past the limit. The plant has one source, with a table of
 * levels, under full load from cold.
 */
export function idealMeanMhz(plant, limit, duration) {
  const [source] = plant.sources;
  const fastestFirst = source.levels.toSorted((a, b) => b.mhz - a.mhz);
  const names = [...plant.nodes.map(({ name }) => name), 'ambient'];
  const heated = names.indexOf(source.node);
  const links = plant.links.map((link) => ({ ...link, from: names.indexOf(link.from), to: names.indexOf(link.to) }));
  const celsius = names.map(() => plant.ambient);

  const ticks = Math.round(duration / TICK);
  let total = 0;
  for (let tick = 0; tick < ticks; tick++) {
    const watts = names.map(() => 0);
    for (const { from, to, resistance } of links) {
      const flow = (celsius[from] - celsius[to]) / resistance;
      watts[from] -= flow;
      watts[to] += flow;
    }
    const allowed = ((limit - celsius[heated]) * plant.nodes[heated].capacity) / TICK - watts[heated];
    const level = fastestFirst.find((each) => each.watts <= allowed) ?? fastestFirst.at(-1);
    watts[heated] += level.watts;
    plant.nodes.forEach(({ capacity }, node) => (celsius[node] += (watts[node] * TICK) / capacity));
    total += level.mhz;
  }
  return total / ticks;
}
