// The ledger, as flat functions. Objects and arrays cross to the host as addresses.
import { Summaries } from "../analysis/summaries";
import { Traces } from "../analysis/traces";
import { Indices, Reals } from "../math/columns";
import { Procedure } from "../state/procedure";
import { Column, Ledger } from "./ledger";

export function createLedger(procedure: Procedure, summaries: Summaries, first: Traces, last: Traces): Ledger {
  return new Ledger(procedure, summaries, first, last);
}

export function ledgerRecord(ledger: Ledger, id: i32, replication: f64, value: f64): bool {
  return ledger.record(id, replication, value);
}

export function ledgerGive(ledger: Ledger, id: i32, value: f64): void {
  ledger.give(id, value);
}

export function ledgerReopen(ledger: Ledger): void {
  ledger.reopen();
}

export function ledgerRequests(ledger: Ledger, out: Reals, whole: bool): i32 {
  return ledger.listRequests(out, whole);
}

export function ledgerWithdraw(ledger: Ledger, id: i32): bool {
  return ledger.withdraw(id);
}

export function ledgerRank(ledger: Ledger, count: i32, out: Indices): void {
  ledger.rank(count, out);
}

export function ledgerColumn(ledger: Ledger, column: Column): Reals {
  return ledger.column(column);
}

export function ledgerScalars(ledger: Ledger): Reals {
  return ledger.scalars;
}

export function ledgerLoadSurvivors(ledger: Ledger): void {
  ledger.loadSurvivors();
}

export function ledgerLoadStage(ledger: Ledger): bool {
  return ledger.loadStage();
}
