const TRIPS = [60, 75, 85];
const ADAPTIVE_LIMIT = 65;

/**
 * A config's ways to vote. Each takes the attributes of its element, its `control`, its `top` level, and `at`, which
 * turns °C into the sensor's unit.
 *
 * A governor that integrates has a `climb` and an `unwind`: the seconds in which, with these gains, it crosses its range
 * at any of the histories' temperatures. One that predicts promises nothing under its `limit`, and its last level only
 * `overdue` seconds after a reading over it.
 */
export const VOTERS = {
  thresholds: {
    write({ attributes, control, top, at }) {
      const vote = (level) => `<mitigation name="${control}" level="${level}"/>`;
      const thresholds = TRIPS.map(
        (trip, index) => `<threshold ${band(at, trip)}>${vote(Math.ceil((top * (index + 1)) / 3))}</threshold>`,
      );
      return `<configuration ${attributes}><threshold>${vote(0)}</threshold>${thresholds.join('')}</configuration>`;
    },
  },
  adaptive: {
    limit: ADAPTIVE_LIMIT,
    overdue: 30,
    unwind: 70,
    write: (voter) => governor('adaptive', voter, `limit="${voter.at(ADAPTIVE_LIMIT)}"`),
  },
  pid: {
    climb: 25,
    unwind: 10,
    write: (voter) => governor('pid', voter, `target="${voter.at(65)}" kp="0.2" ki="1"`),
  },
  'power-allocator': {
    climb: 25,
    write: (voter) =>
      governor(
        'power-allocator',
        voter,
        `switch-on="${voter.at(58)}" target="${voter.at(68)}" sustainable-power="3000"`,
      ),
  },
  'step-wise': {
    countsChanges: true,
    write: (voter) => governor('step-wise', voter, band(voter.at, 60)),
  },
  'bang-bang': {
    write: (voter) => governor('bang-bang', voter, band(voter.at, 75)),
  },
  'fair-share': {
    write: (voter) =>
      governor('fair-share', voter, '', TRIPS.map((trip) => `<trip ${band(voter.at, trip)}/>`).join('')),
  },
  stairs: {
    write({ at, top, ...voter }) {
      const step = (trip, index) => `<step level="${Math.ceil((top * (index + 1)) / 3)}" ${band(at, trip)}/>`;
      return governor('stairs', voter, '', TRIPS.map(step).join(''));
    },
  },
  curve: {
    write: ({ at, top, ...voter }) =>
      governor('curve', voter, '', `<point at="${at(44)}" level="0"/><point at="${at(85)}" level="${top}"/>`),
  },
};

function band(at, trigger) {
  return `trigger="${at(trigger)}" clear="${at(trigger - 5)}"`;
}

function governor(type, { attributes, control }, settings, children = '') {
  return `<governor type="${type}" ${attributes} ${settings}>${children}<actor control="${control}"/></governor>`;
}
