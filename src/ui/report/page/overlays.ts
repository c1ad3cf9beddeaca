import type uPlot from 'uplot';
import type { PageChart, PageData } from '../page-data.js';

const COLOURS = { sensor: ['#2a74d0', '#b552c4'], control: ['#14907f', '#b552c4'] };
const BAND_COLOUR = '#e8590c';
const MARK_COLOUR = '#e03131';
/** How opaque the hottest band is. */
const DEEPEST_BAND = 0.28;
/** In CSS pixels. */
const LABEL = { size: 11, gap: 4 };

export function colourOf(kind: PageChart['kind'], side: number): string {
  return COLOURS[kind][side]!;
}

/** Draws inside the plot's area only, and leaves the canvas as it found it. */
function overlay({ ctx, bbox }: uPlot, draw: (ctx: CanvasRenderingContext2D) => void): void {
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.font = `${LABEL.size * devicePixelRatio}px system-ui, sans-serif`;
  ctx.lineWidth = devicePixelRatio;
  draw(ctx);
  ctx.restore();
}

function dashedLine(ctx: CanvasRenderingContext2D, from: [number, number], to: [number, number]): void {
  ctx.setLineDash([LABEL.gap * devicePixelRatio]);
  ctx.beginPath();
  ctx.moveTo(...from);
  ctx.lineTo(...to);
  ctx.stroke();
}

/** A band from each threshold up to the next, deeper as they get hotter. Those of a second config are dashes. */
export function drawThresholds(plot: uPlot, { thresholds: [own = [], other = []], suffix }: PageChart): void {
  const { left, top, width } = plot.bbox;
  const heightOf = (value: number) => plot.valToPos(value, 'y', true);
  overlay(plot, (ctx) => {
    ctx.fillStyle = BAND_COLOUR;
    ctx.textAlign = 'left';
    ctx.textBaseline = 'bottom';
    own.forEach((threshold, index) => {
      const floor = heightOf(threshold);
      const ceiling = index + 1 < own.length ? heightOf(own[index + 1]!) : Math.min(top, floor);
      ctx.globalAlpha = (DEEPEST_BAND * (index + 1)) / own.length;
      ctx.fillRect(left, ceiling, width, floor - ceiling);
      ctx.globalAlpha = 1;
      // The band at the top is often too thin for its label, which then moves down, if there is room.
      const size = LABEL.size * devicePixelRatio;
      const baseline = Math.max(floor, top + size);
      const roomBelow = index > 0 ? heightOf(own[index - 1]!) - baseline : Infinity;
      const hasRoom = baseline > floor ? floor >= top && ceiling <= top && roomBelow >= size : floor - ceiling >= size;
      if (hasRoom) ctx.fillText(`${threshold}${suffix}`, left + LABEL.gap * devicePixelRatio, baseline);
    });
    ctx.strokeStyle = colourOf('sensor', 1);
    for (const threshold of other) dashedLine(ctx, [left, heightOf(threshold)], [left + width, heightOf(threshold)]);
  });
}

export function drawMarks(plot: uPlot, marks: PageData['marks'], withLabels: boolean): void {
  const { left, top, width, height } = plot.bbox;
  overlay(plot, (ctx) => {
    ctx.strokeStyle = ctx.fillStyle = MARK_COLOUR;
    ctx.textBaseline = 'bottom';
    marks.forEach(({ t, label }, index) => {
      const x = plot.valToPos(t, 'x', true);
      dashedLine(ctx, [x, top], [x, top + height]);
      const isOnTheRight = x > left + width / 2;
      const gap = LABEL.gap * devicePixelRatio;
      ctx.textAlign = isOnTheRight ? 'right' : 'left';
      const y = top + height - gap - index * (LABEL.size * devicePixelRatio + gap);
      if (withLabels) ctx.fillText(label, isOnTheRight ? x - gap : x + gap, y);
    });
  });
}
