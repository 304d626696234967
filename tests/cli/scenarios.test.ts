import { describe, expect, test } from "vitest";
import { gridwright, json, scratchFile } from "./gridwright.ts";

function history(...peaks) {
  return scratchFile(
    "peaks.csv",
    `year,peak\n${peaks.map((peak, row) => `${2001 + row},${peak}`).join("\n")}`,
  );
}

function hours(count, load, skipped) {
  const rows = Array.from({ length: count }, (_, hour) => `${hour + 1},${load(hour)}`);
  return scratchFile("hours.csv", ["hour,load", ...rows.filter((_, hour) => hour !== skipped)].join("\n"));
}

describe("forecast", () => {
  test("passes by an outlier, where least squares does not", () => {
    const forecast = json("forecast", history(110, 120, 260, 140, 150));
    expect(forecast.coefficients).toEqual([expect.closeTo(10, 6), expect.closeTo(100, 6)]);
    // One year of five is off by half.
    expect(forecast.mean_error_percent).toBeCloseTo(10, 6);
    const squares = forecast.fits.find((fit) => fit.method === "least-squares");
    expect(squares.coefficients).toEqual([expect.closeTo(10, 6), expect.closeTo(126, 6)]);
  });

  test("fits a parabola by a hybrid, highest power first", () => {
    const file = history(...[1, 2, 3, 4, 5].map((year) => 2 * year ** 2 + 3 * year + 50));
    const { coefficients } = json("forecast", file, "--model", "quadratic", "--method", "so-sca-series");
    expect(coefficients).toEqual([2, 3, 50].map((value) => expect.closeTo(value, 6)));
  });

  test("scales the demand of the study that it is put into", () => {
    const out = scratchFile("grown.json");
    gridwright("forecast", history(80, 90, 100), "--year", "2005", "--into", "garver", "--out", out);
    const [{ snapshot }] = json("check", out).states;
    expect(snapshot.demand_mw.reduce((sum, mw) => sum + mw)).toBeCloseTo(1.2 * 760, 6);
  });

  test("flags a fall, and keeps it out of a study", () => {
    const file = history(200, 190, 180);
    expect(gridwright("forecast", file).stdout).toContain("Warning: The forecast falls after 2003.");
    const { code, stderr } = gridwright(
      "forecast",
      file,
      "--into",
      "garver",
      "--out",
      scratchFile("fallen.json"),
    );
    expect([code, stderr]).toEqual([2, expect.stringContaining("falls after 2003")]);
  });

  test.each([
    [[5, 6], "Too few years"],
    [[5, -6, 7], "line 3, column 2: The load is negative"],
  ])("refuses the history %j", (peaks, cause) => {
    const { code, stderr } = gridwright("forecast", history(...peaks));
    expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });
});

describe("periods", () => {
  test("keeps the peak day, and weighs the rest", () => {
    const levels = [50, 50, 100, 50, 70];
    const { days, fit } = json(
      "periods",
      hours(120, (hour) => levels[Math.floor(hour / 24)]),
      "--days",
      "3",
    );
    expect(days.map((day) => [day.periods[0].load, day.days_per_year])).toEqual([
      [1, 73],
      [0.5, 219],
      [0.7, 73],
    ]);
    expect(fit.hourly_error_percent).toBe(0);
  });

  test("names the row of a gap", () => {
    const { code, stderr } = gridwright(
      "periods",
      hours(49, () => 5, 30),
    );
    expect([code, stderr]).toEqual([2, expect.stringContaining("line 32, column 1: There is a gap")]);
  });
});
