import { formatNumber, type PointResult } from '@tailrun/documents';
import { useMemo, type ReactNode } from 'react';
import { Figure } from '../plots/figure';
import { Select } from '../ui/fields';
import { slice, type Layout } from './axes';
import { cellsOf, colourScale, heatDrawing, strideOf, type Cell, type Colours } from './heat-drawing';
import { HEAT_MEASURES } from './measures';
import type { PlotsProps } from './plots-props';

interface HeatMapProps extends Pick<PlotsProps, 'points' | 'choices' | 'onChoose'> {
  /** What the points' means are of: the price, or an output. */
  subject: string;
  layout: Layout;
  describe(point: PointResult): string;
  onPick(datum: { point: PointResult }): void;
}

/** The x axis against another, with any further axes held. */
export function HeatMap({ points, subject, layout, choices, onChoose, describe, onPick }: HeatMapProps): ReactNode {
  const { x, series, held } = layout;
  const candidates = [...held.map(({ axis }) => axis), ...(series ? [series] : [])];
  const y =
    candidates.find(({ key }) => key === choices.y) ??
    candidates.find((axis) => !axis.variesEstimatorType) ??
    candidates[0];
  const seriesAt = series && Number(choices[series.key]) in series.labels ? Number(choices[series.key]) : 0;
  // Estimators agree on the price, and differ in the error.
  const usual = y.variesEstimatorType ? 'workVariance' : 'price';
  const measureName = Object.keys(HEAT_MEASURES).find((name) => name === choices.colour) ?? usual;

  const others = [...held, ...(series ? [{ axis: series, position: seriesAt }] : [])].filter(({ axis }) => axis !== y);
  // The layout is new after every choice, though few of them change the map.
  const heldAt = JSON.stringify(others.map(({ axis, position }) => [axis.key, position]));
  const { drawing, colours } = useMemo(() => {
    const measure = HEAT_MEASURES[measureName];
    const cells = cellsOf(slice(points, others), x, y, measure);
    const colours = colourScale(cells);
    const title = ({ point, value }: Cell): string =>
      describe(point) + (['price', 'cv'].includes(measureName) ? '' : `\n${measure.title}: ${formatNumber(value)}`);
    return { colours, drawing: heatDrawing(cells, x, y, colours, title) };
  }, [points, x, y, heldAt, measureName, describe]);

  const controls = (
    <div className="controls">
      <Select
        label="Colour"
        value={measureName}
        options={Object.entries(HEAT_MEASURES).map(([name, { title }]) => [name, name === 'price' ? subject : title])}
        onChange={(colour) => onChoose({ colour })}
      />
      {candidates.length > 1 && (
        <Select
          label="Rows"
          value={y.key}
          options={candidates.map(({ key, title }) => [key, title])}
          onChange={(key) => onChoose({ y: key })}
        />
      )}
      {series && series !== y && <HeldAxis axis={series} position={seriesAt} onChoose={onChoose} />}
    </div>
  );
  const stride = strideOf(x, y);
  const caption = `A grey cell has no value, or is zero on a logarithmic scale.${stride > 1 ? ` One value in ${stride} of each long axis is drawn.` : ''}`;
  return (
    <Figure
      wide
      title="Heat map"
      controls={controls}
      legend={<ColourBar colours={colours} />}
      drawing={drawing}
      caption={caption}
      onPick={onPick}
    />
  );
}

export function HeldAxis({
  axis,
  position,
  onChoose,
}: Layout['held'][number] & Pick<PlotsProps, 'onChoose'>): ReactNode {
  const options = axis.labels.map((label, index): [string, string] => [String(index), label]);
  return (
    <Select
      label={`At ${axis.title}`}
      value={String(position)}
      options={options}
      onChange={(at) => onChoose({ [axis.key]: at })}
    />
  );
}

function ColourBar({ colours: { valueAt, colourOf, isLog } }: { colours: Colours }): ReactNode {
  const stops = Array.from({ length: 11 }, (_, step) => colourOf(valueAt(step / 10)));
  return (
    <div className="legend">
      {formatNumber(valueAt(0), 2)}
      <span className="colour-bar" style={{ background: `linear-gradient(to right, ${stops.join(', ')})` }} />
      {formatNumber(valueAt(1), 2)}
      {isLog && <span className="muted">logarithmic</span>}
    </div>
  );
}
