// The words for how a run ended.

const FAILURE =
  /^(fail(ed|ure)?|ko|err(or(ed)?)?|(<.*)?exception>?|crash(ed)?|abort(ed)?|killed|cancell?ed|time(d)?[ _-]?out|memout|oom|dnf|diverged|pruned)$/i;
/** Solvers write these, but elsewhere they may mean anything. */
const UNSOLVED =
  /^(unknown|unsolved|indet(erminate)?|t[./]?o\.?|m[./]?o\.?|[tm]le|(time|mem(ory)?|node|iter(ation)?)[ _-]?limit)$/i;
const SUCCESS =
  /^(ok|success(ful)?|succeeded|finished|completed?|done|terminated|running|solved|optimal|(un)?sat(isfiable)?)$/i;

export const isFailureWord = (cell: string): boolean => FAILURE.test(cell);
export const isSuccessWord = (cell: string): boolean => SUCCESS.test(cell);

/** Whether a cell marks a failure, where it stands among numbers or among words for success. */
export const isNoResult = (cell: string): boolean => FAILURE.test(cell) || UNSOLVED.test(cell);

/** Whether such a cell says that the run was stopped for taking too long. */
export const isTimeOut = (cell: string): boolean => /^t/i.test(cell) && isNoResult(cell);
