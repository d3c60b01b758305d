import { Reals } from "../math/columns";

/** What observations can show against a procedure's assumptions. */
export enum Finding {
  Binary = 0,
  /** The size is how many there are. */
  FewValues = 1,
  /** The size is the skewness; the id is −1 if it is the average over all. */
  Skew = 2,
  /** The size is the outlying value. */
  Outlier = 3,
  LoneOutlier = 4,
  // The rest are of the differences between two alternatives, or between all if the id is −1.
  /** The size is the correlation of each difference with one that soon follows it. */
  Streaks = 5,
  /** The size is about the replication at which the mean difference changes. */
  Trend = 6,
  /** The size is the skewness. */
  SkewedDifferences = 7,
}

/** The entries of the array that describes a finding. */
export enum Detail {
  Finding = 0,
  Id = 1,
  /** The other alternative of a difference, or −1. */
  Rival = 2,
  Size = 3,
  Length = 4,
}

/** Fills in `found`. Returns true, so that a test can end with it. */
export function describe(found: Reals, finding: Finding, id: i32, rival: i32, size: f64): bool {
  found[Detail.Finding] = finding;
  found[Detail.Id] = id;
  found[Detail.Rival] = rival;
  found[Detail.Size] = size;
  return true;
}
