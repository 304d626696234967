/** The built-in studies of one stage and one objective. One that only renames another is listed once. */

import type { Security } from "#engine/types";

/** A study, the evaluations of each trial, the best known cost, and any change to the study. */
export type Contest = [
  name: string,
  evaluations: number,
  best: number,
  variant?: { security?: Security; dispatch?: string },
];

export const QUICK: Contest[] = [
  ["garver", 2000, 110],
  ["garver", 2000, 180, { security: "circuit" }],
  ["garver", 2000, 252, { security: "corridor" }],
  ["garver", 2000, 200, { dispatch: "fixed" }],
  ["garver", 2000, 298, { security: "circuit", dispatch: "fixed" }],
  ["ieee24", 3000, 152],
  ["garver-ac", 600, 123.43],
];

export const SLOW: Contest[] = [
  ["ieee24", 3000, 390, { dispatch: "G1" }],
  ["ieee24", 3000, 392, { dispatch: "G2" }],
  ["ieee24", 3000, 218, { dispatch: "G3" }],
  ["ieee24", 3000, 342, { dispatch: "G4" }],
  ["ieee24", 2000, 441, { security: "circuit" }],
  ["south46", 3000, 72.87],
  ["south46", 3000, 154.42, { dispatch: "fixed" }],
  ["colombia93", 3000, 562.417],
  ["beasley-garver-ii", 1000, 180],
  ["beasley-garver-iii", 2000, 168],
  ["beasley-garver-iv", 1000, 174],
  ["beasley-garver-v", 300, 17.4],
  ["beasley-garver-vi", 100, 17.82],
  ["beasley-ieee24-i", 2000, 441],
  ["beasley-ieee24-ii", 500, 491],
  ["beasley-ieee24-iii", 2000, 441],
  ["beasley-ieee24-iv", 500, 464.9],
  ["beasley-ieee24-v", 2000, 42.355],
  ["beasley-ieee24-vi", 1000, 46.78],
  ["beasley-colombia93-i", 2000, 1189.308],
  ["beasley-colombia93-v", 2000, 95.632],
  ["das-garver-n1", 400, 173.46],
  ["das-garver-fixed", 600, 130.09],
  ["das-garver-fixed-n1", 300, 194.11],
  ["das-ieee24", 300, 52.99],
  ["das-ieee24-g1", 200, 159.5],
  ["das-ieee24-n1", 150, 283.6],
  ["das-ieee24-g1-n1", 100, 710.99],
  ["das-ieee24-l-index", 100, 777.14],
  ["ieee118", 50, 0],
  ["das-ieee118", 50, 0],
  ["das-ieee118-n1", 300, 122.59],
  ["snake-garver", 300, 154.48],
  ["snake-garver-l1", 300, 154.56],
  ["snake-garver-l2", 300, 166.19],
  ["snake-ieee24", 200, 1193.16],
  ["snake-ieee24-l1", 100, 1198.25],
  ["snake-ieee24-l2", 100, 1237.45],
];
