import type { PointResult } from '@tailrun/documents';
import { canBeSeries, chooseLayout, CV, findField, GAP, type Axis, type Layout } from '@tailrun/views';
import { efficiencyFigure, heldAt, sweepFigure, sweepOf, type ScaleType, type Sweep } from '@tailrun/views/figures';
import { useMemo, type ReactNode } from 'react';
import { Select, Toggle } from '../ui/fields';
import { FigureCard } from '../ui/figure';
import { HeatMap, HeldAxis } from './heat-map';
import { OutputSelect, useOutputChoice } from './outputs';
import type { PlotsProps } from './plots-props';

const MOST_OFFERED = 50;

const SCALES: [ScaleType, string][] = [
  ['linear', 'Linear'],
  ['log', 'Log'],
];

/** The plots of a sweep of one axis or more. */
export function Plots({ points, axes, choices, onChoose, onOpen }: PlotsProps): ReactNode {
  const { names, output } = useOutputChoice(points, choices.output);
  const field = useMemo(
    () => findField(output === undefined ? 'price' : `outputs.${output}`, points),
    [points, output],
  );
  const layout = useMemo(() => chooseLayout(axes, choices), [axes, choices]);
  const sweep = useMemo(() => sweepOf(field.points, axes, layout, field.subject), [field, axes, layout]);
  const scale = SCALES.find(([type]) => type === choices.scale)?.[0];
  const means = useMemo(() => sweepFigure(sweep, field.measure, scale), [sweep, field, scale]);
  const others = useMemo(() => [sweepFigure(sweep, GAP), sweepFigure(sweep, CV)], [sweep]);
  const onPick = ({ point }: { point: PointResult }): void => onOpen(point);

  return (
    <section aria-label="Plots">
      {(names.length > 0 || axes.length > 1) && (
        <div className="plot-bar">
          <OutputSelect names={names} output={output} onChange={(name) => onChoose({ output: name })} />
          {axes.length > 1 && <LayoutControls axes={axes} layout={layout} onChoose={onChoose} />}
        </div>
      )}
      <div className="figures">
        {means && (
          <FigureCard
            figure={means}
            onPick={onPick}
            controls={
              <Toggle
                label={`Scale of the ${field.subject}`}
                value={means.scale}
                options={SCALES}
                onChange={(type) => onChoose({ scale: type })}
              />
            }
          />
        )}
        {others.map((figure) => figure && <FigureCard key={figure.title} figure={figure} onPick={onPick} />)}
        <Efficiency {...{ sweep, choices, onChoose, onPick }} />
        {axes.length > 1 && <HeatMap {...{ field, axes, layout, choices, onChoose, onPick }} />}
      </div>
    </section>
  );
}

interface EfficiencyProps extends Pick<PlotsProps, 'choices' | 'onChoose'> {
  sweep: Sweep;
  onPick(datum: { point: PointResult }): void;
}

/** Series are best compared on one problem, so the reader may pick a value of the axis. */
function Efficiency({ sweep, choices, onChoose, onPick }: EfficiencyProps): ReactNode {
  const { whole, positions } = useMemo(() => {
    const hasSeries = sweep.series.length > 1 && sweep.axis.labels.length <= MOST_OFFERED;
    const offered = hasSeries ? [...sweep.axis.labels.keys()] : [];
    return { whole: efficiencyFigure(sweep), positions: offered.filter((at) => efficiencyFigure(heldAt(sweep, at))) };
  }, [sweep]);
  const position = positions.find((at) => String(at) === choices.only);
  const figure = useMemo(
    () => (position === undefined ? whole : efficiencyFigure(heldAt(sweep, position))),
    [whole, sweep, position],
  );
  const controls = positions.length > 0 && (
    <Select
      label={`For ${sweep.axis.title}`}
      value={String(position ?? '')}
      options={[['', 'all'], ...positions.map((at): [string, string] => [String(at), sweep.axis.labels[at]])]}
      onChange={(only) => onChoose({ only })}
    />
  );
  return figure && <FigureCard figure={figure} controls={controls} onPick={onPick} />;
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
