export * from "./analysis/exports";
export * from "./batch/exports";
export { bechhoferConstant, singleStagePcs, singleStageSize } from "./constants/bechhofer";
export { dudewiczDalalConstant, rinottBoundConstant } from "./constants/dudewicz-dalal";
export { fanHongPairSize, twoStageTotal } from "./constants/expected-sizes";
export {
  approximateBestDegrees,
  approximateConstant,
  approximateSampleSize,
  exactBestDegrees,
  limitingEfficiency,
} from "./constants/large-k";
export { rinottConstant } from "./constants/rinott";
export { sphereRadii } from "./constants/sphere-radii";
export { stoppingLaw } from "./constants/stopping-law";
export { weightedMaximaLaw } from "./constants/weighted-maxima";
export * from "./heap";
export * from "./ledger/exports";
export { varianceRatioQuantile } from "./math/chi-squared";
export * from "./procedures/exports";
export * from "./procedures/limit-exports";
export * from "./procedures/open-exports";
export * from "./random/exports";
