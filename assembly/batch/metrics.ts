import { Reals } from "../math/columns";
import { Mix } from "../random/mix";
import { Limits } from "../state/limits";
import { Procedure, Status } from "../state/procedure";
import { Noise, standardise } from "./noise";

/** Keeps these draws apart from the objective's, which may have the same key. */
const FIRST_DRAW: u64 = (<u64>1) << 62;

@final
class Metric {
  constructor(
    readonly means: Reals,
    readonly variances: Reals,
    readonly noise: Noise,
    readonly sample: Reals,
    readonly sampleSize: i32,
  ) {}
}

/** The constrained metrics of simulated systems, independent of each other and of the objective; and the truth about them. */
@final
export class Metrics {
  private readonly metrics: StaticArray<Metric | null>;
  private key: u64 = 0;
  private draws: u64 = 0;

  constructor(
    private readonly limits: Limits,
    private readonly objective: Reals,
    private readonly k: i32,
  ) {
    this.metrics = new StaticArray<Metric | null>(limits.size);
  }

  /** Takes over the arrays. */
  set(c: i32, means: Reals, variances: Reals, noise: Noise, sample: Reals, sampleSize: i32): void {
    if (noise === Noise.Sample) standardise(sample, sampleSize, 1);
    this.metrics[c] = new Metric(means, variances, noise, sample, sampleSize);
  }

  restart(seed: f64, replication: f64): void {
    this.key = Mix.key(seed, replication);
    this.draws = FIRST_DRAW;
  }

  @inline
  private uniform(): f64 {
    return Mix.uniform(Mix.word(this.key, this.draws++));
  }

  /** A normal comes from Box and Muller's transform. */
  private draw(metric: Metric, id: i32): f64 {
    const u = this.uniform();
    if (metric.noise === Noise.Binary) return <f64>(u < metric.means[id]);
    const z =
      metric.noise === Noise.Sample
        ? metric.sample[<i32>(u * metric.sampleSize)]
        : sqrt(-2 * Math.log1p(-u)) * Math.cos(2 * Math.PI * this.uniform());
    return metric.means[id] + sqrt(metric.variances[id]) * z;
  }

  answerOne(round: i32, id: i32): void {
    const values = this.limits.valuesOf(round, id);
    for (let c = 0; c < this.limits.size; c++) values[c] = this.draw(changetype<Metric>(this.metrics[c]), id);
  }

  answer(procedure: Procedure): void {
    for (let round = 0; round < <i32>procedure.stage.each; round++)
      for (let p = 0; p < procedure.survivors.size; p++) this.answerOne(round, procedure.survivors.id[p]);
  }

  /** An alternative's smallest true slack, in tolerances. */
  private margin(id: i32): f64 {
    let margin = Infinity;
    for (let c = 0; c < this.limits.size; c++) {
      const mean = changetype<Metric>(this.metrics[c]).means[id];
      margin = min(margin, this.limits.slack(c, mean) / this.limits.tolerance(c));
    }
    return margin;
  }

  /**
   * How far a run's answer is behind the best desirable alternative. It is infinite for an unacceptable one, and for
   * "none is feasible" if one is desirable. A mean at exactly a tolerance from its limit may have been rounded.
   */
  shortfall(procedure: Procedure): f64 {
    const edge = 1 - 1e-6;
    let best = -Infinity;
    for (let id = 0; id < this.k; id++) if (this.margin(id) >= edge) best = max(best, this.objective[id]);
    if (procedure.status === Status.Infeasible) return best === -Infinity ? 0 : Infinity;
    const choice = procedure.choice();
    return this.margin(choice) <= -edge ? Infinity : max(0, best - this.objective[choice]);
  }
}
