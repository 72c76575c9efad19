import { pointAsOutput, type PointResult } from '@tailrun/documents';
import { useCallback, useMemo, type ReactNode } from 'react';
import { Figure } from '../plots/figure';
import { Legend } from '../plots/legend';
import { measuredScaleType, type ScaleType } from '../plots/scales';
import { Select, Toggle } from '../ui/fields';
import { canBeSeries, chooseLayout, slice, splitIntoSeries, type Axis, type Layout } from './axes';
import { efficiencyDrawing } from './efficiency-drawing';
import { HeatMap, HeldAxis } from './heat-map';
import { CV, describePoint, GAP, PRICE, type Measure } from './measures';
import { OutputSelect, useOutputChoice } from './outputs';
import type { PlotsProps } from './plots-props';
import { sweepDrawing, type Sweep } from './sweep-drawing';

/** The plots of a sweep of one axis or more. */
export function Plots({ points: priced, axes, choices, onChoose, onOpen }: PlotsProps): ReactNode {
  const { names, output } = useOutputChoice(priced, choices.output);
  const points = useMemo(
    () => (output === undefined ? priced : priced.map((point) => pointAsOutput(point, output))),
    [priced, output],
  );
  const subject = output ?? 'price';
  const measure = useMemo(() => ({ ...PRICE, title: subject }), [subject]);
  const layout = useMemo(() => chooseLayout(axes, choices), [axes, choices]);
  const describe = useCallback((point: PointResult) => describePoint(point, axes, subject), [axes, subject]);
  const sweep = useMemo(
    () => ({ axis: layout.x, series: splitIntoSeries(slice(points, layout.held), layout.series), describe }),
    [points, layout, describe],
  );
  const onPick = ({ point }: { point: PointResult }): void => onOpen(point);
  const shared = { sweep, onPick };

  const prices = valuesOf(sweep, PRICE);
  const chosenScale = SCALES.find(([type]) => type === choices.scale)?.[0];
  const usualScale = prices.some((price) => price < 0) && output !== undefined ? 'linear' : measuredScaleType(prices);
  const priceScale = prices.some((price) => price > 0) ? (chosenScale ?? usualScale) : 'linear';
  const isOffScale = priceScale === 'log' && prices.some((price) => price <= 0);
  const hasReference = sweep.series.some((one) => one.points.some(({ reference }) => reference));
  const seriesTitle = layout.series?.variesEstimatorType ? undefined : layout.series?.title;

  return (
    <section aria-label="Plots">
      <div className="plot-bar">
        <Legend
          title={seriesTitle}
          series={sweep.series.map(({ label }) => label)}
          dashed={hasReference && `reference ${subject}`}
        />
        <OutputSelect names={names} output={output} onChange={(name) => onChoose({ output: name })} />
        {axes.length > 1 && <LayoutControls axes={axes} layout={layout} onChoose={onChoose} />}
      </div>
      <div className="figures">
        <SweepFigure
          {...shared}
          title={output ?? 'Price'}
          measure={measure}
          type={priceScale}
          controls={
            <Toggle
              label={`Scale of the ${subject}`}
              value={priceScale}
              options={SCALES}
              onChange={(scale) => onChoose({ scale })}
            />
          }
          caption={`The mean of the runs with its 95% interval.${isOffScale ? ' A hollow mark on the floor is a mean of zero or less.' : ''}`}
        />
        <SweepFigure
          {...shared}
          title="Distance from the reference"
          measure={GAP}
          type="linear"
          caption="About 19 in 20 intervals should cross zero. Points with no hits are left out."
        />
        <SweepFigure
          {...shared}
          title="Coefficient of variation"
          measure={CV}
          type={measuredScaleType(valuesOf(sweep, CV))}
          caption="The standard deviation of one run, as a share of the mean."
        />
        <EfficiencyFigure {...shared} />
        {axes.length > 1 && <HeatMap {...{ points, subject, layout, choices, onChoose, describe, onPick }} />}
      </div>
    </section>
  );
}

const SCALES: [ScaleType, string][] = [
  ['linear', 'Linear'],
  ['log', 'Log'],
];

function valuesOf({ series }: Sweep, measure: Measure): number[] {
  return series.flatMap(({ points }) => points.flatMap((point) => measure.value(point) ?? []));
}

function LayoutControls({
  axes,
  layout: { x, series, held },
  onChoose,
}: { layout: Layout } & Pick<PlotsProps, 'axes' | 'onChoose'>): ReactNode {
  const optionsOf = (some: readonly Axis[]): [string, string][] => some.map(({ key, title }) => [key, title]);
  const seriesOptions = optionsOf(axes.filter((axis) => axis !== x && canBeSeries(axis)));
  return (
    <div className="controls">
      <Select label="Against" value={x.key} options={optionsOf(axes)} onChange={(key) => onChoose({ x: key })} />
      {seriesOptions.length > 0 && (
        <Select
          label="Series"
          value={series?.key ?? 'none'}
          options={[...seriesOptions, ['none', 'none']]}
          onChange={(key) => onChoose({ series: key })}
        />
      )}
      {held.map(({ axis, position }) => (
        <HeldAxis key={axis.key} {...{ axis, position, onChoose }} />
      ))}
    </div>
  );
}

interface SweepFigureProps {
  sweep: Sweep;
  title: string;
  measure: Measure;
  type: ScaleType;
  caption: string;
  controls?: ReactNode;
  onPick(datum: { point: PointResult }): void;
}

function SweepFigure({ sweep, measure, type, ...figure }: SweepFigureProps): ReactNode {
  const drawing = useMemo(() => sweepDrawing(sweep, measure, type), [sweep, measure, type]);
  return valuesOf(sweep, measure).length > 0 && <Figure {...figure} drawing={drawing} />;
}

function EfficiencyFigure({ sweep, onPick }: Pick<SweepFigureProps, 'sweep' | 'onPick'>): ReactNode {
  const efficiency = useMemo(() => efficiencyDrawing(sweep), [sweep]);
  if (!efficiency) return null;
  const error = efficiency.countsBias ? 'The error is against the reference' : 'The error is the cv';
  const caption = `${error}. Each dotted line is ten times as efficient as the one above.`;
  return <Figure title="Error against CPU time" drawing={efficiency.drawing} caption={caption} onPick={onPick} />;
}
