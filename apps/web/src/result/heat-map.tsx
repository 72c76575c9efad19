import type { PointResult } from '@tailrun/documents';
import { describePoint, MEASURES, type Field, type Layout } from '@tailrun/views';
import { heatFigure } from '@tailrun/views/figures';
import { useMemo, type ReactNode } from 'react';
import { Select } from '../ui/fields';
import { FigureCard } from '../ui/figure';
import type { PlotsProps } from './plots-props';

interface HeatMapProps extends Pick<PlotsProps, 'axes' | 'choices' | 'onChoose'> {
  /** The price, or an output. */
  field: Field;
  layout: Layout;
  onPick(datum: { point: PointResult }): void;
}

/** The x axis against another, with any further axes held. */
export function HeatMap({ field, axes, layout, choices, onChoose, onPick }: HeatMapProps): ReactNode {
  const { x, series, held } = layout;
  const candidates = [...held.map(({ axis }) => axis), ...(series ? [series] : [])];
  const y =
    candidates.find(({ key }) => key === choices.y) ??
    candidates.find((axis) => !axis.variesEstimatorType) ??
    candidates[0];
  const seriesAt = series && Number(choices[series.key]) in series.labels ? Number(choices[series.key]) : 0;
  // Estimators agree on the price, and differ in the error.
  const usual = y.variesEstimatorType ? 'workVariance' : 'price';
  const measureName = Object.keys(MEASURES).find((name) => name === choices.colour) ?? usual;

  const others = [...held, ...(series ? [{ axis: series, position: seriesAt }] : [])].filter(({ axis }) => axis !== y);
  // The layout is new after every choice, though few of them change the map.
  const heldAt = JSON.stringify(others.map(({ axis, position }) => [axis.key, position]));
  const figure = useMemo(() => {
    const measure = measureName === 'price' ? field.measure : MEASURES[measureName];
    return heatFigure(field.points, { x, y, held: others }, measure, (point) =>
      describePoint(point, axes, field.subject),
    );
  }, [field, axes, x, y, heldAt, measureName]);

  const controls = (
    <div className="controls">
      <Select
        label="Colour"
        value={measureName}
        options={Object.entries(MEASURES).map(([name, { title }]) => [name, name === 'price' ? field.subject : title])}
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
  return <FigureCard wide figure={figure} controls={controls} onPick={onPick} />;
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
