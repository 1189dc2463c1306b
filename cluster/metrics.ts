import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';
import { ENGINE } from '#generated/version.js';
import { SHARD_KINDS } from '../shared/pricing/run-shard.js';
import { WHOLE_SCENARIO } from '../shared/shards/shard.js';

/** The only values that a `kind` label takes. */
export const KINDS = [WHOLE_SCENARIO, ...SHARD_KINDS.map(({ group, name }) => `${group}.${name}`)];

type LabelValues = Readonly<Record<string, readonly string[]>>;

/** Milliseconds between samples of the event loop's lag. At prom-client's 10, waking up is most of a coordinator's work. */
const LAG_SAMPLED_EVERY = 1000;

function collectProcessMetrics(register: Registry): void {
  collectDefaultMetrics({ register, eventLoopMonitoringPrecision: LAG_SAMPLED_EVERY });
  // Node counts the time between samples as lag, so it is taken off again.
  for (const statistic of ['min', 'max', 'mean', 'p50', 'p90', 'p99']) {
    const gauge = register.getSingleMetric(`nodejs_eventloop_lag_${statistic}_seconds`) as Gauge;
    const set = gauge.set.bind(gauge);
    const setLag = (labels: object, seconds: number): void =>
      set(labels, Math.max(seconds - LAG_SAMPLED_EVERY / 1000, 0));
    Object.assign(gauge, { set: setLag });
  }
}

/** One process's metrics, named `snellgrid_*`. No label holds an id or a user's text. */
export class Metrics {
  readonly registry = new Registry();

  constructor(role: string) {
    collectProcessMetrics(this.registry);
    // Gauges named like counters, which promtool rejects.
    for (const what of ['handles', 'requests', 'resources'])
      this.registry.removeSingleMetric(`nodejs_active_${what}_total`);
    this.gauge('build_info', 'Always 1; the labels give the role and the engine version.', ['role', 'engine']).set(
      { role, engine: ENGINE },
      1,
    );
  }

  /** Starts at zero for every combination of `labels`, so that a rate sees the first event. */
  counter(name: string, help: string, labels: LabelValues = {}): Counter {
    const counter = new Counter({
      name: `snellgrid_${name}`,
      help,
      labelNames: Object.keys(labels),
      registers: [this.registry],
    });
    const combinations = Object.entries(labels).reduce<Record<string, string>[]>(
      (partial, [label, values]) => partial.flatMap((rest) => values.map((value) => ({ ...rest, [label]: value }))),
      [{}],
    );
    for (const combination of combinations) counter.inc(combination, 0);
    return counter;
  }

  gauge(name: string, help: string, labelNames: readonly string[] = []): Gauge {
    return new Gauge({ name: `snellgrid_${name}`, help, labelNames, registers: [this.registry] });
  }
}
