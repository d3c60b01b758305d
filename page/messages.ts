// What the page and its worker tell each other.
import type { Goal } from "select-best";
import type { Preview, ReadOptions } from "select-best/files";

/** Pasted text, or files. */
export type Source = string | File[];

/** One way to read the table: a reading that the reader offered, or one that the person made up. */
export interface Choice {
  label: string;
  options: ReadOptions;
}

export interface Request {
  source: Source;
  /** Without a `goal`, one is assumed. */
  options: ReadOptions;
  confidence: number;
  sequential: boolean;
  /** A name; "" for none; or undefined for the one that is called "control" or the like. */
  baseline: string | undefined;
  /** As it was typed. */
  within: string;
  version: string;
}

/** A problem, and the readings that may solve it. */
export interface Question {
  text: string;
  choices: Choice[];
}

export interface Verdict {
  headline: string;
  /** The whole report. Its own code keeps names as text. */
  html: string;
  goal: Goal;
  /** Those that can be offered as the baseline. */
  names: string[];
  baseline: string | undefined;
  /** One line on how the table was read. */
  reading: string;
}

/** Without a verdict, the one question says why. */
export interface Answer {
  verdict?: Verdict;
  questions: Question[];
}

/** The answer comes first. The rows follow, since they take a second pass over a large file. */
export type Reply = { answer: Answer } | { preview: Preview | undefined };
