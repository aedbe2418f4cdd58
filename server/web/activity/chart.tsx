import { type PointerEvent, type ReactNode, useState } from "react";
import type { CallStats } from "../api/contract";
import { counted, formatDuration, formatMoment } from "../ui/format";

type Bucket = CallStats["buckets"][number];

/** The chart's height in SVG units. A bucket is 1 unit wide. */
const HEIGHT = 100;
const GAP = 0.12;
/** A minimum height keeps one call among a thousand visible. */
const LOWEST = 3;

const timeOf = (ms?: number): string => (ms === undefined ? "–" : formatDuration(ms));

/** Shows the totals of the period, or of the bucket under the pointer. */
export function Chart({ stats, period }: { stats: CallStats; period: string }): ReactNode {
  const { buckets, total, partial } = stats;
  const [pointed, setPointed] = useState<number>();
  const bucket = pointed === undefined ? undefined : buckets.at(pointed);
  const { count, failed, medianMs, p95Ms } = bucket ?? total;

  const busiest = Math.max(...buckets.map((each) => each.count));
  const slowest = Math.max(...buckets.map((each) => each.p95Ms ?? 0));

  const figures = [
    ["Calls", count.toLocaleString("en"), "volume"],
    ["Failed", failed.toLocaleString("en"), "failures"],
    ["Median", timeOf(medianMs), "median"],
    ["95% within", timeOf(p95Ms), "slow"],
  ];

  const plot = { buckets, pointed, onPoint: setPointed };

  return (
    <figure className="card chart" aria-label={`Calls in the last ${period}`}>
      <dl className="figures">
        {figures.map(([label, value, series]) => (
          <div key={label}>
            <dt className={`series-${series}`}>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>

      <div className="plots">
        <Plot
          {...plot}
          title="Calls"
          top={busiest}
          topLabel={busiest.toLocaleString("en")}
          series={{ volume: "count", failures: "failed" }}
        />
        <Plot
          {...plot}
          title="Time"
          top={slowest}
          topLabel={formatDuration(slowest)}
          series={{ slow: "p95Ms", median: "medianMs" }}
        />
      </div>

      <figcaption className="quiet">
        {bucket ? `From ${formatMoment(bucket.start)}.` : `The last ${period}, up to now.`}
        {partial && ` Only the newest ${counted(total.count, "call")} are counted.`}
      </figcaption>

      <Table buckets={buckets} />
    </figure>
  );
}

interface PlotProps {
  title: string;
  buckets: Bucket[];
  top: number;
  topLabel: string;
  /** Later series are drawn over earlier ones. */
  series: Record<string, Exclude<keyof Bucket, "start">>;
  pointed?: number;
  onPoint(index?: number): void;
}

function Plot({ title, buckets, top, topLabel, series, pointed, onPoint }: PlotProps): ReactNode {
  function point({ clientX, currentTarget }: PointerEvent): void {
    const { left, width } = currentTarget.getBoundingClientRect();

    onPoint(Math.max(0, Math.floor(((clientX - left) / width) * buckets.length)));
  }

  function barOf(value: number | undefined, index: number): string {
    if (!value) return "";

    const height = Math.max(LOWEST, (value / top) * HEIGHT);

    return `M${index + GAP} ${HEIGHT}v${-height}h${1 - 2 * GAP}v${height}z`;
  }

  return (
    <div aria-hidden>
      <p className="plot-title">
        {title}
        {top > 0 && <span>up to {topLabel}</span>}
      </p>
      <svg
        aria-hidden="true"
        viewBox={`0 0 ${buckets.length} ${HEIGHT}`}
        preserveAspectRatio="none"
        onPointerDown={point}
        onPointerMove={point}
        onPointerLeave={() => onPoint(undefined)}
      >
        {pointed !== undefined && <rect x={pointed} width={1} height={HEIGHT} />}
        {Object.entries(series).map(([name, figure]) => (
          <path
            key={name}
            className={`series-${name}`}
            d={buckets.map((bucket, index) => barOf(bucket[figure], index)).join("")}
          />
        ))}
      </svg>
    </div>
  );
}

/** The chart as a table, for screen readers. */
function Table({ buckets }: { buckets: Bucket[] }): ReactNode {
  return (
    <div className="unseen">
      <table>
        <thead>
          <tr>
            {["From", "Calls", "Failed", "Median", "95% within"].map((heading) => (
              <th key={heading} scope="col">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {buckets
            .filter(({ count }) => count > 0)
            .map(({ start, count, failed, medianMs, p95Ms }) => (
              <tr key={start}>
                <th scope="row">{formatMoment(start)}</th>
                <td>{count}</td>
                <td>{failed}</td>
                <td>{timeOf(medianMs)}</td>
                <td>{timeOf(p95Ms)}</td>
              </tr>
            ))}
        </tbody>
      </table>
    </div>
  );
}
